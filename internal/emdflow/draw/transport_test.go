package field

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestResizeSharesEachCellByArea(t *testing.T) {
	if got := (Grid{1, 3, []float64{2, 4, 8}}).Resize(2, 2); !floats.EqualApprox(got.Data, []float64{2, 5, 2, 5}, 1e-15) {
		t.Errorf("got %v", got.Data)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		g := New(1+rng.IntN(30), 1+rng.IntN(30))
		for at := range g.Data {
			g.Data[at] = rng.Float64()
		}
		if got := g.Resize(1+rng.IntN(60), 1+rng.IntN(60)); math.Abs(floats.Sum(got.Data)-floats.Sum(g.Data)) > 1e-10 {
			t.Fatalf("%dx%d to %dx%d changes the total", g.Cols, g.Rows, got.Cols, got.Rows)
		}
	}
}

func TestPeakIgnoresAHotPixelButNotAPointMass(t *testing.T) {
	hot := Grid{1, 10_000, slices.Repeat([]float64{1}, 10_000)}
	hot.Data[5] = 50
	point := New(100, 100)
	point.Data[7] = 3
	if hot.Peak() != 1 || point.Peak() != 3 || New(2, 2).Peak() != 0 {
		t.Errorf("the peaks are %v and %v, want 1 and 3", hot.Peak(), point.Peak())
	}
}

func TestACoarsenedFluxIsStillFeasible(t *testing.T) {
	// Whatever the flux, sending from the source and receiving in the target fits it.
	const rows, cols = 7, 11
	rng := rand.New(rand.NewPCG(2, 2))
	fine := Transport{New(rows, cols), New(rows, cols), make([]float64, 2*rows*cols)}
	edges := func(t Transport, visit func(entry, from, to int)) {
		for at := range t.Source.Data {
			if at%t.Source.Cols < t.Source.Cols-1 {
				visit(2*at, at, at+1)
			}
			if at+t.Source.Cols < len(t.Source.Data) {
				visit(2*at+1, at, at+t.Source.Cols)
			}
		}
	}
	edges(fine, func(entry, from, to int) {
		fine.Flux[entry] = rng.Float64()
		fine.Source.Data[from] += fine.Flux[entry]
		fine.Target.Data[to] += fine.Flux[entry]
	})
	coarse := fine.Coarsen(3)
	edges(coarse, func(entry, from, to int) {
		coarse.Source.Data[from] -= coarse.Flux[entry]
		coarse.Source.Data[to] += coarse.Flux[entry]
	})
	if !floats.EqualApprox(coarse.Source.Data, coarse.Target.Data, 1e-12) {
		t.Errorf("the flux makes %v, want %v", coarse.Source.Data, coarse.Target.Data)
	}
}
