package scene

import (
	"image"

	"github.com/proxproj/proxproj/internal/bgsub/align"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// An anchor ties a canvas to a view.
type anchor struct {
	*align.View

	canvas image.Rectangle // in the view's pixels
}

// steady puts frames on one canvas, which is fixed to the view of the first own.
func steady(frames []raster.Image, own int) (clip, anchor) {
	whole := image.Rect(0, 0, frames[0].W, frames[0].H)
	a := anchor{align.NewView(frames[:own]), whole}
	motions := a.Locate(frames)
	for _, m := range motions[:own] {
		a.canvas = a.canvas.Union(m.Inverse().Bounds(whole))
	}
	return a.place(frames, motions, own), a
}

// place puts frames on the canvas, given the view's place in each.
func (a anchor) place(frames []raster.Image, motions []raster.Affine, own int) clip {
	whole := image.Rect(0, 0, frames[0].W, frames[0].H)
	c := clip{
		view: view{a.canvas.Dx(), a.canvas.Dy(), whole.Dx(), whole.Dy(), make([]raster.Affine, len(frames))},
		tone: tone{level: 1, light: 1}, frames: make([]raster.Image, len(frames)), own: own, step: 1,
	}
	par.For(len(frames), func(_, i int) {
		c.frames[i], c.toFrame[i] = frames[i], raster.Shift(float64(a.canvas.Min.X), float64(a.canvas.Min.Y)).Then(motions[i])
		if a.canvas != whole || c.toFrame[i] != raster.Shift(0, 0) {
			c.frames[i] = raster.NewImage(c.w, c.h)
			raster.Warp(c.frames[i], frames[i], c.toFrame[i])
		}
	})
	return c
}
