package pp

import (
	"errors"
	"slices"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// inexactProx is a prox for the iterates of one run. It may carry state from
// call to call, and may err by tol. A norm's prox also drops the least entries,
// groups or singular values of dst, up to a joint norm of slack. It returns the
// rank that Result.Rank reports.
type inexactProx func(dst, x []float64, alpha, tol, slack float64) (rank int)

// sequenceOf returns the quickest form of f's prox for a run. It goes by the
// concrete type, so that a user's type that embeds one of ours keeps its Prox.
func sequenceOf(f Function) inexactProx {
	group := 0
	switch f := f.(type) {
	case Nuclear:
		return f.sequence()
	case Sum:
		return f.sequence()
	case Box:
		return f.sequence()
	case L1:
		group = 1
	case GroupL2:
		group = f.Size
	}
	return func(dst, x []float64, alpha, _, slack float64) int {
		f.Prox(dst, x, alpha)
		if group > 0 && slack > 0 {
			trim(dst, group, slack)
		}
		return 0
	}
}

// trim clears the least groups of x, up to a joint norm of slack.
func trim(x []float64, size int, slack float64) {
	var norms []float64
	for group := range slices.Chunk(x, size) {
		if norm := euclid.Norm(group); norm > 0 {
			norms = append(norms, norm)
		}
	}
	slices.Sort(norms)
	dropped := euclid.Negligible(norms, slack)
	for group := range slices.Chunk(x, size) {
		if dropped == len(norms) || euclid.Norm(group) < norms[dropped] {
			clear(group)
		}
	}
}

// appendSupport appends the indices that Result.Support reports for f's block x,
// which starts at first.
func appendSupport(support []int, f Function, x []float64, first int) []int {
	switch f := f.(type) {
	case Nuclear:
	case Sum:
		for _, t := range f {
			support = appendSupport(support, t.Function, x[:t.Len], first)
			x, first = x[t.Len:], first+t.Len
		}
	default:
		for i, v := range x {
			if v != 0 {
				support = append(support, first+i)
			}
		}
	}
	return support
}

// checkFunction reports whether f suits vectors of length dim, as far as that
// can be known.
func checkFunction(f Function, dim int) error {
	ours, ok := f.(interface{ check(dim int) error })
	switch {
	case f == nil, ok && isNil(f): // a user's own type may work as a nil pointer
		return errors.New("pp: the Function is nil")
	case ok:
		return ours.check(dim)
	}
	return nil
}
