package align

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	finePoints   = 1000 // at the full size: six parameters need no more
	coarsePoints = 300  // at the others, which only lead the way
	steadyShare  = 0.2  // of the points; fewer stay in place by chance during a pan
	minPoints    = 24   // with fewer the picture is too bare to be matched
	minGradient  = 2.5  // grey levels a pixel; a weaker slope is mostly noise
)

// A point is a place where the common view has an edge.
type point struct {
	x, y, value float32
	dx, dy      float32 // the gradient
	slack       float32 // the difference that a shift of about a pixel makes
}

// A level is the common view at one size, reduced to its edges.
type level struct {
	w, h   int
	points []point
}

// A template is the common view at each size of a pyramid.
type template []level

func newTemplate(levels pyramid) template {
	t := template{newLevel(levels[0], finePoints)}
	for _, p := range levels[1:] {
		t = append(t, newLevel(p, coarsePoints))
	}
	return t
}

// keepSteady drops the points that most of the frames do not show in their
// places, such as those on water. It reports whether enough are left for the
// frames to share a view.
func (t template) keepSteady(frames []pyramid, places []raster.Affine) bool {
	before := len(t[0].points)
	for k, l := range t {
		votes := make(map[point]int, len(l.points))
		for i, frame := range frames {
			down := raster.Enlarge(float64(int(1) << k))
			m := down.Then(places[i]).Then(down.Inverse())
			l.differences(frame[k], m, l.gain(frame[k], m), func(p *point, d float32) {
				if simd.Abs(d) < p.slack/2 {
					votes[*p]++
				}
			})
		}
		t[k].points = slices.DeleteFunc(l.points, func(p point) bool { return 2*votes[p] < len(frames) })
	}
	return before < minPoints || float64(len(t[0].points)) >= steadyShare*float64(before)
}

// usualMismatch returns the median mismatch of frames in their places.
func (t template) usualMismatch(frames []pyramid, places []raster.Affine) float32 {
	mismatches := make([]float32, len(frames))
	for i, frame := range frames {
		mismatches[i] = t[0].mismatch(frame[0], places[i], t[0].gain(frame[0], places[i]))
	}
	return raster.Median(mismatches)
}

// newLevel takes the steepest pixel of each cell of a grid, so that every part
// of the picture has a say, and not only the part with the most contrast.
func newLevel(p raster.Plane[float32], points float64) level {
	l := level{w: p.W, h: p.H}
	cell := int(math.Ceil(math.Sqrt(float64(p.W*p.H) / points)))
	for top := 1; top < p.H-2; top += cell {
		for left := 1; left < p.W-2; left += cell {
			var best point
			for y := top; y < min(top+cell, p.H-2); y++ {
				above, row, below := p.Row(y-1), p.Row(y), p.Row(y+1)
				for x := left; x < min(left+cell, p.W-2); x++ {
					dx, dy := (row[x+1]-row[x-1])/2, (below[x]-above[x])/2
					if slope := simd.Abs(dx) + simd.Abs(dy); slope > best.slack {
						best = point{float32(x), float32(y), row[x], dx, dy, slope}
					}
				}
			}
			if best.slack >= minGradient {
				best.slack += noise
				l.points = append(l.points, best)
			}
		}
	}
	return l
}
