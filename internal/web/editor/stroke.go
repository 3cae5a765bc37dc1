package editor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A point is x and y in pixels. The first pixel's centre is at 0.5, 0.5.
type point [2]float64

// A stroke changes the pixels whose centres it covers. page/marks.js draws its twin.
type stroke struct {
	Kind   string  `json:"kind"` // "line", of a round brush; "area", within an outline; or "invert"
	Erase  bool    `json:"erase"`
	Radius float64 `json:"radius"`
	Points []point `json:"points"`
}

// reach is beyond any place that a pointer can name, and well within an int.
const reach = 1e8

func (s stroke) check() error {
	switch {
	case s.Kind == "invert":
		return nil
	case s.Kind != "line" && s.Kind != "area":
		return fmt.Errorf("a stroke cannot be of the kind %q", s.Kind)
	case len(s.Points) == 0:
		return errors.New("the stroke has no points")
	case s.Kind == "line" && (s.Radius <= 0 || s.Radius > reach):
		return fmt.Errorf("a brush cannot have a radius of %v", s.Radius)
	case slices.ContainsFunc(s.Points, func(p point) bool { return max(math.Abs(p[0]), math.Abs(p[1])) > reach }):
		return errors.New("the stroke lies far outside the picture")
	}
	return nil
}

// A canvas is a mask to draw on.
type canvas struct {
	marked        []bool
	width, height int
}

func (c canvas) draw(s stroke) {
	switch s.Kind {
	case "invert":
		for i := range c.marked {
			c.marked[i] = !c.marked[i]
		}
	case "area":
		c.polygon(s.Points, !s.Erase)
	default:
		for i, b := range s.Points {
			c.disc(b, s.Radius, !s.Erase)
			a := s.Points[max(i-1, 0)]
			if length := math.Hypot(b[0]-a[0], b[1]-a[1]); length > 0 {
				x, y := (a[1]-b[1])*s.Radius/length, (b[0]-a[0])*s.Radius/length
				c.polygon([]point{{a[0] + x, a[1] + y}, {b[0] + x, b[1] + y}, {b[0] - x, b[1] - y}, {a[0] - x, a[1] - y}}, !s.Erase)
			}
		}
	}
}

// between returns the range of those of n pixels whose centres lie from low up to high.
func between(low, high float64, n int) (first, end int) {
	index := func(v float64) int { return min(max(int(math.Ceil(v-0.5)), 0), n) }
	return index(low), index(high)
}

func (c canvas) span(y int, left, right float64, value bool) {
	first, end := between(left, right, c.width)
	row := c.marked[y*c.width:][first:end]
	for x := range row {
		row[x] = value
	}
}

func (c canvas) disc(centre point, radius float64, value bool) {
	first, end := between(centre[1]-radius, centre[1]+radius, c.height)
	for y := first; y < end; y++ {
		dy := float64(y) + 0.5 - centre[1]
		half := math.Sqrt(max(radius*radius-dy*dy, 0))
		c.span(y, centre[0]-half, centre[0]+half, value)
	}
}

// polygon sets what the outline winds round, so one that overlaps itself leaves no gap.
func (c canvas) polygon(corners []point, value bool) {
	type crossing struct {
		x    float64
		turn int
	}
	top, bottom := math.Inf(1), math.Inf(-1)
	for _, p := range corners {
		top, bottom = min(top, p[1]), max(bottom, p[1])
	}
	var crossings []crossing
	first, end := between(top, bottom, c.height)
	for y := first; y < end; y++ {
		crossings = crossings[:0]
		level, a := float64(y)+0.5, corners[len(corners)-1]
		for _, b := range corners {
			if (a[1] <= level) != (b[1] <= level) {
				crossings = append(crossings, crossing{a[0] + (level-a[1])/(b[1]-a[1])*(b[0]-a[0]), cmp.Compare(a[1], b[1])})
			}
			a = b
		}
		slices.SortFunc(crossings, func(p, q crossing) int { return cmp.Compare(p.x, q.x) })
		winding := 0
		for i, k := range crossings {
			if winding += k.turn; winding != 0 {
				c.span(y, k.x, crossings[i+1].x, value)
			}
		}
	}
}
