// Package svt computes the singular value threshold, the prox of the nuclear
// norm: svt(W, alpha) = U max(Σ - alpha, 0) Vᵀ for W = U Σ Vᵀ.
//
// [Full] is that definition. [Partial] gets the same result for a sequence of
// similar matrices from the few singular vectors that pass the threshold.
package svt

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Full stores svt(w, alpha) in dst, by a singular value decomposition.
func Full(dst, w *mat.Dense, alpha float64) {
	Map(dst, w, func(sigma []float64) {
		for i := range sigma {
			sigma[i] = max(sigma[i]-alpha, 0)
		}
	})
}

// Map stores in dst the matrix w with its singular values, which come in
// falling order, as edit leaves them. If w is not finite, dst is NaN.
func Map(dst, w *mat.Dense, edit func(sigma []float64)) {
	var svd mat.SVD
	if !finite(w) || !svd.Factorize(w, mat.SVDThin) {
		dst.Apply(func(int, int, float64) float64 { return math.NaN() }, dst)
		return
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	sigma := svd.Values(nil)
	edit(sigma)
	for i := range u.RawMatrix().Rows {
		floats.Mul(u.RawRowView(i), sigma)
	}
	dst.Mul(&u, v.T())
}

// Values returns the singular values of w in falling order. If w is not
// finite, they are NaN.
func Values(w *mat.Dense) []float64 {
	var svd mat.SVD
	if !finite(w) || !svd.Factorize(w, mat.SVDNone) {
		sigma := make([]float64, min(w.Dims()))
		floats.AddConst(math.NaN(), sigma)
		return sigma
	}
	return svd.Values(nil)
}

// finite guards LAPACK, which may not return from a matrix that holds NaN.
func finite(w *mat.Dense) bool {
	sum := mat.Sum(w)
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
