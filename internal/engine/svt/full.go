// Package svt computes the singular value threshold, the prox of the nuclear
// norm: svt(W, alpha) = U max(Σ - alpha, 0) Vᵀ for W = U Σ Vᵀ.
//
// [Full] is that definition. [Partial] gets the same result for a sequence of
// similar matrices from the few singular vectors that pass the threshold.
package svt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// Full stores svt(w, alpha) in dst, by a singular value decomposition.
func Full(dst, w *mat.Dense, alpha float64) {
	Map(dst, w, func(sigma []float64) { Shrink(sigma, alpha, 0) })
}

// Shrink takes alpha from the falling sigma, and returns how many stay positive.
// The last of them, up to a joint norm of slack, become zero too.
func Shrink(sigma []float64, alpha, slack float64) (rank int) {
	for i := range sigma {
		sigma[i] = max(sigma[i]-alpha, 0)
	}
	slices.Reverse(sigma)
	rank = len(sigma) - euclid.Negligible(sigma, slack)
	slices.Reverse(sigma)
	clear(sigma[rank:])
	return rank
}

// Map stores in dst the matrix w with its singular values, which come in
// falling order, as edit leaves them. If w is not finite, dst is NaN.
func Map(dst, w *mat.Dense, edit func(sigma []float64)) {
	u, sigma, vt := Decompose(w)
	edit(sigma)
	for i := range u.RawMatrix().Rows {
		floats.Mul(u.RawRowView(i), sigma)
	}
	dst.Mul(u, vt)
}

// Decompose returns the thin decomposition w = u diag(sigma) vt, with sigma in
// falling order. If there is none, as when w is not finite, sigma is NaN.
func Decompose(w *mat.Dense) (u *mat.Dense, sigma []float64, vt *mat.Dense) {
	rows, cols := w.Dims()
	u, vt = mat.NewDense(rows, min(rows, cols), nil), mat.NewDense(min(rows, cols), cols, nil)
	return u, gesvd(lapack.SVDStore, w, u.RawMatrix(), vt.RawMatrix()), vt
}

// Values returns the sigma of [Decompose] alone.
func Values(w *mat.Dense) []float64 {
	none := blas64.General{Stride: max(w.Dims())}
	return gesvd(lapack.SVDNone, w, none, none)
}

// gesvd stands in for mat.SVD, which panics under netlib on thin matrices:
// LAPACK asks for less workspace than netlib insists on.
func gesvd(job lapack.SVDJob, w *mat.Dense, u, vt blas64.General) []float64 {
	a := mat.DenseCopyOf(w).RawMatrix()
	sigma, wanted := make([]float64, min(a.Rows, a.Cols)), []float64{0}
	lapack64.Gesvd(job, job, a, u, vt, sigma, wanted, -1)
	work := make([]float64, max(int(wanted[0]), 5*len(sigma)+a.Rows+a.Cols))
	// LAPACK may not return from a matrix that holds NaN.
	if sum := floats.Sum(a.Data); math.IsNaN(sum) || math.IsInf(sum, 0) || !lapack64.Gesvd(job, job, a, u, vt, sigma, work, len(work)) {
		floats.AddConst(math.NaN(), sigma)
	}
	return sigma
}
