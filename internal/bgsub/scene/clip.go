package scene

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// A view is a canvas that is fixed to the scene and holds all that the camera
// saw, and the place of each frame on it.
type view struct {
	w, h           int
	frameW, frameH int
	toFrame        []raster.Affine
}

// span returns the pixels [x0, x1) of row y that frame i shows.
func (v view) span(i, y int) (x0, x1 int) { return v.toFrame[i].Span(y, v.w, v.frameW, v.frameH) }

// A clip is a window's frames on one canvas.
type clip struct {
	view

	frames []raster.Image
	step   int // working pixels to one of the canvas's, along each side
}

// half returns the clip at half the size.
func (c clip) half() clip {
	h := clip{c.view, make([]raster.Image, len(c.frames)), 2 * c.step}
	h.w, h.h, h.toFrame = raster.Shrunk(c.w, 2), raster.Shrunk(c.h, 2), make([]raster.Affine, len(c.frames))
	par.For(len(c.frames), func(_, i int) {
		h.frames[i] = c.frames[i].Half()
		h.toFrame[i] = raster.Affine{A: 2, D: 2}.Then(c.toFrame[i]) // a block is seen if its first pixel is
	})
	return h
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

// covers returns the cover of each frame.
func (v view) covers(objects [][]object) []raster.Mask {
	const margin = 2 // pixels that an object's blur, and the parts that were missed, reach
	hidden := make([]raster.Mask, len(objects))
	par.For(len(objects), func(_, i int) { hidden[i] = v.cover(i, objects[i], margin) })
	return hidden
}

// spaced returns at most count indices, spread evenly over [from, to).
func spaced(from, to, count int) []int {
	indices := make([]int, min(count, to-from))
	for k := range indices {
		indices[k] = from + (2*k+1)*(to-from)/(2*len(indices))
	}
	return indices
}
