package motion

import (
	"github.com/proxproj/proxproj/internal/bgsub/motion/dis"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

// The flow's error is taken to be a multiple of the typical residual, which is
// larger where there is parallax, and some pixels more.
const errorMultiple, leastError = 2.6, 0.025

// A residual is the flow between two pictures that the camera's motion leaves.
// Undoing that motion first makes the flow more exact, and makes it the camera's
// where the pictures do not fix it.
type residual struct {
	w, h     int
	camera   raster.Map
	from, to raster.Plane[float32] // the second as the first's camera would see it
	x, y     []float32
}

func newResidual(from, to Picture, camera Warp) (residual, error) {
	w, h := from.W, from.H
	r := residual{w, h, camera.Apply, from.plane(), from.plane(), make([]float32, w*h), make([]float32, w*h)}
	places, whole, still := make([][2]float32, w), to.plane(), make([]uint8, w*h)
	for y := range h {
		r.camera.Row(places, y)
		for x, at := range places {
			i := y*w + x
			if whole.Inside(at[0], at[1]) {
				r.to.Pix[i] = whole.At(at[0], at[1])
			}
			still[i] = uint8(r.to.Pix[i] + 0.5)
		}
	}
	flow, err := dis.Flow(from.Pix, still, w, h)
	for i := range len(flow) / 2 {
		r.x[i], r.y[i] = flow[2*i], flow[2*i+1]
	}
	return r, err
}

// flow returns the whole flow.
func (r residual) flow() Flow {
	flow, places := make(Flow, 2*r.w*r.h), make([][2]float32, r.w)
	for y := range r.h {
		r.camera.Row(places, y)
		for x, at := range places {
			i := y*r.w + x
			flow[2*i], flow[2*i+1] = at[0]+r.x[i]-float32(x), at[1]+r.y[i]-float32(y)
		}
	}
	return flow
}

// typical returns the median of a sample of the values.
func typical(values []float32) float32 {
	const every = 13
	sample := make([]float32, 0, len(values)/every+1)
	for i := 0; i < len(values); i += every {
		sample = append(sample, values[i])
	}
	return raster.Median(sample)
}

// strays returns how far each pixel's flow is from the ground's, in units of the
// flow's error. Parallax strays from a homography too, but it grows gently along
// the ground, or reaches the picture's edge. So the measure is the least sum of
// jumps in the flow, on any path from a pixel that fits or from the edge.
func (r residual) strays() raster.Plane[float32] {
	w, h := r.w, r.h
	far := raster.NewPlane[float32](w, h)
	right, down := make([]float32, w*h), make([]float32, w*h)
	for i := range far.Pix {
		far.Pix[i] = length(r.x[i], r.y[i])
		if i+w < w*h {
			right[i], down[i] = length(r.x[i+1]-r.x[i], r.y[i+1]-r.y[i]), length(r.x[i+w]-r.x[i], r.y[i+w]-r.y[i])
		} else if i+1 < w*h {
			right[i] = length(r.x[i+1]-r.x[i], r.y[i+1]-r.y[i])
		}
	}
	unit, gentle := errorMultiple*typical(far.Pix)+leastError, (typical(right)+typical(down))/2
	r.startAtEdge(far.Pix, 0, 1, w)
	r.startAtEdge(far.Pix, (h-1)*w, 1, w)
	r.startAtEdge(far.Pix, 0, w, h)
	r.startAtEdge(far.Pix, w-1, w, h)
	for i := range right {
		right[i], down[i] = max(right[i]-gentle, 0), max(down[i]-gentle, 0)
	}
	for range 2 {
		sweep(far, right, down)
	}
	trust := r.trust()
	for i := range far.Pix {
		far.Pix[i] *= trust.Pix[i] / unit
	}
	return far
}

// startAtEdge lowers far along one edge, where the flow is like that of most of
// the edge nearby. An object that crosses the edge is shorter than that.
func (r residual) startAtEdge(far []float32, first, step, n int) {
	const taps = 4 // on each side
	for k := range n {
		var xs, ys [2*taps + 1]float32
		for j := range xs {
			at := first + step*min(max(k+(j-taps)*n/(3*taps), 0), n-1)
			xs[j], ys[j] = r.x[at], r.y[at]
		}
		i := first + step*k
		far[i] = min(far[i], length(r.x[i]-raster.Median(xs[:]), r.y[i]-raster.Median(ys[:])))
	}
}

// sweep shortens the distances along paths that run down and right, and then
// up and left, given the cost of each step.
func sweep(far raster.Plane[float32], right, down []float32) {
	w, d := far.W, far.Pix
	lower := func(i int, v float32) {
		if v < d[i] {
			d[i] = v
		}
	}
	for y := range far.H {
		for i := y * w; i < (y+1)*w; i++ {
			if y > 0 {
				lower(i, d[i-w]+down[i-w])
			}
			if i > y*w {
				lower(i, d[i-1]+right[i-1])
			}
		}
	}
	for y := far.H - 1; y >= 0; y-- {
		for i := (y+1)*w - 1; i >= y*w; i-- {
			if y < far.H-1 {
				lower(i, d[i+w]+down[i])
			}
			if i < (y+1)*w-1 {
				lower(i, d[i+1]+right[i])
			}
		}
	}
}

// trust returns, from 0 to 1, how much better the flow explains the pictures
// around each pixel than the homography does. On a bare road, or along a line,
// the flow is a guess.
func (r residual) trust() raster.Plane[float32] {
	own, ground := raster.NewPlane[float32](r.w, r.h), raster.NewPlane[float32](r.w, r.h)
	for y := range r.h {
		for x := range r.w {
			i := y*r.w + x
			if u, v := float32(x)+r.x[i], float32(y)+r.y[i]; r.to.Inside(u, v) {
				own.Pix[i], ground.Pix[i] = simd.Abs(r.to.At(u, v)-r.from.Pix[i]), simd.Abs(r.to.Pix[i]-r.from.Pix[i])
			}
		}
	}
	own.Box(2)
	ground.Box(2)
	const least = 0.1 // so that a plain coat which moves fast still counts
	for i, v := range own.Pix {
		own.Pix[i] = min(max(2*(ground.Pix[i]-v)/(v+1), least), 1)
	}
	return own
}
