package emdflow

import (
	"context"
	"fmt"
	"math"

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
	bins, source, target := []float64(nil), a.Plane, b.Plane
	if a.bins != nil {
		if bins, source, target = onAllBins(a, b); math.IsInf(bins[len(bins)-1]-bins[0], 0) {
			return nil, fmt.Errorf("the bins of %s and %s are too far apart to compute with; rescale them", a.name, b.name)
		}
	}
	if alike(source, target) {
		target = source
	}
	const rounding = 1e-10 // of the bins' steps in float64
	switch {
	case eps == 0 && a.isVector():
		return onLine(bins, source, target), nil
	case bins == nil:
		return n.onGrid(ctx, source, target, eps, settings)
	case len(bins) == 1 || !hasEvenSteps(bins, rounding):
		return nil, fmt.Errorf("--eps needs evenly spaced bins, and those of %s and %s together are not", a.name, b.name)
	}
	s, err := n.onGrid(ctx, source, target, eps, settings)
	if err == nil {
		step := meanStep(bins)
		s.Objective, s.lowerBound = step*s.Objective, step*s.lowerBound
		floats.Scale(step, s.potential.Pix)
	}
	return s, err
}

// onAllBins merges the bins of two histograms, and returns the masses of each in
// a column of them.
func onAllBins(a, b *input) (bins []float64, source, target raster.Plane[float64]) {
	room := len(a.bins) + len(b.bins)
	bins, source.Pix, target.Pix = make([]float64, 0, room), make([]float64, room), make([]float64, room)
	for i, j := 0, 0; i+j < room; {
		bin := math.Inf(1)
		if i < len(a.bins) {
			bin = a.bins[i]
		}
		if j < len(b.bins) {
			bin = min(bin, b.bins[j])
		}
		for ; i < len(a.bins) && a.bins[i] == bin; i++ {
			source.Pix[len(bins)] += a.Pix[i]
		}
		for ; j < len(b.bins) && b.bins[j] == bin; j++ {
			target.Pix[len(bins)] += b.Pix[j]
		}
		bins = append(bins, bin)
	}
	n := len(bins)
	return bins, raster.Plane[float64]{W: 1, H: n, Pix: source.Pix[:n]}, raster.Plane[float64]{W: 1, H: n, Pix: target.Pix[:n]}
}

func (n Norm) onGrid(ctx context.Context, source, target raster.Plane[float64], eps float64, settings *pp.Settings) (*solution, error) {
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
// Without bins the cells are 1 apart.
func onLine(bins []float64, source, target raster.Plane[float64]) *solution {
	s := &solution{
		Transport: draw.Transport{Source: source, Target: target, Flux: make([]float64, 2*len(source.Pix))},
		Stats:     pp.Stats{Status: pp.Converged}, potential: raster.NewPlane[float64](source.W, source.H),
	}
	last, axis := len(source.Pix)-1, 0
	if source.W == 1 {
		axis = 1
	}
	var flux float64
	for i := range last {
		flux += source.Pix[i] - target.Pix[i]
		length := 1.0
		if bins != nil {
			length = bins[i+1] - bins[i]
		}
		s.Flux[2*i+axis], s.potential.Pix[i+1] = flux, s.potential.Pix[i]-math.Copysign(length, flux)
		s.Objective += length * math.Abs(flux)
	}
	s.lowerBound, s.Violation = s.Objective, math.Abs(flux+source.Pix[last]-target.Pix[last])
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
