package motion

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/motion/dis"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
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
	rest     Flow
}

func (r *residual) x(i int) float32 { return r.rest[2*i] }
func (r *residual) y(i int) float32 { return r.rest[2*i+1] }

func newResidual(from, to Picture, camera Warp) (residual, error) {
	w, h := from.W, from.H
	r := residual{w, h, camera.Apply, from.plane(), from.plane(), nil}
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
	var err error
	r.rest, err = dis.Flow(from.Pix, still, w, h)
	return r, err
}

// flow returns the whole flow.
func (r *residual) flow() Flow {
	flow, places := make(Flow, 2*r.w*r.h), make([][2]float32, r.w)
	for y := range r.h {
		r.camera.Row(places, y)
		for x, at := range places {
			i := y*r.w + x
			flow[2*i], flow[2*i+1] = at[0]+r.x(i)-float32(x), at[1]+r.y(i)-float32(y)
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
func (r *residual) strays() raster.Plane[float32] {
	w, h := r.w, r.h
	far := raster.NewPlane[float32](w, h)
	right, down := make([]float32, w*h), make([]float32, w*h)
	for i := range far.Pix {
		far.Pix[i] = length(r.x(i), r.y(i))
		if i+w < w*h {
			right[i], down[i] = length(r.x(i+1)-r.x(i), r.y(i+1)-r.y(i)), length(r.x(i+w)-r.x(i), r.y(i+w)-r.y(i))
		} else if i+1 < w*h {
			right[i] = length(r.x(i+1)-r.x(i), r.y(i+1)-r.y(i))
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
func (r *residual) startAtEdge(far []float32, first, step, n int) {
	const taps = 4 // on each side
	for k := range n {
		var xs, ys [2*taps + 1]float32
		for j := range xs {
			at := first + step*min(max(k+(j-taps)*n/(3*taps), 0), n-1)
			xs[j], ys[j] = r.x(at), r.y(at)
		}
		i := first + step*k
		far[i] = min(far[i], length(r.x(i)-raster.Median(xs[:]), r.y(i)-raster.Median(ys[:])))
	}
}

// sweep shortens the distances along paths that run down and right, and then
// up and left, given the cost of each step.
func sweep(far raster.Plane[float32], right, down []float32) {
	w, step := far.W, make([]float32, far.W)
	across := func(y, from int) { // lowers row y by way of another
		copy(step, down[min(y, from)*w:])
		rows.AddScaled(step, 1, far.Row(from))
		rows.Least(far.Row(y), step)
	}
	for y := range far.H {
		if y > 0 {
			across(y, y-1)
		}
		row, costs := far.Row(y), right[y*w:][:w]
		for x, d := 1, row[0]; x < w; x++ {
			d = lesser(d+costs[x-1], row[x])
			row[x] = d
		}
	}
	for y := far.H - 1; y >= 0; y-- {
		if y < far.H-1 {
			across(y, y+1)
		}
		row, costs := far.Row(y), right[y*w:][:w]
		for x, d := w-2, row[w-1]; x >= 0; x-- {
			d = lesser(d+costs[x], row[x])
			row[x] = d
		}
	}
}

// lesser is min for numbers that are not negative, whose bits are in the same order.
// That takes no branch, and no care for NaN.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

// trust returns, from 0 to 1, how much better the flow explains the pictures
// around each pixel than the homography does. On a bare road, or along a line,
// the flow is a guess.
func (r *residual) trust() raster.Plane[float32] {
	own, ground := raster.Plane[float32]{W: r.w, H: r.h, Pix: slices.Repeat([]float32{-1}, r.w*r.h)}, raster.NewPlane[float32](r.w, r.h)
	for y := range r.h {
		rows.Follow(own.Row(y), r.to.Pix, r.w, y, r.rest[2*y*r.w:])
	}
	for i, v := range own.Pix {
		if own.Pix[i] = 0; v >= 0 { // or the flow leaves the picture
			own.Pix[i], ground.Pix[i] = simd.Abs(v-r.from.Pix[i]), simd.Abs(r.to.Pix[i]-r.from.Pix[i])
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
