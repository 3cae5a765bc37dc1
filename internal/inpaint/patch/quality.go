package patch

import (
	"cmp"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
)

// A Quality trades time for accuracy.
type Quality string

// The qualities.
const (
	Fast    Quality = "fast"
	Default Quality = "default"
	Best    Quality = "best"
)

const (
	// Wide is the thickness beyond which the first patches cannot span a hole, so
	// that it needs a guess from a smaller picture.
	Wide = 10

	// level is one step of an 8-bit sample.
	level = 1.0 / 255
)

// An effort is what a quality spends. Accuracy changes slowly with each figure.
type effort struct {
	rounds, steps int     // matchings of groups, and iterations after each
	members       int     // of a group, in the last round
	overlap       float64 // a patch's side over the stride
	radius        int     // of the search, in pixels
}

// On photographs Fast loses about 0.5 dB to Default, and Best gains under 0.1 dB
// for four times the work.
var efforts = map[Quality]effort{
	Fast:    {rounds: 3, steps: 4, members: 16, overlap: 1.3, radius: 8},
	Default: {rounds: 6, steps: 6, members: 32, overlap: 1.6, radius: 16},
	Best:    {rounds: 10, steps: 8, members: 48, overlap: 2, radius: 24},
}

// A schedule takes the patches' side and the step from a first value to a last.
// Large patches and long steps find the structure, and then small patches and
// short steps the detail.
type schedule struct {
	scope          Scope
	side, alpha    span
	trust, penalty float64 // see match.NewQuery
}

// A span goes from its first value to its last in equal ratios.
type span struct{ first, last float64 }

func (s span) at(share float64) float64 { return s.first * math.Pow(s.last/s.first, share) }

var (
	holeSchedule = schedule{
		scope: Holes,
		side:  span{first: 28, last: 13},                 // from more than 2 Wide, so that a patch reaches both rims
		alpha: span{first: 90 * level, last: 30 * level}, // a hole's guess can be off by the contrast of an edge
		trust: 0.3, penalty: 0.5,                         // far from known pixels, a guess says little
	}
	gapSchedule = schedule{
		side:  span{first: 18, last: 6},                   // from twice the widest gap to the size of fine detail
		alpha: span{first: 20 * level, last: 1.5 * level}, // from a smooth fill's error to about the rounding of a sample
		trust: 0.4, penalty: 0.3,                          // beside known pixels, a guess says more
	}

	// memberShare keeps the early groups small: a large patch has few good matches.
	memberShare = span{first: 0.5, last: 1}

	// stableSide is small from the start, since the structure is there already.
	stableSide = span{first: 8, last: 6}
)

const (
	// Holes have few groups, so these can overlap more and search further by the
	// factor holeReach, with that factor fewer members.
	holeReach = 1.5

	// stableStep is the stable form's first step as a share of the noise, and its
	// last as a share of its first.
	stableStep = 0.25

	// leastStableStep bounds the first from below, or it would pass for convergence.
	leastStableStep = 2 * level
)

// Plan returns the rounds that fill missing pixels: first the holes, then the
// gaps, and then both.
func (q Quality) Plan() Plan {
	e := q.effort()
	dense := e
	dense.overlap, dense.radius, dense.members = holeReach*e.overlap, int(holeReach*float64(e.radius)), int(float64(e.members)/holeReach)
	gaps := e.plan(gapSchedule)
	for i := range len(gaps) / 2 {
		gaps[i].Scope = Gaps // the holes are past this stage
	}
	return append(dense.plan(holeSchedule), gaps...)
}

// StablePlan returns the rounds that remove noise of the given standard deviation.
func (q Quality) StablePlan(sigma float64) Plan {
	e := q.effort()
	e.rounds = (e.rounds + 1) / 2 // the half with large patches is not needed
	alpha := max(stableStep*sigma, leastStableStep)
	return e.plan(schedule{side: stableSide, alpha: span{alpha, stableStep * alpha}, trust: 1})
}

func (q Quality) effort() effort { return cmp.Or(efforts[q], efforts[Default]) }

func (e effort) plan(s schedule) Plan {
	plan := make(Plan, e.rounds)
	for i := range plan {
		progress := float64(i) / float64(e.rounds-1)
		side := math.Round(s.side.at(progress))
		plan[i] = Round{
			Scope: s.scope, Side: int(side), Stride: int(math.Round(side / e.overlap)),
			Members: lanes.RowUnit * int(math.Round(memberShare.at(progress)*float64(e.members)/lanes.RowUnit)),
			Radius:  e.radius, Trust: s.trust, Penalty: s.penalty, Steps: e.steps, Alpha: s.alpha.at(progress),
		}
	}
	return plan
}
