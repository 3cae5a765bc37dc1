package patch

import (
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/fill/field"
	"github.com/proxproj/proxproj/internal/fill/match"
)

// A Round is one matching of groups, and the steps taken with them.
type Round struct {
	Thickness uint8 // only the missing pixels thicker than this are solved for

	Side    int // of a patch
	Stride  int // between reference patches; at most Side
	Members int // of a group; a multiple of vec.RowUnit

	Radius         int     // see [match.NewQuery]
	Trust, Penalty float64 // likewise

	Steps int
	Alpha float64 // in units of a sample
}

// size returns the size of a patch, which a narrow image limits.
func (r Round) size(s field.Shape) image.Point {
	return image.Pt(min(r.Side, s.Width), min(r.Side, s.Height))
}

// A Plan is a series of rounds, the last of which solves for every missing pixel.
type Plan []Round

// suit drops the rounds that have nothing to solve in p. If alpha is not zero,
// it scales the steps so that alpha is the longest.
func (plan Plan) suit(p Problem, alpha float64) Plan {
	thickest := max(slices.Max(p.Thickness), 1)
	plan = slices.DeleteFunc(slices.Clone(plan), func(r Round) bool { return r.Thickness >= thickest })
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

// The filter's strength falls from strongest by fading times the missing share.
const strongest, fading = 0.55, 0.42

// whitening returns the filter H for a problem. It is weaker where more of the
// damaged area is missing, since the finest detail there is mostly guessed.
// Noise is white already, so the stable form takes none.
func whitening(p Problem, missing []bool) field.Filter {
	const cell = 8 // the damaged area is counted in squares of about a patch
	if p.Eps > 0 {
		return field.Filter{}
	}
	m, counter := p.Image, match.NewCounter(missing, p.Image.Width)
	var count, area int
	for y := 0; y < m.Height; y += cell {
		for x := 0; x < m.Width; x += cell {
			size := image.Pt(min(cell, m.Width-x), min(cell, m.Height-y))
			if n := counter.In(image.Pt(x, y), size); n > 0 {
				count, area = count+n, area+size.X*size.Y
			}
		}
	}
	return field.HighPass(float32(strongest - fading*float64(count)/float64(max(area, 1))))
}

// Steps returns the most iterations that the plan asks for where no hole is thick.
func (plan Plan) Steps() (n int) {
	for _, r := range plan {
		if r.Thickness == 0 {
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
