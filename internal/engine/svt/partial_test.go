package svt

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func orthonormal(r *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(int, int, float64) float64 { return r.NormFloat64() }, a)
	var qr mat.QR
	qr.Factorize(a)
	var q mat.Dense
	qr.QTo(&q)
	return mat.DenseCopyOf(q.Slice(0, rows, 0, cols))
}

// compose returns u max(sigma - alpha, 0) vᵀ.
func compose(u, v *mat.Dense, sigma []float64, alpha float64) *mat.Dense {
	var scaled, w mat.Dense
	scaled.Apply(func(_, j int, x float64) float64 {
		if j >= len(sigma) {
			return 0
		}
		return x * max(sigma[j]-alpha, 0)
	}, u)
	w.Mul(&scaled, v.T())
	return &w
}

func ramp(n int, from, to float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = from + (to-from)*float64(i)/float64(n-1)
	}
	return x
}

func TestThresholdsOfKnownSpectra(t *testing.T) {
	const n, alpha, tol = 120, 1.0, 1e-7
	// One Partial meets these in turn, with the same singular vectors.
	spectra := []struct {
		name  string
		sigma []float64
	}{
		{"low rank", slices.Concat(ramp(3, 100, 10), ramp(100, 0.5, 0))},
		{"a new direction that is orthogonal to the basis", slices.Concat(ramp(3, 100, 10), ramp(100, 0.5, 0), []float64{20})},
		{"a jump in rank", ramp(30, 50, 2)},
		{"a cluster at the threshold", slices.Concat(ramp(2, 50, 40), ramp(60, 1.001, 0.999))},
		{"full rank", ramp(n, 9, 2)},
		{"a fall in rank", ramp(2, 5, 4)},
		{"nothing above the threshold", ramp(50, 0.9, 0)},
		{"zeros", nil},
		{"low rank again", ramp(5, 1e3, 3)},
		{"a threshold too small for the Gram matrix", ramp(5, 1e7, 3)},
	}
	r := rand.New(rand.NewPCG(1, 1))
	for _, shape := range [][2]int{{n, n}, {600, n}, {n, 600}} {
		u, v := orthonormal(r, shape[0], n), orthonormal(r, shape[1], n)
		partial, got := NewPartial(shape[0], shape[1]), mat.NewDense(shape[0], shape[1], nil)
		for _, c := range spectra {
			w, want := compose(u, v, c.sigma, 0), compose(u, v, c.sigma, alpha)
			for name, threshold := range map[string]func(){
				"full":    func() { Full(got, w, alpha) },
				"partial": func() { partial.Threshold(got, w, alpha, tol) },
			} {
				threshold()
				got.Sub(got, want)
				if e := got.Norm(2); !(e <= 3*tol) {
					t.Errorf("%v, %s: %s is off by %g", shape, c.name, name, e)
				}
			}
		}
	}
}

func TestNaNComesBackAsNaN(t *testing.T) {
	w, got := mat.NewDense(2, 2, []float64{1, math.NaN(), 0, 1}), mat.NewDense(2, 2, nil)
	NewPartial(2, 2).Threshold(got, w, 1, 0)
	if !math.IsNaN(got.At(0, 0)) || !math.IsNaN(Values(w)[0]) {
		t.Errorf("got %v", got)
	}
}

// As in matrix completion, many singular values lie just either side of the
// threshold, and the matrix drifts. The basis is large but not the whole space.
func TestADriftingCrowdedSpectrumIsFollowed(t *testing.T) {
	const n, alpha, tol = 240, 1.0, 1e-2
	r := rand.New(rand.NewPCG(3, 3))
	sigma := slices.Concat(ramp(5, 30, 20), ramp(n-5, 1.1, 0))
	w := compose(orthonormal(r, n, n), orthonormal(r, n, n), sigma, 0)
	partial, got, want := NewPartial(n, n), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for step := range 4 {
		w.Apply(func(_, _ int, x float64) float64 { return x + 1e-3*r.NormFloat64() }, w)
		partial.Threshold(got, w, alpha, tol)
		Full(want, w, alpha)
		got.Sub(got, want)
		if e, size := got.Norm(2), partial.subspace.Size(); !(e <= tol) || size <= smallBasis || size == n {
			t.Errorf("step %d: off by %g with a basis of %d", step, e, size)
		}
	}
}
