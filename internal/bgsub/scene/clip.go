package scene

import (
	"image"
	"iter"
	"math"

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

// blockSide returns the side of the blocks in which a picture is compared with
// another: a sixteenth of its own.
func blockSide(w, h int) int { return max(int(math.Sqrt(float64(w*h))/16+0.5), 4) }

// blocks yields those that frame i shows.
func (v view) blocks(i int) iter.Seq[image.Rectangle] {
	return func(yield func(image.Rectangle) bool) {
		side := blockSide(v.w, v.h)
		for y := 0; y < v.h; y += side {
			x0, x1 := v.span(i, y)
			for x := x0; x < x1; x += side {
				if !yield(image.Rect(x, y, min(x+side, x1), min(y+side, v.h))) {
					return
				}
			}
		}
	}
}

// A clip is a shot's frames on one canvas.
type clip struct {
	view
	tone

	frames []raster.Image
	own    int // of the frames are the window's, in order; the rest are from its surroundings
	step   int // working pixels to one of the canvas's, along each side

	// fixedContrast makes an object of all that has strongContrast.
	fixedContrast bool
}

// shrunk returns the clip at its size over step, which is a power of two.
func (c clip) shrunk(step int) clip {
	s := c
	s.frames, s.step = make([]raster.Image, len(c.frames)), step
	s.w, s.h, s.toFrame = raster.Shrunk(c.w, step), raster.Shrunk(c.h, step), make([]raster.Affine, len(c.frames))
	par.For(len(c.frames), func(_, i int) {
		s.frames[i] = halved(c.frames[i], step)
		s.toFrame[i] = raster.Affine{A: float64(step), D: float64(step)}.Then(c.toFrame[i]) // a block is seen if its first pixel is
	})
	return s
}

// margin is the pixels of the solve that an object's blur, and the parts of it
// that were missed, reach.
const margin = 2

// cover returns where frame i does not show the background: on its objects,
// within a distance of them, and beyond its edges.
func (v view) cover(i int, objects []object, distance int) raster.Mask {
	m := raster.NewMask(v.w, v.h)
	for _, o := range objects {
		m.Paint(o.Runs, 1)
	}
	m.Dilate(distance)
	for y := range v.h {
		x0, x1 := v.span(i, y)
		m.Paint([]raster.Run{{Y: int32(y), X1: int32(x0)}, {Y: int32(y), X0: int32(x1), X1: int32(v.w)}}, 1)
	}
	return m
}

// covers returns the cover of each frame.
func (v view) covers(objects [][]object) []raster.Mask {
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

// halved shrinks a picture by a power of two.
func halved(m raster.Image, step int) raster.Image {
	for ; step > 1; step /= 2 {
		m = m.Half()
	}
	return m
}
