package scene

import (
	"image"

	"github.com/proxproj/proxproj/internal/bgsub/align"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// steady puts the frames on one canvas. It reports panning if the camera
// travels, or if many frames show another view.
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
	c.frames, c.step = images, 1
	par.For(len(frames), func(_, i int) {
		c.toFrame[i] = raster.Shift(float64(canvas.Min.X), float64(canvas.Min.Y)).Then(motions[i].Map)
		if canvas != whole || c.toFrame[i] != raster.Shift(0, 0) {
			c.frames[i] = raster.NewImage(c.w, c.h)
			raster.Warp(c.frames[i], frames[i].image, c.toFrame[i])
		}
	})
	return c, 4*lost > len(frames) || align.Pans(images)
}
