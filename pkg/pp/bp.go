package pp

import (
	"context"

	"gonum.org/v1/gonum/mat"
)

// BasisPursuit finds a sparse x from few measurements b:
//
//	min |x|₁ subject to |Ax - b| <= eps.
//
// With eps above zero that is basis pursuit denoising. For many b and one A,
// use [NewOperator] and [Solve], which says what Tol measures.
func BasisPursuit(ctx context.Context, a mat.Matrix, b []float64, eps float64, settings *Settings) (*Result, error) {
	op, err := NewOperator(a)
	if err != nil {
		return nil, err
	}
	set, err := op.Set(b, eps)
	if err != nil {
		return nil, err
	}
	return Solve(ctx, Problem{L1{}, set}, settings)
}
