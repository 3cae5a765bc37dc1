// Package svd factors a dense matrix A = U diag(Sigma) Vᵀ for projections. They
// need U only once for each b, so it stays as the reflections and rotations that
// made it.
//
// It replaces gonum's decomposition, which cannot be interrupted and at
// 1000×4000 takes 6 times as long, or 17 times where a triangle will do for U
// (BenchmarkFactor, on two cores of an AMD EPYC with AVX2). The method is the
// same, and so is the accuracy: A Aᵀ is never formed.
package svd

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxproj/proxproj/internal/machine/par"
)

// roundoff is the distance from 1 to the next float64.
const roundoff = 0x1p-52

// WellConditioned is the condition number up to which the rounding of b moves
// the solutions of Ax = b too little to matter.
const WellConditioned = 1e6

// Factors are safe for concurrent use.
type Factors struct {
	// Sigma falls, and leaves out the values that rounding cannot tell from zero.
	Sigma []float64

	// Uᵀ is left, then turns, then a permutation with signs.
	left  reflectors
	turns sweeps
	order []int
	signs []float64

	// If triangle is set, it is U instead.
	triangle *blas64.Triangular

	vt blas64.General
}

// New factors A = diag(weights) a, whose longest row should be near 1.
//
// If anyU is set, U need not be orthogonal, as for solving Ax = b exactly. Where
// A's rows are far from dependent, U is then a triangle and Sigma is all ones,
// which takes less than half the time.
func New(ctx context.Context, a blas64.General, weights []float64, anyU bool) (*Factors, error) {
	l, q, err := lq(ctx, wideCopy(a, weights))
	if err != nil {
		return nil, err
	}
	n, f := l.Rows, &Factors{}
	if a.Rows > a.Cols {
		f.left, q = q, nil
		for i := range n {
			for j := range i {
				row(l, j)[i], row(l, i)[j] = row(l, i)[j], 0
			}
		}
	} else if anyU && isWellConditioned(l) {
		f.Sigma = slices.Repeat([]float64{1}, n)
		f.triangle = &blas64.Triangular{N: n, Stride: n, Data: l.Data, Uplo: blas.Lower, Diag: blas.NonUnit}
		f.vt = newPadded(n, a.Cols)
		for i := range n {
			row(f.vt, i)[i] = 1
		}
		return f, q.undoOnRows(ctx, f.vt, true)
	}

	d, e, left, right, err := bidiagonalize(ctx, l)
	if err != nil {
		return nil, err
	}
	f.left = append(f.left, left...)
	var turns sweeps
	if f.turns, turns, err = diagonalize(ctx, d, e); err != nil {
		return nil, err
	}
	f.sort(d, float64(max(a.Rows, a.Cols))*roundoff)
	f.vt = newPadded(len(f.order), a.Cols)
	turns.rows(ctx, f.vt, n, f.order)
	return f, cmp.Or(right.undoOnRows(ctx, view(f.vt, 0, 0, f.vt.Rows, n), false), q.undoOnRows(ctx, f.vt, false))
}

// wideCopy returns diag(weights) a, transposed if it is tall.
func wideCopy(a blas64.General, weights []float64) blas64.General {
	w := newPadded(min(a.Rows, a.Cols), max(a.Rows, a.Cols))
	down, across := w.Stride, 1
	if a.Rows > a.Cols {
		down, across = across, down
	}
	for i, weight := range weights {
		for j, v := range row(a, i) {
			if v *= weight; math.Abs(v) >= negligible {
				w.Data[i*down+j*across] = v
			}
		}
	}
	return w
}

func isWellConditioned(l blas64.General) bool {
	n := l.Rows
	return gonum.Implementation{}.Dtrcon(lapack.MaxRowSum, blas.Lower, blas.NonUnit, n, l.Data, n, make([]float64, 3*n), make([]int, n)) > 1/WellConditioned
}

// sort makes Sigma of the magnitudes in d that exceed a share of the largest.
func (f *Factors) sort(d []float64, share float64) {
	least := share * floats.Norm(d, math.Inf(1))
	for i, v := range d {
		if math.Abs(v) > least {
			f.order = append(f.order, i)
		}
	}
	slices.SortStableFunc(f.order, func(i, j int) int { return cmp.Compare(math.Abs(d[j]), math.Abs(d[i])) })
	for _, i := range f.order {
		f.Sigma, f.signs = append(f.Sigma, math.Abs(d[i])), append(f.signs, math.Copysign(1, d[i]))
	}
}

// Split returns c and outside such that b = U c + outside, where outside is
// orthogonal to the range of A.
func (f *Factors) Split(b []float64) (c, outside []float64) {
	if f.triangle != nil {
		c = slices.Clone(b)
		blas64.Trsv(blas.NoTrans, *f.triangle, vector(c))
		return c, make([]float64, len(b))
	}
	c, outside = make([]float64, len(f.Sigma)), slices.Clone(b)
	f.left.apply(outside)
	f.turns.apply(outside)
	for k, i := range f.order {
		c[k], outside[i] = f.signs[k]*outside[i], 0
	}
	if len(c) < len(b) {
		f.turns.undo(outside)
		f.left.undo(outside)
	}
	return c, outside
}

// Dual stores in y the vector of A's range for which Uᵀy = c.
func (f *Factors) Dual(y, c []float64) {
	if f.triangle != nil {
		copy(y, c)
		blas64.Trsv(blas.Trans, *f.triangle, vector(y))
		return
	}
	clear(y)
	for k, i := range f.order {
		y[i] = f.signs[k] * c[k]
	}
	f.turns.undo(y)
	f.left.undo(y)
}

// Coordinates stores Vᵀx in c.
func (f *Factors) Coordinates(c, x []float64) {
	const rows = 32
	f.share(len(c), rows, func(from, to int) {
		for i := from; i < to; i++ {
			c[i] = chosen.dot(row(f.vt, i), x)
		}
	})
}

// Combine stores V c in x.
func (f *Factors) Combine(x, c []float64) {
	const cols = 1024
	clear(x)
	f.share(len(x), cols, func(from, to int) {
		for i, v := range c {
			chosen.axpy(x[from:to], v, row(f.vt, i)[from:to])
		}
	})
}

// share cuts a loop over V into pieces for the cores, if V is large. Such a loop
// waits on memory, and two cores fetch it nearly twice as fast as one.
func (f *Factors) share(n, piece int, loop func(from, to int)) {
	const small = 1 << 18
	if f.vt.Rows*f.vt.Cols < small {
		loop(0, n)
		return
	}
	par.For((n+piece-1)/piece, func(_, i int) { loop(i*piece, min((i+1)*piece, n)) })
}

func vector(x []float64) blas64.Vector { return blas64.Vector{N: len(x), Inc: 1, Data: x} }
