// Package patch completes an image by stable matrix completion on groups of
// similar patches.
//
// A group is a matrix whose rows are a reference patch and the patches most
// like it, and it is nearly of low rank. Proximal Projection runs on all groups
// at once:
//
//	minimise    Σ |X_g less its mean row|_{w,*}
//	subject to  every X_g is cut from H x, for one image x that agrees with the
//	            known pixels.
//
// H is a mild high-pass filter. What low rank leaves unexplained in a photograph
// is smooth rather than white; H whitens it, so that the known pixels around a
// gap carry it across.
//
// The run is a series of rounds. Each matches patches in the image so far, fixes
// the weights w from their singular values, and takes a few steps.
package patch

import (
	"context"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/match"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Problem is an image with missing pixels.
type Problem struct {
	// Image has samples between about 0 and 1, and a first guess at the missing
	// pixels. It is completed in place.
	Image *lanes.Image

	// Thickness is zero at a known pixel. At a missing one it is half the width
	// of the hole there, rounded up. It lists the pixels row after row.
	Thickness []uint8

	// Eps, if positive, lets the known samples move by that much in norm.
	Eps float64
}

// A Solver keeps its largest buffers from one problem to the next. The zero
// value works.
type Solver struct{ arena arena }

// Solve completes p.Image by following the plan. Whenever it stops, the image is
// feasible.
//
// The gap is the root mean square by which an iteration moved the pixels being
// solved for. A round ends early when that is well within settings.Tol. The run
// converges when the last round has taken its steps and the gap is within Tol;
// until it is, that round repeats with ever shorter steps. settings.Alpha, if
// given, is the longest step of the plan, to which the others are scaled.
func (s *Solver) Solve(ctx context.Context, p Problem, plan Plan, settings pp.Settings) (pp.Stats, error) {
	team := par.NewTeam(par.Workers())
	defer team.Close()
	return pp.Run(ctx, newStepper(p, plan.suit(p, settings.Alpha), settings.Tol, team, &s.arena), &settings)
}

// stepper is PP on groups. Between steps, the groups cut from the filtered image
// are the projection of z.
type stepper struct {
	Problem
	model

	plan  Plan
	tol   float64
	team  *par.Team
	arena *arena
	index *match.Index

	round     Round
	rounds    int // begun so far
	stepsLeft int // in this round
	groups    *groups
	free      []bool // the pixels that this round solves for
	samples   int    // their number, times the channels
	set       projector
	moved     float64

	ones, filtered, count, sum, previous []float32
}

func newStepper(p Problem, plan Plan, tol float64, team *par.Team, arena *arena) *stepper {
	m, missing := p.Image, Thicker(p.Thickness, 0)
	return &stepper{
		Problem: p, plan: plan, model: newModel(p, missing), tol: tol, team: team, arena: arena, index: match.NewIndex(m, missing),
		ones:     m.Ones(),
		filtered: m.NewArray(), count: m.NewArray(), sum: m.NewArray(), previous: m.NewArray(),
	}
}

// settled is the share of Tol at which a round has nothing more to give.
const settled = 0.1

// Step implements [pp.Stepper].
func (s *stepper) Step() (float64, error) {
	if s.stepsLeft == 0 {
		s.beginRound()
	}
	m, region := s.Image, s.set.region()

	// z ← z + prox(2x - z) - x
	s.groups.update(s.filtered, s.sum, s.round.Alpha, s.model)

	// x ← project(z)
	region.Combine(s.previous, m.Pix, 1, 0)
	s.set.project(s.sum)
	s.filter.Apply(s.filtered, s.ones, m.Pix, m.Shape, region)

	region.Combine(s.previous, m.Pix, -1, 1)
	region.Multiply(s.previous, s.previous, s.ones) // drops the frame
	s.moved = math.Sqrt(region.Dot(s.previous, s.previous) / float64(s.samples))
	if s.stepsLeft--; s.moved <= settled*s.tol {
		s.stepsLeft = 0
	}
	if s.rounds < len(s.plan) || s.rounds == len(s.plan) && s.stepsLeft > 0 {
		return math.Inf(1), nil
	}
	return s.moved, nil
}

// beginRound poses the next problem, on groups matched in the present image.
func (s *stepper) beginRound() {
	m, last := s.Image, s.round
	s.round = s.plan.round(s.rounds)
	if s.set == nil || s.round.Scope != last.Scope {
		s.chooseFree()
	}
	s.index.Update()
	s.filter.Apply(s.filtered, s.ones, m.Pix, m.Shape, m.All())
	s.groups = newGroups(m.Shape, s.round, references(m.Shape, s.free, s.round, s.rounds), s.index, s.team, s.arena)
	s.groups.cover(s.count)
	s.set.weigh(s.count)
	s.rounds++
	s.stepsLeft = s.round.Steps
}

func (s *stepper) chooseFree() {
	s.free, s.samples = make([]bool, len(s.Thickness)), 0
	for i, t := range s.Thickness {
		if s.free[i] = s.round.Scope.holds(t) || s.Eps > 0; s.free[i] {
			s.samples += s.Image.Channels
		}
	}
	if s.Eps > 0 {
		s.set = newStable(s.Problem)
	} else {
		s.set = &exact{lanes.NewFit(s.Image, s.free, s.filter), fitTolerance}
	}
}

// Measure implements [pp.Stepper]. Before the first step there are no groups,
// and the objective is zero.
func (s *stepper) Measure() pp.Measures {
	if s.groups == nil {
		return pp.Measures{}
	}
	return pp.Measures{Objective: s.groups.objective(s.filtered), Violation: s.set.violation(), Residual: s.moved}
}
