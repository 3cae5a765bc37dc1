package baseline

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// An Operator is the linear map A of a constraint.
type Operator interface {
	// Apply stores Ax in dst.
	Apply(dst, x []float64)

	// Adjoint stores Aᵀy in dst.
	Adjoint(dst, y []float64)
}

// Dense is the A of basis pursuit: a matrix.
type Dense blas64.General

// Apply implements [Operator].
func (a Dense) Apply(dst, x []float64) { a.times(blas.NoTrans, dst, x) }

// Adjoint implements [Operator].
func (a Dense) Adjoint(dst, y []float64) { a.times(blas.Trans, dst, y) }

func (a Dense) times(op blas.Transpose, dst, x []float64) {
	blas64.Gemv(op, 1, blas64.General(a), blas64.Vector{N: len(x), Inc: 1, Data: x},
		0, blas64.Vector{N: len(dst), Inc: 1, Data: dst})
}

// Halves is the A of SPCP, [I I]: it adds L, the first half of x, to S.
type Halves struct{}

// Apply implements [Operator].
func (Halves) Apply(dst, x []float64) { floats.AddTo(dst, x[:len(dst)], x[len(dst):]) }

// Adjoint implements [Operator].
func (Halves) Adjoint(dst, y []float64) {
	copy(dst, y)
	copy(dst[len(y):], y)
}

// Entries is the A of SMC: it picks out the entries of x at these indices.
type Entries []int

// Apply implements [Operator].
func (a Entries) Apply(dst, x []float64) {
	for k, i := range a {
		dst[k] = x[i]
	}
}

// Adjoint implements [Operator].
func (a Entries) Adjoint(dst, y []float64) {
	clear(dst)
	for k, i := range a {
		dst[i] = y[k]
	}
}

// Divergence is the A of EMD: what each cell of a grid sends less what it
// receives, for a flux that is laid out as [pp.NewEMDSet] says.
type Divergence struct{ Rows, Cols int }

// Apply implements [Operator].
func (a Divergence) Apply(dst, flux []float64) {
	clear(dst)
	for i := range a.Rows {
		for j := range a.Cols {
			k := i*a.Cols + j
			if j+1 < a.Cols {
				dst[k] += flux[2*k]
				dst[k+1] -= flux[2*k]
			}
			if i+1 < a.Rows {
				dst[k] += flux[2*k+1]
				dst[k+a.Cols] -= flux[2*k+1]
			}
		}
	}
}

// Adjoint implements [Operator].
func (a Divergence) Adjoint(dst, y []float64) {
	clear(dst)
	for i := range a.Rows {
		for j := range a.Cols {
			k := i*a.Cols + j
			if j+1 < a.Cols {
				dst[2*k] = y[k] - y[k+1]
			}
			if i+1 < a.Rows {
				dst[2*k+1] = y[k] - y[k+a.Cols]
			}
		}
	}
}
