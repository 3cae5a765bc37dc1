package patch

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/fill/vec"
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

	// thick is the thickness beyond which a hole gets rounds of its own first.
	thick = 4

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
		return effort{rounds: 8, steps: 8, members: 48, overlap: 2, radius: 24}
	}
	return effort{rounds: 5, steps: 6, members: 32, overlap: 1.6, radius: 16}
}

// Plan returns the rounds that fill holes. Large patches and long steps find the
// structure, and then small patches and short steps the detail.
func (q Quality) Plan() Plan {
	e := q.effort()
	holes := e // few groups cover them, so these can be dense and search far
	holes.overlap, holes.radius = 1.5*e.overlap, 3*e.radius/2
	holes.members = 2 * e.members / 3
	return slices.Concat(
		holes.sweep(Round{Thickness: thick, Side: 30, Alpha: 90 * level, Trust: 0.3, Penalty: 0.3}, 12, 15*level),
		e.sweep(Round{Side: 18, Alpha: 20 * level, Trust: 0.4, Penalty: 0.3}, 6, 2*level))
}

// StablePlan returns the rounds that remove noise of the given standard deviation.
func (q Quality) StablePlan(sigma float64) Plan {
	e := q.effort()
	e.rounds = (e.rounds + 1) / 2
	return e.sweep(Round{Side: 8, Alpha: sigma, Trust: 1}, 6, sigma/4)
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
		r.Members = vec.RowUnit * int(math.Round(between(0.5, 1)*float64(e.members)/vec.RowUnit))
		plan[i] = r
	}
	return plan
}
