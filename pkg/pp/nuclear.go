package pp

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/svt"
)

// Nuclear is the weighted nuclear norm, f(X) = Σ Weights[i] sigma[i], of a
// Rows×Cols matrix that is stored row by row.
//
// Value and Prox each take a singular value decomposition. Without weights,
// [Solve] avoids it: it follows only the singular vectors that pass the
// threshold, from one iteration to the next.
type Nuclear struct {
	Rows, Cols int

	// Weights has one weight, not negative, for each singular value, the
	// largest value first. Nil means all ones. If the weights ever rise, f is
	// not convex: Prox is still exact, but PP may not find a minimum.
	Weights []float64
}

// Value implements [Function].
func (f Nuclear) Value(x []float64) float64 {
	return L1{f.Weights}.Value(svt.Values(f.matrix(x)))
}

// Prox implements [Function]. It is the singular value threshold.
func (f Nuclear) Prox(dst, x []float64, alpha float64) { f.trimmed(dst, x, alpha, 0) }

func (f Nuclear) trimmed(dst, x []float64, alpha, slack float64) (rank int) {
	svt.Map(f.matrix(dst), f.matrix(x), func(sigma []float64) {
		for i := range sigma {
			sigma[i] -= alpha * weight(f.Weights, i)
		}
		// Each weight belongs to a place in the order, so the order must stand.
		makeFalling(sigma)
		rank = svt.Shrink(sigma, 0, slack)
	})
	return rank
}

func (f Nuclear) matrix(x []float64) *mat.Dense { return mat.NewDense(f.Rows, f.Cols, x) }

func (f Nuclear) check(dim int) error {
	if f.Rows <= 0 || f.Cols <= 0 || f.Rows*f.Cols != dim {
		return fmt.Errorf("pp: Nuclear is %dx%d but x has %d entries", f.Rows, f.Cols, dim)
	}
	return checkWeights("Nuclear", f.Weights, min(f.Rows, f.Cols))
}

func (f Nuclear) sequence() inexactProx {
	if f.Weights != nil {
		return func(dst, x []float64, alpha, _, slack float64) int { return f.trimmed(dst, x, alpha, slack) }
	}
	partial := svt.NewPartial(f.Rows, f.Cols)
	return func(dst, x []float64, alpha, tol, slack float64) int {
		return partial.Trimmed(f.matrix(dst), f.matrix(x), alpha, tol, slack)
	}
}

// makeFalling replaces x with the nearest sequence that never rises, by
// averaging adjacent runs that are out of order.
func makeFalling(x []float64) {
	for end := 1; end < len(x); end++ {
		start, sum := end, x[end]
		for start > 0 && x[start-1]*float64(end+1-start) < sum {
			start--
			sum += x[start]
		}
		for i := start; i <= end; i++ {
			x[i] = sum / float64(end+1-start)
		}
	}
}
