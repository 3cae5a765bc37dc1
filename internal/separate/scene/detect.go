package scene

import (
	"math"

	"github.com/proxproj/proxproj/internal/par"
	"github.com/proxproj/proxproj/internal/separate/scene/mincut"
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

const (
	partingCost = 2.0  // of two neighbours with no edge between them, in evidence
	leastCost   = 0.25 // of two neighbours across the sharpest edge
	edgeScale   = 30.0 // the contrast, summed over channels, that halves the cost

	closing       = 1.0
	holeShare     = 0.1 // of its object's area, up to which a hole is filled
	leastEvidence = 20.0
	mostLikeness  = 0.7
	outlineRatio  = 0.0

	coverMargin = 1.0 // pixels around an object that its blur and shadow reach
	firstRounds = 1.0
	coarseCost  = 0.5
	firstSens   = 1.0
)

// An object is a blob on the canvas, with the sum of the evidence for it.
type object struct {
	raster.Blob

	evidence float32
}

// A detector holds one goroutine's memory for finding objects.
type detector struct {
	scale      float32
	frame      raster.Image
	background []float32
	evidence   []int16
	mask       raster.Mask
	grid       *mincut.Grid
}

// detect returns the objects in each frame.
func detect(c clip, background lowRank, s spread, sensitivity float64, scale float32) [][]object {
	objects := make([][]object, len(c.frames))
	detectors := make([]*detector, par.Workers())
	par.For(len(c.frames), func(worker, i int) {
		if detectors[worker] == nil {
			detectors[worker] = &detector{scale: scale,
				background: make([]float32, 3*c.w*c.h), evidence: make([]int16, c.w*c.h),
				mask: raster.NewMask(c.w, c.h), grid: mincut.New(c.w, c.h),
			}
		}
		d := detectors[worker]
		d.frame = c.frames[i]
		background.render(d.background, i, 0)
		for y := range c.h {
			x0, x1 := c.span(i, y)
			row := d.evidence[y*c.w:][:c.w]
			clear(row) // what the frame does not show counts neither way
			p := y*c.w + x0
			weigh(row[x0:x1], d.frame.Pix[3*p:], d.background[3*p:], s[p:], float32(sensitivity))
			for x := range x0 {
				row[x] = -unit
			}
			for x := x1; x < c.w; x++ {
				row[x] = -unit
			}
		}
		objects[i] = d.cut()
	})
	return objects
}

// cut returns the regions whose evidence pays for their outline.
func (d *detector) cut() []object {
	d.grid.Split(d.mask.Pix, d.evidence, d.costs)
	if closing > 0 {
		d.mask.Close(int(closing))
	}
	blobs := d.mask.Blobs()
	for _, hole := range d.mask.Holes() {
		for _, b := range blobs {
			if hole.Bounds.In(b.Bounds) && float32(hole.Area) <= holeShare*float32(b.Area) {
				d.mask.Paint(hole.Runs, 1)
			}
		}
	}
	var objects []object
	for _, b := range d.mask.Blobs() {
		sum := 0
		for p := range b.Pixels(d.mask.W) {
			sum += int(d.evidence[p])
		}
		var inFrame, inBackground float32
		for in, out := range d.mask.Outline(b) {
			inFrame += float32(distance(d.frame.Pix[3*in:], d.frame.Pix[3*out:]))
			for c := range 3 {
				inBackground += abs(d.background[3*in+c] - d.background[3*out+c])
			}
		}
		if o := (object{b, float32(sum) / unit}); o.evidence >= leastEvidence*d.scale*d.scale && inFrame >= outlineRatio*inBackground && d.likeness(b) < mostLikeness {
			objects = append(objects, o)
		}
	}
	return objects
}

// likeness is the correlation of the frame's edges with the background's, in
// and around a blob. A change of light leaves it high.
func (d *detector) likeness(b raster.Blob) float32 {
	w, h := d.mask.W, d.mask.H
	var both, frame, background float32
	for _, r := range b.Runs {
		y := int(r.Y)
		for x := int(r.X0); x < int(r.X1); x++ {
			for _, pair := range [2][2]int{{y*w + max(x-1, 0), y*w + min(x+1, w-1)}, {max(y-1, 0)*w + x, min(y+1, h-1)*w + x}} {
				p, q := 3*pair[0]+1, 3*pair[1]+1
				f, g := float32(int(d.frame.Pix[p])-int(d.frame.Pix[q])), d.background[p]-d.background[q]
				both, frame, background = both+f*g, frame+f*f, background+g*g
			}
		}
	}
	return both / (sqrt(frame*background) + 1)
}

// costs makes it cheap to cut along an edge that the frame has and the
// background has not.
func (d *detector) costs(x, y int, dst *[8]int16) {
	w, h := d.mask.W, d.mask.H
	at := 3 * (y*w + x)
	p, b := d.frame.Pix[at:at+3], d.background[at:at+3]
	for k, step := range &mincut.Steps {
		if uint(x+step[0]) >= uint(w) || uint(y+step[1]) >= uint(h) {
			dst[k] = 0
			continue
		}
		to := at + 3*(step[1]*w+step[0])
		q, c := d.frame.Pix[to:to+3], d.background[to:to+3]
		e0, e1, e2 := float32(int(p[0])-int(q[0])), float32(int(p[1])-int(q[1])), float32(int(p[2])-int(q[2]))
		edge := min(abs(e0)+abs(e1)+abs(e2), abs(e0-(b[0]-c[0]))+abs(e1-(b[1]-c[1]))+abs(e2-(b[2]-c[2]))) / edgeScale
		cost := unit * d.scale * (leastCost + partingCost/(1+edge*edge))
		if k >= 4 {
			cost *= math.Sqrt2 / 2
		}
		dst[k] = int16(cost)
	}
}

// cover returns where frame i does not show the background: on its objects,
// within margin of them, and beyond its edges.
func (v view) cover(i int, objects []object, margin int) raster.Mask {
	m := raster.NewMask(v.w, v.h)
	for _, o := range objects {
		m.Paint(o.Runs, 1)
	}
	m.Dilate(margin)
	for y := range v.h {
		x0, x1 := v.span(i, y)
		m.Paint([]raster.Run{{Y: int32(y), X1: int32(x0)}, {Y: int32(y), X0: int32(x1), X1: int32(v.w)}}, 1)
	}
	return m
}

// cover returns, for each frame, where it does not show the background.
func cover(c clip, objects [][]object) []raster.Mask {
	hidden := make([]raster.Mask, len(objects))
	par.For(len(objects), func(_, i int) { hidden[i] = c.cover(i, objects[i], int(coverMargin)) })
	return hidden
}

// firstObjects finds what hides the background before the solve.
func firstObjects(c clip, background lowRank) []raster.Mask {
	hidden := cover(c, make([][]object, len(c.frames)))
	for range int(firstRounds) {
		hidden = cover(c, detect(c, background, measureSpread(c, background, hidden, quietShare), float64(firstSens), coarseCost))
	}
	return hidden
}
