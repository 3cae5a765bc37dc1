package align

import (
	"math"

	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

const (
	maxPoints   = 1000 // on a level: the six parameters need no more
	minPoints   = 24   // with fewer the picture is too bare to be matched
	minGradient = 1.5  // grey levels a pixel; a weaker slope is mostly noise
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

func newTemplate(view raster.Plane) template {
	var t template
	for _, p := range newPyramid(view) {
		t = append(t, newLevel(p))
	}
	return t
}

// newLevel takes the steepest pixel of each cell of a grid, so that every part
// of the picture has a say, and not only the part with the most contrast.
func newLevel(p raster.Plane) level {
	l := level{w: p.W, h: p.H}
	cell := int(math.Ceil(math.Sqrt(float64(p.W*p.H) / maxPoints)))
	for top := 1; top < p.H-2; top += cell {
		for left := 1; left < p.W-2; left += cell {
			var best point
			for y := top; y < min(top+cell, p.H-2); y++ {
				above, row, below := p.Row(y-1), p.Row(y), p.Row(y+1)
				for x := left; x < min(left+cell, p.W-2); x++ {
					dx, dy := (row[x+1]-row[x-1])/2, (below[x]-above[x])/2
					if slope := abs(dx) + abs(dy); slope > best.slack {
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
