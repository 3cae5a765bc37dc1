package scene

import (
	"image"

	"github.com/proxproj/proxproj/internal/par"
	"github.com/proxproj/proxproj/internal/separate/scene/align"
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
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
}

// steady puts the frames on one canvas. It reports panning if too many of them
// do not show the same view.
func steady(frames []*Frame) (c clip, panning bool) {
	images := make([]raster.Image, len(frames))
	for i, f := range frames {
		images[i] = f.image
	}
	motions := align.Estimate(images)

	whole := image.Rect(0, 0, images[0].W, images[0].H)
	canvas, lost := whole, 0
	for _, m := range motions {
		canvas = canvas.Union(m.Map.Inverse().Bounds(whole))
		if m.Lost {
			lost++
		}
	}
	c.view = view{canvas.Dx(), canvas.Dy(), whole.Dx(), whole.Dy(), make([]raster.Affine, len(frames))}
	c.frames = images
	par.For(len(frames), func(_, i int) {
		c.toFrame[i] = raster.Shift(float64(canvas.Min.X), float64(canvas.Min.Y)).Then(motions[i].Map)
		if canvas != whole || c.toFrame[i] != raster.Shift(0, 0) {
			c.frames[i] = raster.NewImage(c.w, c.h)
			raster.Warp(c.frames[i], frames[i].image, c.toFrame[i])
		}
	})
	return c, 4*lost > len(frames)
}

// half returns the clip at half the size.
func (c clip) half() clip {
	h := clip{c.view, make([]raster.Image, len(c.frames))}
	h.w, h.h, h.toFrame = raster.Shrunk(c.w, 2), raster.Shrunk(c.h, 2), make([]raster.Affine, len(c.frames))
	par.For(len(c.frames), func(_, i int) {
		h.frames[i] = c.frames[i].Half()
		h.toFrame[i] = raster.Affine{A: 2, D: 2}.Then(c.toFrame[i]) // a block is seen if its first pixel is
	})
	return h
}

// spaced returns at most count indices, spread evenly over [from, to).
func spaced(from, to, count int) []int {
	indices := make([]int, min(count, to-from))
	for k := range indices {
		indices[k] = from + (2*k+1)*(to-from)/(2*len(indices))
	}
	return indices
}
