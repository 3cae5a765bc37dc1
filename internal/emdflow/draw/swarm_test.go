package draw

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

const rows, cols = 30, 48

func blob(x, y, radius float64) raster.Plane[float64] {
	g := raster.NewPlane[float64](cols, rows)
	for at := range g.Pix {
		g.Pix[at] = max(0, radius-math.Hypot(float64(at%cols)-x, float64(at/cols)-y))
	}
	floats.Scale(1/floats.Sum(g.Pix), g.Pix)
	return g
}

func swarmBetween(t *testing.T, source, target raster.Plane[float64], ground pp.GroundNorm) swarm {
	t.Helper()
	r, err := pp.EMD(t.Context(), mat.NewDense(rows, cols, source.Pix), mat.NewDense(rows, cols, target.Pix), ground, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	s, err := newSwarm(t.Context(), Transport{Source: source, Target: target, Flux: r.Flux}, 30_000)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestParticlesArriveAsTheTarget(t *testing.T) {
	for ground, source := range []raster.Plane[float64]{pp.Manhattan: blob(20, 12, 1), pp.Euclidean: blob(14, 10, 12)} {
		target, arrived := blob(30, 17, 9), raster.NewPlane[float64](cols, rows)
		for _, row := range swarmBetween(t, source, target, pp.GroundNorm(ground)) {
			for _, p := range row {
				arrived.Row(min(int(p.way[legs][1]*rows), rows-1))[min(int(p.way[legs][0]*cols), cols-1)] += float64(p.mass)
			}
		}
		if astray := floats.Distance(arrived.Pix, target.Pix, 1) / 2; astray > 0.02 {
			t.Errorf("norm %d: %v of the mass is astray", ground, astray)
		}
	}
}

func TestAShiftedShapeTravelsAndDoesNotFade(t *testing.T) {
	halfway := swarmBetween(t, blob(9, 15, 7), blob(37, 15, 7), pp.Euclidean).density(0.5, rows, cols)
	if astray := floats.Distance(halfway.Pix, blob(23, 15, 7).Pix, 1) / 2; astray > 0.04 {
		t.Errorf("%v of the mass is not halfway", astray)
	}
}
