package baseline

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestAdjointIsTheTranspose(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		for name, c := range map[string]struct {
			a          Operator
			rows, cols int
		}{
			"dense":   {Dense(mat.NewDense(3, 7, gaussian(r, 21)).RawMatrix()), 3, 7},
			"halves":  {Halves{}, 5, 10},
			"entries": {Entries{0, 3, 8}, 3, 9},
			"grid":    {Divergence{3, 4}, 12, 24},
			"line":    {Divergence{1, 4}, 4, 8},
		} {
			x, y := gaussian(r, c.cols), gaussian(r, c.rows)
			ax, aty := gaussian(r, c.rows), gaussian(r, c.cols) // to be overwritten
			c.a.Apply(ax, x)
			c.a.Adjoint(aty, y)
			wantNear(t, name, []float64{floats.Dot(ax, y)}, []float64{floats.Dot(x, aty)}, 1e-12)
		}
	})
}
