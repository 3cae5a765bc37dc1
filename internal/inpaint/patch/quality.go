package patch

import (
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
	rounds, steps int
	members       int     // in the last round; the first has half as many
	overlap       float64 // a patch's side over the stride
	radius        int
}

func (q Quality) effort() effort {
	switch q {
	case Fast:
		return effort{rounds: 3, steps: 4, members: 16, overlap: 1.3, radius: 8}
	case Best:
		return effort{rounds: 10, steps: 8, members: 48, overlap: 2, radius: 24}
	}
	return effort{rounds: 6, steps: 6, members: 32, overlap: 1.6, radius: 16}
}

// Plan returns the rounds that fill holes. Large patches and long steps find the
// structure, and then small patches and short steps the detail.
func (q Quality) Plan() Plan {
	e := q.effort()
	dense := e // holes have few groups, so these can overlap more and search further
	dense.overlap, dense.radius, dense.members = 1.5*e.overlap, 3*e.radius/2, 2*e.members/3
	holes := dense.sweep(Round{Scope: Holes, Side: 28, Alpha: 90 * level, Trust: 0.3, Penalty: 0.5}, 13, 30*level)
	gaps := e.sweep(Round{Side: 18, Alpha: 20 * level, Trust: 0.4, Penalty: 0.3}, 6, 1.5*level)
	for i := range len(gaps) / 2 {
		gaps[i].Scope = Gaps // the holes are past this stage
	}
	return append(holes, gaps...)
}

// StablePlan returns the rounds that remove noise of the given standard deviation.
func (q Quality) StablePlan(sigma float64) Plan {
	e := q.effort()
	e.rounds = (e.rounds + 1) / 2
	alpha := max(sigma/4, 2*level) // a shorter step would pass for convergence
	return e.sweep(Round{Side: 8, Alpha: alpha, Trust: 1}, 6, alpha/4)
}

// sweep returns rounds that go from the first to the given side and step, in
// equal ratios.
func (e effort) sweep(first Round, side int, alpha float64) Plan {
	plan := make(Plan, e.rounds)
	for i := range plan {
		between := func(a, b float64) float64 { return a * math.Pow(b/a, float64(i)/float64(e.rounds-1)) }
		r := first
		r.Steps, r.Radius, r.Alpha = e.steps, e.radius, between(first.Alpha, alpha)
		r.Side = int(math.Round(between(float64(first.Side), float64(side))))
		r.Stride = int(math.Round(float64(r.Side) / e.overlap))
		r.Members = lanes.RowUnit * int(math.Round(between(0.5, 1)*float64(e.members)/lanes.RowUnit))
		plan[i] = r
	}
	return plan
}
