package patch

import (
	"image"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/match"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/pp"
)

// An ablation takes one part of the method out of a run, before its first step.
// The run must then end further from the truth. If the part is lost, the two tie.
type ablation func(s *stepper)

// leastGain, in decibels, is well above what rounding can change.
const leastGain = 0.1

// distance returns how far from the truth the run ends.
func (c trial) distance(t *testing.T, change ablation) float64 {
	t.Helper()
	p, truth := c.pose()
	plan := Default.Plan()
	if c.noise > 0 {
		plan = Default.StablePlan(c.noise)
	}
	team, settings := par.NewTeam(par.Workers()), pp.Settings{Tol: 2e-3}
	defer team.Close()
	s := newStepper(p, plan.suit(p, 0), settings.Tol, team, &arena{})
	change(s)
	if _, err := pp.Run(t.Context(), s, &settings); err != nil {
		t.Fatal(err)
	}
	return floats.Distance(samplesOf(p.Image), truth, 2)
}

// model returns the model that the trial's damage gets.
func (c trial) model() model {
	p, _ := c.pose()
	return newModel(p, Thicker(p.Thickness, 0))
}

// eachRound returns the ablation that changes every round, given the last.
func eachRound(change func(r *Round, last Round)) ablation {
	return func(s *stepper) {
		for i := range s.plan {
			change(&s.plan[i], s.plan[len(s.plan)-1])
		}
	}
}

func (c trial) ablate(t *testing.T, parts map[string]ablation) {
	whole := c.distance(t, func(*stepper) {})
	for part, without := range parts {
		t.Run(part, func(t *testing.T) {
			gain := 20 * math.Log10(c.distance(t, without)/whole)
			if t.Logf("it gains %.2f dB", gain); !(gain >= leastGain) {
				t.Errorf("that is less than %v dB", leastGain)
			}
		})
	}
}

func TestEachPartHelpsOnScratches(t *testing.T) {
	trial{picture: facade(), gone: scratches}.ablate(t, map[string]ablation{
		"the high-pass filter":    func(s *stepper) { s.filter = lanes.Filter{} },
		"favouring large values":  func(s *stepper) { s.favour = 0 },
		"distrusting the guess":   eachRound(func(r *Round, _ Round) { r.Trust = 1 }),
		"preferring known pixels": eachRound(func(r *Round, _ Round) { r.Penalty = 0 }),
	})
}

func TestEachPartHelpsOnHoles(t *testing.T) {
	c := trial{picture: facade(), gone: blocks}
	c.ablate(t, map[string]ablation{
		"the holes' rounds": func(s *stepper) {
			s.plan = slices.DeleteFunc(s.plan, func(r Round) bool { return r.Scope == Holes })
		},
		"matching in the image so far": func(s *stepper) {
			first, _ := c.pose()
			s.index = match.NewIndex(first.Image, Thicker(first.Thickness, 0))
		},
		"large patches first":     eachRound(func(r *Round, last Round) { r.Side, r.Stride = last.Side, last.Stride }),
		"long steps first":        eachRound(func(r *Round, last Round) { r.Alpha = last.Alpha }),
		"searching widely":        eachRound(func(r *Round, _ Round) { r.Radius = 3 }),
		"distrusting the guess":   eachRound(func(r *Round, _ Round) { r.Trust = 1 }),
		"preferring known pixels": eachRound(func(r *Round, _ Round) { r.Penalty = 0 }),
	})
}

func TestEachPartHelpsWhenMostPixelsAreMissing(t *testing.T) {
	trial{picture: facade(), gone: scattered}.ablate(t, map[string]ablation{
		"the high-pass filter": func(s *stepper) { s.filter = lanes.Filter{} },
	})
	picture := deadLeaves()
	light := trial{picture: picture, gone: scratches}.model()
	trial{picture: picture, gone: scattered}.ablate(t, map[string]ablation{
		"less filtering than for scratches": func(s *stepper) { s.filter = light.filter },
		"less favour than for scratches":    func(s *stepper) { s.favour = light.favour },
		"small patches last": func(s *stepper) {
			for i := range s.plan {
				s.plan[i].Side, s.plan[i].Stride = s.plan[0].Side, s.plan[0].Stride
			}
		},
	})
}

func TestEachPartHelpsOnNoise(t *testing.T) {
	trial{picture: facade(), gone: none, noise: 15 * level}.ablate(t, map[string]ablation{
		"favouring large values": func(s *stepper) { s.favour = 0 },
		"weights from the noise": func(s *stepper) { s.noise = 0 },
	})
}

func TestTheReferencePatchesMoveFromRoundToRound(t *testing.T) {
	p, _ := waves(lanes.Shape{Width: 64, Height: 64, Channels: 1}, 0.5, 0)
	round, team := Round{Side: 8, Stride: 5, Members: lanes.RowUnit, Radius: 2}, par.NewTeam(1)
	defer team.Close()
	s, places := newStepper(p, Plan{round, round}, 0, team, &arena{}), map[image.Point]bool{}
	var references int
	for range 2 {
		s.beginRound()
		for _, b := range s.groups.batches {
			for group := range slices.Chunk(b.members, round.Members) {
				places[group[0]] = true
				references++
			}
		}
	}
	if 4*len(places) < 3*references {
		t.Errorf("%d references lie in only %d places", references, len(places))
	}
}
