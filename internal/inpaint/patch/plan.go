package patch

import (
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
)

// A Scope says which of the missing pixels a round solves for.
type Scope uint8

// The scopes.
const (
	Everything Scope = iota
	Holes            // more than 2 x thick pixels across
	Gaps             // the rest
)

// thick is the thickness beyond which the last, smallest patches fit inside a hole
// with room to spare, and so cannot fill it.
const thick = 4

func (s Scope) holds(thickness uint8) bool {
	return thickness > 0 && (s == Everything || (s == Holes) == (thickness > thick))
}

// A Round is one matching of groups, and the steps taken with them.
type Round struct {
	Scope Scope

	Side    int // of a patch
	Stride  int // between reference patches; at most Side
	Members int // of a group; a multiple of lanes.RowUnit

	Radius         int     // see [match.NewQuery]
	Trust, Penalty float64 // likewise

	Steps int
	Alpha float64 // in units of a sample
}

// size returns the size of a patch, which a narrow image limits.
func (r Round) size(s lanes.Shape) image.Point {
	return image.Pt(min(r.Side, s.Width), min(r.Side, s.Height))
}

// A Plan is a series of rounds, the last of which solves for every missing pixel.
type Plan []Round

// Layout returns the rounds with large patches alone, for every missing pixel.
// They find a hole's structure, and leave out its detail.
func (plan Plan) Layout() (layout Plan) {
	for _, r := range plan {
		if r.Scope == Holes {
			r.Scope = Everything
			layout = append(layout, r)
		}
	}
	return layout
}

// suit drops the rounds that have nothing to solve in p. If alpha is not zero,
// it scales the steps so that alpha is the longest.
func (plan Plan) suit(p Problem, alpha float64) Plan {
	plan = slices.DeleteFunc(slices.Clone(plan), func(r Round) bool {
		return r.Scope != Everything && !slices.ContainsFunc(p.Thickness, r.Scope.holds)
	})
	if alpha > 0 {
		var longest float64
		for _, r := range plan {
			longest = max(longest, r.Alpha)
		}
		for i := range plan {
			plan[i].Alpha *= alpha / longest
		}
	}
	return plan
}

// round returns round i. Past the plan's end, the last repeats with the step
// halved each time, so that the image is sure to settle.
func (plan Plan) round(i int) Round {
	last := len(plan) - 1
	r := plan[min(i, last)]
	r.Alpha = math.Ldexp(r.Alpha, -max(i-last, 0))
	return r
}

// Steps returns the most iterations that the plan asks for where no hole is thick.
func (plan Plan) Steps() (n int) {
	for _, r := range plan {
		if r.Scope != Holes {
			n += r.Steps
		}
	}
	return n
}

// Density returns how many values the groups of the largest round hold for each
// sample of an image that is damaged all over.
func (plan Plan) Density() (most float64) {
	for _, r := range plan {
		most = max(most, float64(r.Members*r.Side*r.Side)/float64(r.Stride*r.Stride))
	}
	return most
}
