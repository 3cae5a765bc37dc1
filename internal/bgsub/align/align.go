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

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

const (
	samples    = 15 // frames in the median: enough to outvote passers-by
	sharpening = 3  // rounds of matching the samples and taking their median

	sharpEnough = 0.5 // pixels: samples that move no more leave the median sharp

	// maxReach is the largest motion that is followed, as a share of the
	// picture's longer side. Beyond it the camera is taken to pan.
	maxReach = 0.125
)

// A View is what some frames show in common.
type View struct {
	template template
	shared   bool    // or there is nothing to match
	usual    float32 // mismatch
}

// NewView finds the view of frames that all have one size.
func NewView(frames []raster.Image) *View {
	n, w, h := min(samples, len(frames)), frames[0].W, frames[0].H
	sample, places := make([]pyramid, n), make([]raster.Affine, n)
	par.For(n, func(_, k int) {
		sample[k], places[k] = newPyramid(w, h), rest
		sample[k].set(frames[(2*k+1)*len(frames)/(2*n)])
	})
	view := newTemplate(median(sample, places))
	for range sharpening {
		par.For(n, func(_, k int) { places[k] = view.match(sample[k]) })
		if !slices.ContainsFunc(places, func(m raster.Affine) bool { return m.Reach(w, h) > sharpEnough }) {
			break
		}
		view = newTemplate(median(sample, places))
	}
	shared := view.keepSteady(sample, places)
	return &View{view, shared, view.usualMismatch(sample, places)}
}

// Locate returns, for each frame, the map that takes a pixel of the view to it.
//
// A map is exactly the identity unless moving the frame makes a clearly better
// match, and so also if the frame does not show the view.
func (v *View) Locate(frames []raster.Image) []raster.Affine {
	motions, scratch := make([]raster.Affine, len(frames)), make([]pyramid, par.Workers())
	par.For(len(frames), func(worker, i int) {
		motions[i] = rest
		// No motion can be clearly better for a frame that matches as well as
		// frames usually do.
		if !v.shared || !clearlyBetter(v.usual, v.template[0].mismatchAtRest(frames[i])) {
			return
		}
		if scratch[worker] == nil {
			scratch[worker] = newPyramid(frames[i].W, frames[i].H)
		}
		scratch[worker].set(frames[i])
		motions[i] = v.template.locate(scratch[worker])
	})
	return motions
}

// rest is the map of a frame that has not moved.
var rest = raster.Shift(0, 0)

// median returns the median of the frames in the common view.
func median(frames []pyramid, places []raster.Affine) pyramid {
	levels := newPyramid(frames[0][0].W, frames[0][0].H)
	dst := levels[0]
	const absent = math.MaxFloat32 // which sorts last
	width := simd.Pad(dst.W, 8)
	par.For(dst.H, func(_, y int) {
		table, flow := slices.Repeat([]float32{absent}, width*len(frames)), make([]float32, 2*dst.W)
		for k, f := range frames {
			for x := range dst.W {
				u, v := places[k].Apply(float64(x), float64(y))
				flow[2*x], flow[2*x+1] = float32(u)-float32(x), float32(v)-float32(y)
			}
			rows.Follow(table[k*width:][:dst.W], f[0].Pix, dst.W, y, flow)
		}
		rows.Sort(table, width)
		row := dst.Row(y)
		copy(row, frames[0][0].Row(y))
		for x := range row {
			n := len(frames)
			for n > 0 && table[(n-1)*width+x] == absent {
				n--
			}
			if n > 0 {
				row[x] = table[n/2*width+x]
			}
		}
	})
	levels.shrink()
	return levels
}

// A pyramid holds a picture at sizes that halve, the full size first.
type pyramid []raster.Plane[float32]

// coarsestSide bounds the longer side of the last level, where every shift is
// tried.
const coarsestSide = 64

func newPyramid(w, h int) pyramid {
	levels := pyramid{raster.NewPlane[float32](w, h)}
	for max(w, h) > coarsestSide {
		w, h = raster.Shrunk(w, 2), raster.Shrunk(h, 2)
		levels = append(levels, raster.NewPlane[float32](w, h))
	}
	return levels
}

var third = []float32{1.0 / 3}

// set takes the brightness of a frame.
func (p pyramid) set(frame raster.Image) {
	w := frame.W
	scratch := make([]float32, 7*w)
	samples, planes := scratch[:3*w], scratch[3*w:]
	for y := range frame.H {
		rows.Widen(samples, frame.Row(y))
		rows.Split(planes, w, samples)
		rows.Mix(p[0].Row(y), third, planes[3*w:], w)
	}
	p.shrink()
}

// shrink computes the other levels from the first.
func (p pyramid) shrink() {
	for k := 1; k < len(p); k++ {
		p[k].SetHalf(p[k-1])
	}
}
