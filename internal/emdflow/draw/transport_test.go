package draw

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/raster"
)

func TestPeakIgnoresAHotPixelButNotAPointMass(t *testing.T) {
	hot := raster.Plane[float64]{W: 10_000, H: 1, Pix: slices.Repeat([]float64{1}, 10_000)}
	hot.Pix[5] = 50
	point := raster.NewPlane[float64](100, 100)
	point.Pix[7] = 3
	if peakOf(hot) != 1 || peakOf(point) != 3 || peakOf(raster.NewPlane[float64](2, 2)) != 0 {
		t.Errorf("the peaks are %v and %v, want 1 and 3", peakOf(hot), peakOf(point))
	}
}

func TestACoarsenedFluxIsStillFeasible(t *testing.T) {
	// Whatever the flux, sending from the source and receiving in the target fits it.
	const rows, cols = 7, 11
	rng := rand.New(rand.NewPCG(2, 2))
	fine := Transport{raster.NewPlane[float64](cols, rows), raster.NewPlane[float64](cols, rows), make([]float64, 2*rows*cols)}
	edges := func(t Transport, visit func(entry, from, to int)) {
		for at := range t.Source.Pix {
			if at%t.Source.W < t.Source.W-1 {
				visit(2*at, at, at+1)
			}
			if at+t.Source.W < len(t.Source.Pix) {
				visit(2*at+1, at, at+t.Source.W)
			}
		}
	}
	edges(fine, func(entry, from, to int) {
		fine.Flux[entry] = rng.Float64()
		fine.Source.Pix[from] += fine.Flux[entry]
		fine.Target.Pix[to] += fine.Flux[entry]
	})
	coarse := fine.coarsen(3)
	edges(coarse, func(entry, from, to int) {
		coarse.Source.Pix[from] -= coarse.Flux[entry]
		coarse.Source.Pix[to] += coarse.Flux[entry]
	})
	if !floats.EqualApprox(coarse.Source.Pix, coarse.Target.Pix, 1e-12) {
		t.Errorf("the flux makes %v, want %v", coarse.Source.Pix, coarse.Target.Pix)
	}
}
