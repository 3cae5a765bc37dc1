package pp

import (
	"context"
	"time"

	"gonum.org/v1/gonum/mat"
)

// BasisPursuit finds a sparse x from few measurements b:
//
//	min |x|₁ subject to |Ax - b| <= eps.
//
// With eps above zero that is basis pursuit denoising. The result's X is
// feasible, its Prox is exactly sparse, and it has a [Certificate], whose gap is
// at most Tol if the run converged.
//
// If ctx ends or the Timeout passes while A is being factored, there is no
// feasible point yet, and so no result. For many b and one A, use [NewOperator]
// and [Solve]; for an A that is too large to store, [Products].
func BasisPursuit(ctx context.Context, a mat.Matrix, b []float64, eps float64, settings *Settings) (*Result, error) {
	began := time.Now()
	s, err := settings.resolve(ctx, defaultTol, defaultRelaxation)
	if err != nil {
		return nil, err
	}
	op, err := unfactored(a)
	if err != nil {
		return nil, err
	}
	limited, cancel := s.limit(ctx, began)
	defer cancel()
	set, err := op.set(limited, b, eps)
	if err != nil {
		return nil, err
	}
	return Solve(ctx, Problem{L1{}, set}, s.remaining(began))
}
