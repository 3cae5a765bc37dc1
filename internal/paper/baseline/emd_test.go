package baseline

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/pp"
)

// translation returns the problem of moving a random patch two rows down and
// three columns across, and its distance: five times the mass.
func translation(r *rand.Rand) (p Problem, source, target *mat.Dense, distance float64) {
	const rows, cols = 6, 8
	source, target = mat.NewDense(rows, cols, nil), mat.NewDense(rows, cols, nil)
	for i := range rows - 2 {
		for j := range cols - 3 {
			source.Set(i, j, r.Float64())
			target.Set(i+2, j+3, source.At(i, j))
		}
	}
	b := floats.SubTo(make([]float64, rows*cols), source.RawMatrix().Data, target.RawMatrix().Data)
	return Problem{F: pp.L1{}, A: Divergence{rows, cols}, B: b, Start: make([]float64, 2*rows*cols)}, source, target, 5 * mat.Sum(source)
}

func TestPDHGFindsTheDistanceOfATranslation(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, _, _, distance := translation(r)
		wantOptimum(t, NewPDHG(p, 1.0/8, 1), distance)
	})
}

func TestGProxFindsTheDistanceOfATranslationAndStaysFeasible(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, source, target, distance := translation(r)
		must(pp.NewEMDSet(source, target, 0)).Project(p.Start, like(p.Start))
		kernel := must(pp.NewEMDSet(source, source, 0))
		wantOptimum(t, NewGProx(p, kernel, 1, 0.99), distance)
		wantAlwaysFeasible(t, NewGProx(p, kernel, 1, 0.99))
	})
}
