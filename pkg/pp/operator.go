package pp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/engine/svd"
)

const (
	// roundoff is the distance from 1 to the next float64.
	roundoff = 0x1p-52
	// evenRows is the ratio between the sizes of rows up to which evening them
	// out gains too few digits to be worth a second factorisation.
	evenRows = 1e3
	// briefFactoring is the number of multiplications, a few milliseconds' worth,
	// that are finished even if the context ends, so that there is a result.
	briefFactoring = 1 << 22
)

// An Operator is a dense matrix A, factored once so that it can serve many
// right-hand sides. It is safe for concurrent use.
type Operator struct {
	a blas64.General

	// Scaling a row of A and b does not change Ax = b, so exact, which serves an
	// eps of zero, has rows of like size. noisy has the rows as they are.
	exact, noisy *factors
	rowWeights   []float64 // nil if the rows are of like size already
	weight       float64   // brings the longest row near 1
}

// NewOperator factors a, which may have any shape and rank.
func NewOperator(a mat.Matrix) (*Operator, error) { return NewOperatorContext(context.Background(), a) }

// NewOperatorContext is like [NewOperator], but gives up when ctx ends.
func NewOperatorContext(ctx context.Context, a mat.Matrix) (*Operator, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	op, err := unfactored(a)
	if err != nil {
		return nil, err
	}
	if op.noisy, err = op.factor(ctx, nil, false); err != nil {
		return nil, err
	}
	if op.exact = op.noisy; op.rowWeights != nil {
		if op.exact, err = op.factor(ctx, op.rowWeights, true); err != nil {
			return nil, err
		}
	}
	return op, nil
}

// unfactored returns an Operator whose set method factors what it needs.
func unfactored(a mat.Matrix) (*Operator, error) {
	data, err := flatten("A", a, false)
	if err != nil {
		return nil, err
	}
	rows, cols := a.Dims()
	sizes := make([]float64, rows)
	for i := range sizes {
		sizes[i] = euclid.Norm(data[i*cols:][:cols])
	}
	return &Operator{
		a:          blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: data},
		rowWeights: evenOut(sizes, evenRows, cols), weight: 1 / euclid.Unit(floats.Max(sizes)),
	}, checkSize("a row of A", floats.Max(sizes))
}

// evenOut returns the weights that bring rows of the given sizes to 1, or nil if
// their ratios are within spread already. A row that is lost in the rounding of
// every larger row, as sin(πk) is, stands for zeros and is left that small.
func evenOut(sizes []float64, spread float64, cols int) []float64 {
	sorted := slices.Sorted(slices.Values(sizes))
	largest := sorted[len(sorted)-1]
	least := largest
	for _, size := range slices.Backward(sorted) {
		if size > float64(cols)*roundoff*least && size > 1/sizeRange {
			least = size
		}
	}
	if largest <= spread*least {
		return nil
	}
	weights := make([]float64, len(sizes))
	for i, size := range sizes {
		if weights[i] = 1 / size; size < least {
			weights[i] = 1 / largest
		}
	}
	return weights
}

// Set returns {x : |Ax - b| <= eps}. If b is farther than eps from the range of
// A, the error wraps [ErrInfeasible]. The set serves one run at a time.
func (op *Operator) Set(b []float64, eps float64) (Set, error) {
	if op == nil || op.noisy == nil {
		return nil, errors.New("pp: the Operator is nil or empty; make one with NewOperator")
	}
	return op.set(context.Background(), b, eps)
}

func (op *Operator) set(ctx context.Context, b []float64, eps float64) (set Set, err error) {
	if err := checkData(op.a.Rows, op.a.Cols, b, eps); err != nil {
		return nil, err
	}
	if eps == 0 {
		if op.exact == nil {
			if op.exact, err = op.factor(ctx, op.rowWeights, true); err != nil {
				return nil, err
			}
		}
		// If the small rows contradict the rest, that may be within the rounding of b.
		if set, err = newLinearSet(op.a, op.exact, b, 0); err == nil || op.rowWeights == nil {
			return set, err
		}
	}
	if op.noisy == nil {
		if op.noisy, err = op.factor(ctx, nil, false); err != nil {
			return nil, err
		}
	}
	return newLinearSet(op.a, op.noisy, b, eps)
}

// factors are diag(weights) A = U diag(Sigma) Vᵀ.
type factors struct {
	*svd.Factors

	weights []float64
	noise   float64 // the rounding in Uᵀ A x - Sigma Vᵀ x, for |x| = 1
}

// factor applies the given weights to the rows, or one to all if they are nil.
func (op *Operator) factor(ctx context.Context, weights []float64, anyU bool) (*factors, error) {
	rows, cols := op.a.Rows, op.a.Cols
	if weights == nil {
		weights = slices.Repeat([]float64{op.weight}, rows)
	}
	if rows*cols*min(rows, cols) <= briefFactoring {
		ctx = context.WithoutCancel(ctx)
	}
	decomposition, err := svd.New(ctx, op.a, weights, anyU)
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, interrupted(ctx)
	case err != nil:
		return nil, fmt.Errorf("pp: factoring A: %w", err)
	}
	f := &factors{Factors: decomposition, weights: weights}

	random, x, b, v := rand.New(rand.NewPCG(1, 2)), make([]float64, cols), make([]float64, rows), make([]float64, len(f.Sigma))
	fillRandom(x, random)
	floats.Scale(1/euclid.Norm(x), x)
	gemv(b, 0, 1, blas.NoTrans, op.a, x)
	floats.Mul(b, weights)
	u, _ := f.Split(b)
	f.Coordinates(v, x)
	floats.Mul(v, f.Sigma)
	f.noise = euclid.Distance(u, v)
	return f, nil
}

func fillRandom(x []float64, random *rand.Rand) {
	for i := range x {
		x[i] = math.Sqrt(3) * (2*random.Float64() - 1) // of variance 1
	}
}
