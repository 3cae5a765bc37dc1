package emd

import (
	"context"
	"math"
	"time"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/machine/pages"
	"github.com/proxproj/proxproj/internal/machine/par"
)

// Options are the settings of a [Solver], as in package pp.
type Options struct {
	Alpha      float64   // zero adapts
	Relaxation float64   // between 0 and 2
	Tol        float64   // the gap that the caller waits for
	Start      []float64 // the first z; nil starts from coarser grids
}

// A Solver is Proximal Projection in float32, fused and vectorised. It solves
// the problem as if Eps were zero, so its flux is feasible for any Eps.
type Solver struct {
	problem *Problem
	level   *level
	workers *par.Crew
	release func()  // frees the level's planes
	unit    float64 // the mass that the level calls 1
}

// A small grid is mostly solved before the system has spread new threads over
// its cores, so they would only slow it. They join in if it takes longer.
const (
	smallGrid  = 1 << 17 // cells
	smallSolve = 10 * time.Millisecond
)

// NewSolver sets a solver up, which includes solving the coarser grids unless
// ctx ends. It must be closed, and until then p's loops run on its goroutines.
func NewSolver(ctx context.Context, p *Problem, o Options) *Solver {
	var headStart time.Duration
	if len(p.Surplus) < smallGrid {
		headStart = smallSolve
	}
	s := &Solver{problem: p, workers: par.NewCrew(min(par.Workers(), max(1, len(p.Surplus)/cellsPerThread)), headStart)}
	p.crew = s.workers
	if s.unit = math.Sqrt(floats.Dot(p.Surplus, p.Surplus) / float64(len(p.Surplus))); s.unit == 0 {
		s.unit = 1
	}
	l := newLevel(spec{rows: p.Rows, cols: p.Cols, euclidean: p.Euclidean, relaxation: o.Relaxation, tol: o.Tol}, s.workers, func(n int) (zeros []float32) {
		zeros, s.release = pages.Borrow[float32](n)
		return zeros
	})
	s.level = l
	l.crew.For(p.Rows, func(_, i int) {
		row, scale := l.row(l.surplus, i), 1/s.unit
		for j, v := range p.row(p.Surplus, i) {
			row[j] = float32(v * scale)
		}
	})
	if o.Start == nil {
		steps := manhattanCoarseSteps
		if p.Euclidean {
			steps = euclideanCoarseSteps
		}
		l.startCoarse(ctx, o.Alpha/s.unit, steps, carve(p.answer))
		return s
	}
	for at := range p.Surplus {
		i, j := at/p.Cols, at%p.Cols
		if j < p.Cols-1 {
			l.row(l.x, i)[j] = float32(o.Start[2*at] / s.unit)
		}
		if i < p.Rows-1 {
			l.row(l.y, i)[j] = float32(o.Start[2*at+1] / s.unit)
		}
	}
	l.startFromZ(o.Alpha / s.unit)
	return s
}

// carve returns a function that hands out parts of room, while they last.
func carve(room []float64) func(n int) []float32 {
	left := unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(room))), 2*len(room))
	return func(n int) (zeros []float32) {
		if n > len(left) {
			return make([]float32, n)
		}
		zeros, left = left[:n], left[n:]
		clear(zeros)
		return zeros
	}
}

// Close ends the solver's goroutines and frees its memory.
func (s *Solver) Close() {
	s.problem.crew = nil
	s.workers.Close()
	s.release()
}

// Step does one iteration and estimates the certified gap. The estimate is in
// float32, and its cost is that of the iterate before.
func (s *Solver) Step() float64 { return s.level.step() }

// Stalled reports whether float32 has done what it can.
func (s *Solver) Stalled() bool { return s.level.stalled() }

// Alpha returns the step of the prox.
func (s *Solver) Alpha() float64 { return s.level.alpha * s.unit }

// Residual returns the size of the last update of z, relative to the flux.
func (s *Solver) Residual() float64 {
	if last := s.level.last; last.energy > 0 {
		return math.Sqrt(last.update / last.energy)
	}
	return 0
}

// Flux stores the current flux in dst, feasible to float64's precision. Only the
// vertical flow is taken from the iteration. The horizontal flow is what then
// balances each cell, and what a row has left over goes down the last column.
func (s *Solver) Flux(dst []float64) {
	p, l, last := s.problem, s.level, s.problem.Cols-1
	l.crew.For(p.Rows, func(_, i int) {
		out, surplus, unit := p.fluxRow(dst, i), p.row(p.Surplus, i), s.unit
		y, yAbove := l.row(l.y, i)[:last], l.row(l.y, i-1)[:last]
		here, above := l.row(l.correction, i)[:last], l.row(l.correction, max(i-1, 0))[:last]
		below := l.row(l.correction, min(i+1, p.Rows-1))[:last]
		var right float64
		for j, c := range here {
			in, down := unit*float64(yAbove[j]-(c-above[j])), unit*float64(y[j]-(below[j]-c))
			right += surplus[j] + (in - down)
			out[2*j], out[2*j+1] = right, down
		}
		out[2*last], out[2*last+1] = 0, right+surplus[last]
	})
	for i := 1; i < p.Rows; i++ {
		p.fluxRow(dst, i)[2*last+1] += p.fluxRow(dst, i-1)[2*last+1]
	}
	dst[len(dst)-1] = 0
}

// Recertify brings the certificate up to date.
func (s *Solver) Recertify() { s.level.certify() }

// Potential stores the last certificate in dst, for [Problem.Bound] to check.
func (s *Solver) Potential(dst []float64) {
	s.level.crew.For(s.problem.Rows, func(_, i int) { s.level.certified(s.problem.row(dst, i), i) })
}

// Z stores the paper's z in dst, from which another method can carry on.
func (s *Solver) Z(dst []float64) {
	p, l := s.problem, s.level
	potential := make([]float64, len(p.Surplus))
	for at := range potential {
		potential[at] = float64(l.row(l.potential, at/p.Cols)[at%p.Cols])
	}
	s.Flux(dst)
	p.AddGradient(dst, s.Alpha(), potential)
}
