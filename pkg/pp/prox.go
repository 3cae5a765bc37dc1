package pp

import "errors"

// inexactProx is a prox for the iterates of one run. It may carry state from
// call to call, and may err by tol.
type inexactProx func(dst, x []float64, alpha, tol float64)

// sequenceOf returns the quickest form of f's prox for a run. It goes by the
// concrete type, so that a user's type that embeds one of ours keeps its Prox.
func sequenceOf(f Function) inexactProx {
	switch f := f.(type) {
	case Nuclear:
		return f.sequence()
	case Sum:
		return f.sequence()
	}
	return exactly(f)
}

func exactly(f Function) inexactProx {
	return func(dst, x []float64, alpha, _ float64) { f.Prox(dst, x, alpha) }
}

// checkFunction reports whether f suits vectors of length dim, as far as that
// can be known.
func checkFunction(f Function, dim int) error {
	if f == nil {
		return errors.New("pp: the Function is nil")
	}
	if f, ok := f.(interface{ check(dim int) error }); ok {
		return f.check(dim)
	}
	return nil
}
