package raster

import (
	"image"
	"math"
)

// Affine maps (x, y) to (A x + B y + X, C x + D y + Y).
type Affine struct{ A, B, X, C, D, Y float64 }

// Shift returns the translation by (x, y).
func Shift(x, y float64) Affine { return Affine{1, 0, x, 0, 1, y} }

// Enlarge maps the pixels of a picture to those of one that is factor times
// as large and covers the same view.
func Enlarge(factor float64) Affine {
	return Affine{factor, 0, (factor - 1) / 2, 0, factor, (factor - 1) / 2}
}

// Apply returns the image of (x, y).
func (t Affine) Apply(x, y float64) (float64, float64) {
	return t.A*x + t.B*y + t.X, t.C*x + t.D*y + t.Y
}

// Then returns the map that applies t and then u.
func (t Affine) Then(u Affine) Affine {
	x, y := u.Apply(t.X, t.Y)
	return Affine{u.A*t.A + u.B*t.C, u.A*t.B + u.B*t.D, x, u.C*t.A + u.D*t.C, u.C*t.B + u.D*t.D, y}
}

// Inverse returns the map that undoes t.
func (t Affine) Inverse() Affine {
	det := t.A*t.D - t.B*t.C
	inv := Affine{A: t.D / det, B: -t.B / det, C: -t.C / det, D: t.A / det}
	inv.X, inv.Y = inv.Apply(-t.X, -t.Y)
	return inv
}

// Reach returns the farthest that t moves a pixel of a w x h picture.
func (t Affine) Reach(w, h int) float64 {
	var far float64
	for _, x := range [2]float64{0, float64(w - 1)} {
		for _, y := range [2]float64{0, float64(h - 1)} {
			u, v := t.Apply(x, y)
			far = max(far, math.Hypot(u-x, v-y))
		}
	}
	return far
}

// Bounds returns the pixels whose centres may lie in the image of r's area.
func (t Affine) Bounds(r image.Rectangle) image.Rectangle {
	x0, y0, x1, y1 := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for _, x := range [2]int{r.Min.X, r.Max.X} {
		for _, y := range [2]int{r.Min.Y, r.Max.Y} {
			u, v := t.Apply(float64(x)-0.5, float64(y)-0.5)
			x0, y0, x1, y1 = min(x0, u), min(y0, v), max(x1, u), max(y1, v)
		}
	}
	return image.Rect(int(math.Ceil(x0)), int(math.Ceil(y0)), int(math.Ceil(x1)), int(math.Ceil(y1)))
}

// Span returns the pixels [x0, x1) of row y, which is width long, that t maps
// into a w x h picture.
func (t Affine) Span(y, width, w, h int) (x0, x1 int) {
	lo, hi := 0.0, float64(width-1)
	within := func(slope, start float64, size int) {
		first, last := -0.5-start, float64(size)-0.5-start
		if slope != 0 {
			lo, hi = max(lo, min(first/slope, last/slope)), min(hi, max(first/slope, last/slope))
		} else if first > 0 || last < 0 {
			hi = -1
		}
	}
	u, v := t.Apply(0, float64(y))
	within(t.A, u, w)
	within(t.C, v, h)
	if lo > hi {
		return 0, 0
	}
	return int(math.Ceil(lo)), int(hi) + 1
}

// Warp sets each pixel p of dst to src at t(p), interpolated bilinearly.
// Beyond its edges src repeats them.
func Warp(dst, src Image, t Affine) {
	for y := range dst.H {
		WarpRow(dst.Pix[3*dst.W*y:][:3*dst.W], y, src, t)
	}
}

// WarpRow computes row y of [Warp].
func WarpRow(row []uint8, y int, src Image, t Affine) {
	const (
		fraction = 32 // bits of a coordinate after the point
		one      = 1 << fraction
	)
	if x0, y0 := int(t.X), int(t.Y)+y; t == Shift(math.Trunc(t.X), math.Trunc(t.Y)) &&
		x0 >= 0 && 3*x0+len(row) <= 3*src.W && y0 >= 0 && y0 < src.H {
		copy(row, src.Pix[3*(y0*src.W+x0):])
		return
	}
	// The three channels are interpolated at once, 21 bits apart in one word,
	// which leaves room for two weights of 6 bits.
	load := func(i int) uint64 {
		c := src.Pix[i : i+3]
		return uint64(c[0]) | uint64(c[1])<<21 | uint64(c[2])<<42
	}
	const half = 1<<11 | 1<<32 | 1<<53
	u0, v0 := t.Apply(0, float64(y))
	u, v := int64(u0*one)+one>>7, int64(v0*one)+one>>7
	du, dv := int64(t.A*one), int64(t.C*one)
	lastU, lastV := int64(src.W-1)*one, int64(src.H-1)*one
	for ; len(row) >= 3; row, u, v = row[3:], u+du, v+dv {
		cu, cv, right, down := max(u, 0), max(v, 0), 3, 3*src.W
		if cu >= lastU {
			cu, right = lastU, 0
		}
		if cv >= lastV {
			cv, down = lastV, 0
		}
		fx, fy := uint64(cu>>(fraction-6)&63), uint64(cv>>(fraction-6)&63)
		i := 3 * (int(cv>>fraction)*src.W + int(cu>>fraction))
		top := load(i)*(64-fx) + load(i+right)*fx
		bottom := load(i+down)*(64-fx) + load(i+down+right)*fx
		sum := top*(64-fy) + bottom*fy + half
		row[0], row[1], row[2] = uint8(sum>>12), uint8(sum>>33), uint8(sum>>54)
	}
}
