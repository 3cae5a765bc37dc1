package svt

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/proxproj/proxproj/internal/machine/par"
)

// multiply stores alpha opA(a) opB(b) in c, on several cores if c has many rows.
func multiply(c blas64.General, alpha float64, opA blas.Transpose, a blas64.General, opB blas.Transpose, b blas64.General) {
	if c.Rows <= smallBasis {
		blas64.Gemm(opA, opB, alpha, a, b, 0, c)
		return
	}
	par.For(parts, func(_, i int) {
		cut := columnPart
		if opB == blas.Trans {
			cut = rowPart
		}
		blas64.Gemm(opA, opB, alpha, a, cut(b, i, parts), 0, columnPart(c, i, parts))
	})
}

// choleskyOrthonormalize makes the rows of q orthonormal as L⁻¹q, where
// L Lᵀ = q qᵀ, which is several times quicker than Householder's method. That
// loses digits unless the rows are far from dependent, so if they are not it
// leaves q as it is and returns false. gram is square scratch space.
func choleskyOrthonormalize(q, gram blas64.General) bool {
	// leastNew is the least share of a row that must lie outside the span of
	// the rows before it.
	const leastNew = 0.1
	multiply(gram, 1, blas.NoTrans, q, blas.Trans, q)
	l, ok := lapack64.Potrf(blas64.Symmetric{N: gram.Rows, Stride: gram.Stride, Data: gram.Data, Uplo: blas.Lower})
	for i := 0; ok && i < q.Rows; i++ {
		ok = row(gram, i)[i] > leastNew*math.Sqrt(floats.Dot(row(q, i), row(q, i)))
	}
	if ok {
		par.For(parts, func(_, i int) { blas64.Trsm(blas.Left, blas.NoTrans, 1, l, columnPart(q, i, parts)) })
	}
	return ok
}

// rowPart returns the i-th of n bands of a's rows.
func rowPart(a blas64.General, i, n int) blas64.General {
	from, to := i*a.Rows/n, (i+1)*a.Rows/n
	a.Rows, a.Data = to-from, a.Data[from*a.Stride:]
	return a
}

// columnPart returns the i-th of n bands of a's columns.
func columnPart(a blas64.General, i, n int) blas64.General {
	from, to := i*a.Cols/n, (i+1)*a.Cols/n
	a.Cols, a.Data = to-from, a.Data[from:]
	return a
}

// grow returns x with length n, keeping its values.
func grow(x []float64, n int) []float64 {
	if n <= cap(x) {
		return x[:n]
	}
	return append(make([]float64, 0, n), x...)[:n]
}

func general(rows, cols int, data []float64) blas64.General {
	return blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: data}
}

func row(a blas64.General, i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }
