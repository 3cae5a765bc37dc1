// Package align finds how a camera that is meant to be still shakes and drifts.
//
// Each frame is matched to the temporal median of the clip, in which moving
// things have vanished, by an affine map. The median of a shaking clip is
// blurred, so a sample of the frames is matched to it first, and their median,
// now sharp, takes its place.
package align

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/par"
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

const (
	samples    = 15 // frames in the median: enough to outvote passers-by
	sharpening = 2  // rounds of matching the samples and taking their median

	// MaxReach is the largest motion that is followed, as a share of the
	// picture's longer side. Beyond it the camera is taken to pan.
	MaxReach = 0.125
)

// Motion is where the common view lies in one frame.
type Motion struct {
	// Map takes a pixel of the common view to the frame. It is exactly the
	// identity unless moving the frame makes a clearly better match.
	Map raster.Affine

	// Lost says that the frame does not show the common view, or lies beyond
	// MaxReach. Map is then the identity.
	Lost bool
}

// Estimate returns the motion of each frame. All have one size.
func Estimate(frames []raster.Image) []Motion {
	n := min(samples, len(frames))
	sample, motions := make([]pyramid, n), make([]Motion, n)
	par.For(n, func(_, k int) {
		sample[k] = newPyramid(frames[(2*k+1)*len(frames)/(2*n)].Luma())
		motions[k].Map = raster.Shift(0, 0)
	})
	view := newTemplate(median(sample, motions))
	for range sharpening {
		par.For(n, func(_, k int) { motions[k] = view.match(sample[k]) })
		if !slices.ContainsFunc(motions, func(m Motion) bool { return m.Map != raster.Shift(0, 0) }) {
			break
		}
		view = newTemplate(median(sample, motions))
	}
	motions = make([]Motion, len(frames))
	par.For(len(frames), func(_, i int) { motions[i] = view.match(newPyramid(frames[i].Luma())) })
	return motions
}

// median returns the median of the frames in the common view.
func median(frames []pyramid, motions []Motion) raster.Plane {
	dst := raster.NewPlane(frames[0][0].W, frames[0][0].H)
	par.For(dst.H, func(_, y int) {
		values := make([]float32, 0, len(frames))
		for x := range dst.W {
			values = values[:0]
			for k, f := range frames {
				u, v := motions[k].Map.Apply(float64(x), float64(y))
				if f[0].Inside(float32(u), float32(v)) {
					values = append(values, f[0].At(float32(u), float32(v)))
				}
			}
			if len(values) == 0 {
				values = append(values, frames[0][0].Row(y)[x])
			}
			dst.Row(y)[x] = raster.Median(values)
		}
	})
	return dst
}

// A pyramid holds a picture at sizes that halve, the full size first.
type pyramid []raster.Plane

// coarsestSide bounds the longer side of the last level, where every shift is
// tried.
const coarsestSide = 64

func newPyramid(p raster.Plane) pyramid {
	levels := pyramid{p}
	for max(p.W, p.H) > coarsestSide {
		p = p.Half()
		levels = append(levels, p)
	}
	return levels
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
