package scene

import (
	"image"

	"github.com/proxproj/proxproj/internal/bgsub/align"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// steady puts frames on one canvas, which is fixed to the view of the first own.
func steady(frames []raster.Image, own int) clip {
	motions := align.Estimate(frames, own)
	whole := image.Rect(0, 0, frames[0].W, frames[0].H)
	canvas := whole
	for _, m := range motions[:own] {
		canvas = canvas.Union(m.Inverse().Bounds(whole))
	}
	c := clip{
		view: view{canvas.Dx(), canvas.Dy(), whole.Dx(), whole.Dy(), make([]raster.Affine, len(frames))},
		tone: tone{level: 1, light: 1}, frames: make([]raster.Image, len(frames)), own: own, step: 1,
	}
	par.For(len(frames), func(_, i int) {
		c.frames[i], c.toFrame[i] = frames[i], raster.Shift(float64(canvas.Min.X), float64(canvas.Min.Y)).Then(motions[i])
		if canvas != whole || c.toFrame[i] != raster.Shift(0, 0) {
			c.frames[i] = raster.NewImage(c.w, c.h)
			raster.Warp(c.frames[i], frames[i], c.toFrame[i])
		}
	})
	return c
}
