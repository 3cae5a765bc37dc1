package svd

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg svd

// The multiples in which multiplyAdd takes the rows and columns of its result.
const tileRows, tileCols = 4, 16

// A stripRow is a row of a band of columns that is narrow enough for registers.
type stripRow [32]float64

// kernels are the loops that have versions in assembly, which check no lengths.
type kernels struct {
	tile   func(c *float64, cRow int, a *float64, aRow int, b *float64, bRow, depth, cols int)
	rotate func(rows []stripRow, turns []rotation)
	dots   func(x, y *float64, runs int) float64
	axpys  func(y, x *float64, runs int, alpha float64)
}

var (
	kernelSets = [simd.AVX512 + 1]kernels{simd.None: {rotate: rotateScalar}}
	chosen     = &kernelSets[simd.Best]
)

// multiplyAdd adds a b to c.
func (k *kernels) multiplyAdd(c, a, b blas64.General) {
	if k.tile == nil {
		blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, a, b, 1, c)
		return
	}
	if c.Rows != a.Rows || a.Cols != b.Rows || c.Cols != b.Cols || c.Rows%tileRows != 0 || c.Cols%tileCols != 0 {
		panic("svd: bad shapes in multiplyAdd")
	}
	const chunk = 128 // keeps the part of b in use within the first cache
	for j := 0; j < c.Cols; j += chunk {
		for d := 0; d < a.Cols; d += chunk {
			for i := 0; i < c.Rows; i += tileRows {
				k.tile(&row(c, i)[j], c.Stride, &row(a, i)[d], a.Stride, &row(b, d)[j], b.Stride, min(chunk, a.Cols-d), min(chunk, c.Cols-j))
			}
		}
	}
}

// run is the multiple in which the kernels of dot and axpy take their vectors.
const run = 32

// dot returns <x, y>.
func (k *kernels) dot(x, y []float64) float64 {
	n := len(x) / run * run
	if k.dots == nil || n == 0 {
		return floats.Dot(x, y)
	}
	return floats.Dot(x[n:], y[n:]) + k.dots(&x[0], &y[0], n/run)
}

// axpy adds alpha x to y.
func (k *kernels) axpy(y []float64, alpha float64, x []float64) {
	n := len(x) / run * run
	if k.axpys == nil || n == 0 {
		floats.AddScaled(y, alpha, x)
		return
	}
	floats.AddScaled(y[n:], alpha, x[n:])
	k.axpys(&y[0], &x[0], n/run, alpha)
}

// rotateScalar applies turns[i] to rows i and i+1, in order. There is at least one.
func rotateScalar(rows []stripRow, turns []rotation) {
	for i, t := range turns {
		upper, lower := &rows[i], &rows[i+1]
		for j := range upper {
			upper[j], lower[j] = t.apply(upper[j], lower[j])
		}
	}
}

func newMatrix(rows, cols int) blas64.General {
	return blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: make([]float64, rows*cols)}
}

func row(a blas64.General, i int) []float64 { return a.Data[i*a.Stride:][:a.Cols] }

// view returns the rows×cols part of a that starts at (i, j).
func view(a blas64.General, i, j, rows, cols int) blas64.General {
	return blas64.General{Rows: rows, Cols: cols, Stride: a.Stride, Data: a.Data[i*a.Stride+j:]}
}
