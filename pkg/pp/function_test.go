package pp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestNoNearbyPointBeatsTheProx(t *testing.T) {
	const n = 12
	forSeeds(t, 30, func(t *testing.T, r *rand.Rand) {
		weights := make([]float64, n)
		for i := range weights {
			weights[i] = 2 * r.Float64()
		}
		rising := slices.Sorted(slices.Values(weights[:3]))
		falling := []float64{rising[2], rising[1], rising[0]}
		for name, f := range map[string]Function{
			"l1":              L1{},
			"weighted l1":     L1{weights},
			"group":           GroupL2{3},
			"nuclear":         Nuclear{Rows: 3, Cols: 4},
			"falling weights": Nuclear{4, 3, falling},
			"rising weights":  Nuclear{3, 4, rising},
			"sum":             Sum{{Nuclear{Rows: 2, Cols: 3}, 6, 0}, {L1{}, 2, 3}, {GroupL2{2}, 4, 0.5}},
		} {
			x, alpha, u := gaussian(r, n), 2*r.Float64(), make([]float64, n)
			cost := func(u []float64) float64 {
				d := floats.Distance(u, x, 2)
				return alpha*f.Value(u) + d*d/2
			}
			f.Prox(u, x, alpha)
			for range 100 {
				// Random directions leave a low-rank or sparse face, so try along it too.
				along := slices.Clone(u)
				floats.Scale(1+0.01*r.NormFloat64(), along)
				across := floats.AddScaledTo(make([]float64, n), u, 0.01*r.Float64(), gaussian(r, n))
				if min(cost(along), cost(across)) < cost(u)-1e-12 {
					t.Fatalf("%s: a nearby point costs less than the prox", name)
				}
			}
		}
	})
}

func TestValuesOfKnownVectors(t *testing.T) {
	x := []float64{3, 0, 0, -4} // as a matrix, its singular values are 4 and 3
	for _, c := range []struct {
		f    Function
		want float64
	}{
		{L1{}, 7},
		{L1{[]float64{2, 1, 1, 0.5}}, 8},
		{GroupL2{4}, 5},
		{Nuclear{Rows: 2, Cols: 2}, 7},
		{Nuclear{2, 2, []float64{10, 1}}, 43},
		{Sum{{L1{}, 1, 2}, {GroupL2{3}, 3, 0}}, 10},
	} {
		wantNear(t, "the value", []float64{c.f.Value(x)}, []float64{c.want}, 1e-14)
	}
}

func TestWeightsThatWouldSwapSingularValuesPoolThem(t *testing.T) {
	got := make([]float64, 4)
	Nuclear{2, 2, []float64{2, 0}}.Prox(got, []float64{4, 0, 0, 3}, 1)
	wantNear(t, "the prox", got, []float64{2.5, 0, 0, 2.5}, 1e-14)
}
