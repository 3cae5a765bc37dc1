package scene

import (
	"context"

	"github.com/proxproj/proxproj/internal/bgsub/mincut"
	"github.com/proxproj/proxproj/internal/bgsub/track"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	partingCost = 8.0  // in evidence, of parting neighbours with no edge between them
	leastCost   = 0.5  // of parting them along the sharpest edge
	edgeScale   = 24.0 // the contrast, summed over the channels, that halves the cost

	holeShare = 0.3 // of an object's area, up to which a hole in it is filled
)

// An object is a blob on the canvas.
type object struct {
	raster.Blob

	evidence float32 // summed over its pixels
	variance float32 // of the background behind it, on average
	salient  bool    // it stands out too much to be a wave or a leaf

	colours *track.Colours // at the working size only
}

// A detector holds one goroutine's memory for finding objects.
type detector struct {
	tone

	step       int // working pixels to one of the clip's, along each side
	spreads    []spread
	frame      raster.Image
	background []float32
	mask       raster.Mask
	grid       *mincut.Graph
	scanner    *scanner // nil if the processor has no such instructions

	evidence, toRight, toBelow []int16 // the gains and costs of the cut
}

func newDetector(c clip, spreads []spread) *detector {
	plane := func() []int16 { return make([]int16, c.w*c.h, c.w*c.h+vector) }
	return &detector{
		tone: c.tone, step: c.step, spreads: spreads, background: make([]float32, 3*c.w*c.h),
		mask: raster.NewMask(c.w, c.h), grid: mincut.New(c.w, c.h), scanner: newScanner(spreads, c.w, c.h),
		evidence: plane(), toRight: plane(), toBelow: plane(),
	}
}

// detect returns the objects in each frame. If ctx ends it leaves frames out.
func detect(ctx context.Context, c clip, background lowRank, spreads []spread, sensitivity float64) [][]object {
	objects := make([][]object, len(c.frames))
	detectors := make([]*detector, par.Workers())
	par.For(len(c.frames), func(worker, i int) {
		if ctx.Err() != nil {
			return
		}
		if detectors[worker] == nil {
			detectors[worker] = newDetector(c, spreads)
		}
		d := detectors[worker]
		background.render(d.background, i, 0)
		objects[i] = d.find(c, i, background.brightness(background.weightsOf(i)), sensitivity)
	})
	dropClutter(c, objects[:c.own])
	confirm(objects[:c.own])
	return objects
}

// find returns what stands out in frame i from the detector's background, which
// has some brightness.
func (d *detector) find(c clip, i int, brightness float32, sensitivity float64) []object {
	d.frame = c.frames[i]
	dimming := simd.Sqrt(brightness) // contrast falls with the light, and noise as its root
	if gain := square(float32(sensitivity) / dimming); d.scanner != nil {
		d.scanner.scan(d, gain)
	} else {
		d.scanPlainly(gain)
	}
	for y := range c.h { // what the frame does not show is background
		x0, x1 := c.span(i, y)
		for _, unseen := range [][]int16{d.evidence[y*c.w:][:x0], d.evidence[y*c.w:][x1:c.w]} {
			for x := range unseen {
				unseen[x] = -unit * maxCounterEvidence
			}
		}
	}
	return d.cut()
}

// scanPlainly sets each pixel's evidence, and its costs.
func (d *detector) scanPlainly(gain float32) {
	w, h := d.frame.W, d.frame.H
	for y := range h {
		for x := range w {
			p, near := y*w+x, around(x, y, 1, w, h)
			d.evidence[p], d.toRight[p], d.toBelow[p] = d.weigh(x, y, gain), d.cost(p, near[1]), d.cost(p, near[3])
		}
	}
}

// cut returns the regions whose evidence pays for their outline.
func (d *detector) cut() []object {
	d.grid.Split(d.mask.Pix, d.evidence, d.toRight, d.toBelow)
	var objects []object
	for _, b := range d.mask.FillHoles(holeShare) {
		if d.onlyLight(b) {
			continue
		}
		o := d.appraise(b)
		if d.step == 1 {
			o.colours = coloursOf(b, d.frame)
		}
		objects = append(objects, o)
	}
	return objects
}

func coloursOf(b raster.Blob, frame raster.Image) *track.Colours {
	colours := new(track.Colours)
	for p := range b.Pixels(frame.W) {
		colours.Add(frame.Pix[3*p], frame.Pix[3*p+1], frame.Pix[3*p+2])
	}
	return colours
}

// cost is that of parting two neighbours. It is low along an edge that the frame
// has and the background has not.
func (d *detector) cost(p, q int) int16 {
	scale := unit / float32(d.step) // halving a picture halves an outline, and quarters its area
	half := square(edgeScale * d.level)
	edge := colourAt(d.frame.Pix, p).minus(colourAt(d.frame.Pix, q))
	novel := edge.minus(colourAt(d.background, p).minus(colourAt(d.background, q)))
	contrast := min(int32(edge.size()), int32(novel.size()))
	return int16(scale * (leastCost + partingCost*half/(half+float32(contrast*contrast))))
}
