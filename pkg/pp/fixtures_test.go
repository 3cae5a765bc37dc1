package pp

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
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
