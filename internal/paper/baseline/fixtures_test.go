package baseline

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/pp"
)

// tight makes the engine's answer good enough to judge another's.
var tight = &pp.Settings{Tol: 1e-10}

func forSeeds(t *testing.T, test func(r *rand.Rand)) {
	t.Helper()
	for seed := range uint64(3) {
		test(rand.New(rand.NewPCG(seed, 0)))
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func gaussian(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

// noisyLowRank returns a matrix of rank two, plus noise.
func noisyLowRank(r *rand.Rand, rows, cols int) *mat.Dense {
	var m mat.Dense
	m.Mul(mat.NewDense(rows, 2, gaussian(r, 2*rows)), mat.NewDense(2, cols, gaussian(r, 2*cols)))
	m.Apply(func(_, _ int, v float64) float64 { return v + 0.1*r.NormFloat64() }, &m)
	return &m
}

// converge runs m until its gap is tiny.
func converge(t *testing.T, m Method) pp.Stats {
	t.Helper()
	stats := must(pp.Run(t.Context(), m, &pp.Settings{Tol: 1e-10, MaxIter: 500_000}))
	if stats.Status != pp.Converged {
		t.Fatalf("%v after %d iterations", stats.Status, stats.Iterations)
	}
	return stats
}

func wantNear(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if e := euclid.Distance(got, want) / euclid.Norm(want); !(e <= tol) {
		t.Errorf("%s is off by %g of its size, over %g", what, e, tol)
	}
}

func wantOptimum(t *testing.T, m Method, optimum float64) {
	t.Helper()
	stats := converge(t, m)
	wantNear(t, "the objective", []float64{stats.Objective}, []float64{optimum}, 1e-6)
	if !(stats.Violation < 1e-9) {
		t.Errorf("the violation is %g", stats.Violation)
	}
}

func wantAlwaysFeasible(t *testing.T, m Method) {
	t.Helper()
	for _, record := range must(pp.Run(t.Context(), m, &pp.Settings{MaxIter: 30, History: true})).History {
		if !(record.Violation < 1e-13) {
			t.Fatalf("iteration %d has violation %g", record.Iteration, record.Violation)
		}
	}
}

// smoothed is the Moreau envelope of f, min f(u) + |u - x|²/(2 mu) over u.
type smoothed struct {
	f  pp.Function
	mu float64
}

func (s smoothed) Value(x []float64) float64 {
	u := like(x)
	s.f.Prox(u, x, s.mu)
	d := euclid.Distance(u, x)
	return s.f.Value(u) + d*d/(2*s.mu)
}

func (s smoothed) Prox(dst, x []float64, alpha float64) {
	s.f.Prox(dst, x, alpha+s.mu)
	for i, v := range x {
		dst[i] = v + alpha/(alpha+s.mu)*(dst[i]-v)
	}
}
