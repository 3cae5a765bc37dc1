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
