package pp

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestBoundedProblemsEqualALinearProgram(t *testing.T) {
	const rows, cols = 5, 12
	forSeeds(t, 20, func(t *testing.T, r *rand.Rand) {
		a, x := gaussianMatrix(r, rows, cols), make([]float64, cols)
		weights, lower, upper := make([]float64, cols), make([]float64, cols), make([]float64, cols)
		for i := range x {
			x[i], weights[i] = r.Float64(), 0.1+r.Float64()
			lower[i], upper[i] = x[i]-r.Float64(), x[i]+r.Float64()
		}
		b, zeros := product(a, x), make([]float64, cols)
		for name, c := range map[string]struct {
			f    Box
			want float64
		}{
			"NonNegative": {NonNegative(L1{}), leastL1(a, b, nil, zeros, nil)},
			"both bounds": {Box{L1{weights}, lower, upper}, leastL1(a, b, weights, lower, upper)},
			"upper":       {Box{L1{}, []float64{math.Inf(-1)}, upper}, leastL1(a, b, nil, nil, upper)},
			"no function": {Box{nil, lower, upper}, 0},
		} {
			got := must(Solve(t.Context(), Problem{c.f, denseSet(a, b, 0)}, &Settings{Tol: 1e-9}))
			wantNear(t, name, []float64{got.Objective}, []float64{c.want}, 1e-7)
			wantNear(t, name+": Prox", got.Prox, got.X, 1e-7)
			for i, v := range got.Prox {
				if lower, upper := c.f.bounds(i); !(lower <= v && v <= upper) {
					t.Errorf("%s: Prox[%d] is %v, outside %v to %v", name, i, v, lower, upper)
				}
			}
		}
	})
}

func TestNonNegativeDeblurringConvergesToThePlantedSignal(t *testing.T) {
	forSeeds(t, 2, func(t *testing.T, r *rand.Rand) {
		a, x := awkwardMatrices(r)["blur"], sparseVector(r, 60, 3)
		floats.Mul(x, x)
		got := must(Solve(t.Context(), Problem{NonNegative(L1{}), denseSet(a, product(a, x), 0)}, nil))
		if wantNear(t, "x", got.Prox, x, 1e-5); got.Status != Converged {
			t.Error(got.Status)
		}
	})
}

func TestABoxThatMissesTheSetNeverConverges(t *testing.T) {
	set := denseSet(mat.NewDense(1, 3, []float64{1, 2, 3}), []float64{-1}, 0.5)
	for _, f := range []Function{nil, L1{}} {
		got := must(Solve(t.Context(), Problem{NonNegative(f), set}, nil))
		if got.Status != IterationLimit || !(got.ProxViolation > 0.49) {
			t.Errorf("%v: %v after %d iterations with ProxViolation %g", f, got.Status, got.Iterations, got.ProxViolation)
		}
	}
}

func TestABadBoxIsAnError(t *testing.T) {
	set := denseSet(mat.NewDense(1, 4, []float64{1, 2, 3, 4}), []float64{1}, 0)
	for want, f := range map[string]Box{
		"2 lower and 0 upper":      {Lower: []float64{0, 0}},
		"entry 2 to between 1 and": {Lower: []float64{1}, Upper: []float64{1, 2, 0, 1}},
		"between NaN":              {Lower: []float64{math.NaN()}},
		"between +Inf":             {Lower: []float64{math.Inf(1)}},
		"pp.GroupL2 ties":          NonNegative(GroupL2{2}),
		"pp.Sum ties":              NonNegative(Sum{{Nuclear{Rows: 2, Cols: 2}, 4, 0}}),
		"1 weights but needs 4":    NonNegative(L1{[]float64{1}}),
	} {
		if _, err := Solve(t.Context(), Problem{f, set}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
