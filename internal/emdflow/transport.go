package emdflow

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/emdflow/draw"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A solution is the transport between two inputs, in pixels or in the bins' unit.
type solution struct {
	draw.Transport
	pp.Stats

	potential  raster.Plane[float64]
	lowerBound float64
}

func (s *solution) gap() float64 {
	if s.Objective == 0 {
		return 0
	}
	return 1 - s.lowerBound/s.Objective
}

// transport moves the mass of a onto that of b. Histograms are first laid on the
// bins that either has.
func (n Norm) transport(ctx context.Context, a, b *input, eps float64, settings *pp.Settings) (*solution, error) {
	if a.bins == nil {
		return n.onGrid(ctx, a.Plane, b.Plane, eps, settings)
	}
	const rounding = 1e-10 // of the bins' steps in float64
	bins := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a.bins, b.bins))))
	source, target := a.on(bins), b.on(bins)
	switch {
	case math.IsInf(bins[len(bins)-1]-bins[0], 0):
		return nil, fmt.Errorf("the bins of %s and %s are too far apart to compute with; rescale them", a.name, b.name)
	case len(bins) > 1 && hasEvenSteps(bins, rounding):
		s, err := n.onGrid(ctx, source, target, eps, settings)
		if err == nil {
			step := meanStep(bins)
			s.Objective, s.lowerBound = step*s.Objective, step*s.lowerBound
			floats.Scale(step, s.potential.Pix)
		}
		return s, err
	case eps > 0:
		return nil, fmt.Errorf("--eps needs evenly spaced bins, and those of %s and %s together are not", a.name, b.name)
	}
	return onLine(bins, source, target), nil
}

// on returns a histogram's masses in a column of bins that includes its own.
func (in *input) on(bins []float64) raster.Plane[float64] {
	masses := raster.NewPlane[float64](1, len(bins))
	for i, bin := range in.bins {
		at, _ := slices.BinarySearch(bins, bin)
		masses.Pix[at] += in.Pix[i]
	}
	return masses
}

func (n Norm) onGrid(ctx context.Context, source, target raster.Plane[float64], eps float64, settings *pp.Settings) (*solution, error) {
	if alike(source, target) {
		target = source
	}
	ground := pp.Manhattan
	if n == L2 {
		ground = pp.Euclidean
	}
	rows, cols := source.H, source.W
	r, err := pp.EMD(ctx, mat.NewDense(rows, cols, source.Pix), mat.NewDense(rows, cols, target.Pix), ground, eps, settings)
	if err != nil {
		return nil, err
	}
	return &solution{
		Transport: draw.Transport{Source: source, Target: target, Flux: r.Flux}, Stats: r.Stats,
		potential: raster.Plane[float64]{W: cols, H: rows, Pix: r.Potential.RawMatrix().Data}, lowerBound: r.LowerBound,
	}, nil
}

// onLine needs no solver: on a line the only feasible flux is the running sum of
// source - target, and the potential that falls along it proves its cost.
func onLine(bins []float64, source, target raster.Plane[float64]) *solution {
	s := &solution{
		Transport: draw.Transport{Source: source, Target: target, Flux: make([]float64, 2*len(bins))},
		Stats:     pp.Stats{Status: pp.Converged}, potential: raster.NewPlane[float64](1, len(bins)),
	}
	var flux float64
	for i := range len(bins) - 1 {
		flux += source.Pix[i] - target.Pix[i]
		length := bins[i+1] - bins[i]
		s.Flux[2*i+1], s.potential.Pix[i+1] = flux, s.potential.Pix[i]-math.Copysign(length, flux)
		s.Objective += length * math.Abs(flux)
	}
	s.lowerBound, s.Violation = s.Objective, math.Abs(flux+source.Pix[len(bins)-1]-target.Pix[len(bins)-1])
	return s
}

// alike reports whether two grids differ only by the rounding in normalise,
// which is not worth transporting.
func alike(a, b raster.Plane[float64]) bool {
	const rounding = 1e-13
	for at, v := range a.Pix {
		if math.Abs(v-b.Pix[at]) > rounding*v {
			return false
		}
	}
	return true
}
