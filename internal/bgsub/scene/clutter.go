package scene

import (
	"image"

	"github.com/proxproj/proxproj/internal/raster"
)

const (
	restless = 30.0 // the variance of a background that is never at rest

	clutterPeriods = stretches / 2 // parts of the window, in half of which clutter must recur
	clutterRate    = 1.5           // blobs a frame; the pieces of real objects are fewer
	clutterMargin  = 3.0           // times the clutter's evidence that an object needs
)

// dropClutter removes glints, spray and swinging branches. They are too rare at
// any one pixel to widen its spread, and as bright as any object. What gives
// them away is that they come and go all the time, in a place that is never at
// rest. An object there must last, or be several times as strong as they are.
func dropClutter(c clip, objects [][]object) {
	side := 2 * blockSide(c.w, c.h) // of a cell of the clutter map
	columns, rows := raster.Shrunk(c.w, side), raster.Shrunk(c.h, side)
	cellOf := func(o object) image.Point { return o.Bounds.Min.Add(o.Bounds.Max).Div(2 * side) }

	lives, brief := lifetimes(objects), min(2*moment, len(objects)/clutterPeriods)
	cells := make([]clutter, columns*rows)
	for i := range objects {
		for k, o := range objects[i] {
			if o.variance < restless || lives[i][k] > brief {
				continue
			}
			at, period := cellOf(o), i*clutterPeriods/len(objects)
			for y := max(at.Y-1, 0); y < min(at.Y+2, rows); y++ {
				for x := max(at.X-1, 0); x < min(at.X+2, columns); x++ {
					cell := &cells[y*columns+x]
					cell.count[period]++
					cell.strongest[period] = max(cell.strongest[period], o.evidence)
				}
			}
		}
	}
	for i, found := range objects {
		objects[i] = nil
		for k, o := range found {
			at := cellOf(o)
			if o.variance < restless/2 || lives[i][k] > 2*brief || o.evidence >= cells[at.Y*columns+at.X].bar(len(objects)) {
				objects[i] = append(objects[i], o)
			}
		}
	}
}

// clutter describes the fleeting blobs in and around a cell, in each period.
type clutter struct {
	count     [clutterPeriods]int
	strongest [clutterPeriods]float32
}

// bar returns the evidence that an object needs there.
func (c clutter) bar(frames int) float32 {
	if float32(raster.Median(c.count[:])*clutterPeriods) < clutterRate*float32(frames) {
		return 0
	}
	return clutterMargin * raster.Median(c.strongest[:])
}

// lifetimes returns, for each object, the number of frames in the longest chain
// of objects with much the same bounds that passes through it.
func lifetimes(objects [][]object) [][]int {
	chains := func(first, step int) [][]int {
		lengths := make([][]int, len(objects))
		for i := first; i >= 0 && i < len(objects); i += step {
			lengths[i] = make([]int, len(objects[i]))
			for k := 0; i != first && k < len(objects[i]); k++ {
				for j, p := range objects[i-step] {
					if alike(objects[i][k].Bounds, p.Bounds) {
						lengths[i][k] = max(lengths[i][k], lengths[i-step][j]+1)
					}
				}
			}
		}
		return lengths
	}
	lives := chains(0, 1)
	for i, later := range chains(len(objects)-1, -1) {
		for k, length := range later {
			lives[i][k] += 1 + length
		}
	}
	return lives
}

// alike reports whether two rectangles share a third of the larger one.
func alike(a, b image.Rectangle) bool {
	area := func(r image.Rectangle) int { return r.Dx() * r.Dy() }
	return a.Overlaps(b) && 3*area(a.Intersect(b)) >= max(area(a), area(b))
}
