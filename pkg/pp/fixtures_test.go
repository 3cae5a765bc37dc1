package pp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// forSeeds checks a property on n seeded random cases.
func forSeeds(t *testing.T, n int, property func(t *testing.T, r *rand.Rand)) {
	t.Helper()
	for seed := range n {
		property(t, seeded(seed))
		if t.Failed() {
			t.Fatalf("failed with seed %d", seed)
		}
	}
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

func gaussian(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func gaussianMatrix(r *rand.Rand, rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, gaussian(r, rows*cols))
}

func lowRankMatrix(r *rand.Rand, rows, cols, rank int) *mat.Dense {
	var m mat.Dense
	m.Mul(gaussianMatrix(r, rows, rank), gaussianMatrix(r, rank, cols))
	return &m
}

func sparseVector(r *rand.Rand, n, nonzeros int) []float64 {
	x := make([]float64, n)
	for _, i := range r.Perm(n)[:nonzeros] {
		x[i] = 5 * r.NormFloat64()
	}
	return x
}

// withGaps returns m with each entry NaN with the given probability.
func withGaps(r *rand.Rand, m mat.Matrix, probability float64) *mat.Dense {
	var gaps mat.Dense
	gaps.Apply(func(_, _ int, v float64) float64 {
		if r.Float64() < probability {
			return math.NaN()
		}
		return v
	}, m)
	return &gaps
}

func product(a mat.Matrix, x []float64) []float64 {
	var b mat.VecDense
	b.MulVec(a, mat.NewVecDense(len(x), x))
	return b.RawVector().Data
}

func projection(s Set, z []float64) []float64 {
	x := make([]float64, len(z))
	s.Project(x, z)
	return x
}

// must is for calls that a test has no reason to doubt.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func denseSet(a mat.Matrix, b []float64, eps float64) Set {
	return must(must(NewOperator(a)).Set(b, eps))
}

// wantNear fails unless |got - want| <= tol max(1, |want|).
func wantNear(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if d := floats.Distance(got, want, 2) / max(1, floats.Norm(want, 2)); !(d <= tol) {
		t.Errorf("%s is off by %.3g, want at most %g", what, d, tol)
	}
}

// conditioned returns a matrix whose singular values fall evenly, on a scale of
// logarithms, from 1 to 1/condition.
func conditioned(r *rand.Rand, rows, cols int, condition float64) *mat.Dense {
	var svd mat.SVD
	var u, v, a mat.Dense
	svd.Factorize(gaussianMatrix(r, rows, cols), mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	u.Apply(func(_, j int, v float64) float64 {
		return v * math.Pow(condition, -float64(j)/float64(min(rows, cols)-1))
	}, &u)
	a.Mul(&u, v.T())
	return &a
}

// unevenRows scales the rows of a by factors that span some decades.
func unevenRows(r *rand.Rand, a *mat.Dense, decades float64) *mat.Dense {
	for i := range a.RawMatrix().Rows {
		floats.Scale(math.Pow(10, decades*(r.Float64()-0.5)), a.RawRowView(i))
	}
	return a
}

// measured returns Ax with noise of the given share of its norm, and the noise's norm.
func measured(r *rand.Rand, a mat.Matrix, x []float64, share float64) (b []float64, eps float64) {
	b = product(a, x)
	noise, eps := gaussian(r, len(b)), share*floats.Norm(b, 2)
	floats.AddScaled(b, eps/floats.Norm(noise, 2), noise)
	return b, eps
}

func productsOf(a *mat.Dense) Products {
	rows, cols := a.Dims()
	return Products{
		Rows: rows, Cols: cols,
		Mul:      func(dst, x []float64) { gemv(dst, 1, 1, blas.NoTrans, a.RawMatrix(), x) },
		MulTrans: func(dst, y []float64) { gemv(dst, 1, 1, blas.Trans, a.RawMatrix(), y) },
	}
}

func supportOf(x []float64) (support []int) {
	for i, v := range x {
		if v != 0 {
			support = append(support, i)
		}
	}
	return support
}

// leastL1 returns the least Σ weights |x| with Ax = b and x within finite bounds,
// by the simplex method. Nil bounds are none.
func leastL1(a mat.Matrix, b, weights, lower, upper []float64) float64 {
	// x = p - q, and each bound has a slack.
	rows, cols := a.Dims()
	bounds := len(lower) + len(upper)
	m, cost := mat.NewDense(rows+bounds, 2*cols+bounds, nil), make([]float64, 2*cols+bounds)
	for j := range cols {
		cost[j], cost[cols+j] = weight(weights, j), weight(weights, j)
		for i := range rows {
			m.Set(i, j, a.At(i, j))
			m.Set(i, cols+j, -a.At(i, j))
		}
	}
	for k := range bounds {
		m.Set(rows+k, k%cols, 1)
		m.Set(rows+k, cols+k%cols, -1)
		m.Set(rows+k, 2*cols+k, math.Copysign(1, float64(k-len(lower))))
	}
	least, _, err := lp.Simplex(cost, m, slices.Concat(b, lower, upper), 1e-10, nil)
	return must(least, err)
}
