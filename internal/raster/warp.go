package raster

import (
	"math"

	"github.com/proxproj/proxproj/internal/raster/rows"
)

// A Tap is the four pixels around a point, and their weights in a bilinear
// interpolation.
type Tap struct {
	pixels  [4]int
	weights [4]float32
}

// Tap returns the tap of a w x h picture at the image of (x, y). Beyond its
// edges the picture repeats them.
func (t Affine) Tap(x, y, w, h int) Tap {
	u, v := t.Apply(float64(x), float64(y))
	u, v = min(max(u, 0), float64(w-1)), min(max(v, 0), float64(h-1))
	left, top := int(u), int(v)
	right, bottom, fx, fy := min(left+1, w-1), min(top+1, h-1), float32(u-float64(left)), float32(v-float64(top))
	return Tap{
		[4]int{top*w + left, top*w + right, bottom*w + left, bottom*w + right},
		[4]float32{(1 - fx) * (1 - fy), fx * (1 - fy), (1 - fx) * fy, fx * fy},
	}
}

// Blend interpolates one channel of a picture, whose pixels are stride samples
// apart.
func Blend[T uint8 | uint16 | float32](t Tap, samples []T, stride int) (sum float32) {
	for k, p := range t.pixels {
		sum += t.weights[k] * float32(samples[p*stride])
	}
	return sum
}

// Warp sets each pixel p of dst to src at t(p), interpolated bilinearly.
// Beyond its edges src repeats them.
func Warp(dst, src Image, t Affine) {
	for y := range dst.H {
		WarpRow(dst.Row(y), y, src, t)
	}
}

// WarpRow computes row y of [Warp]. It is the fast twin of [Blend], in integers.
func WarpRow(row []uint8, y int, src Image, t Affine) {
	if x0, y0 := int(t.X), int(t.Y)+y; t == Shift(math.Trunc(t.X), math.Trunc(t.Y)) &&
		x0 >= 0 && 3*x0+len(row) <= 3*src.W && y0 >= 0 && y0 < src.H {
		copy(row, src.Pix[3*(y0*src.W+x0):])
		return
	}
	u, v := t.Apply(0, float64(y))
	rows.Interpolate(row, src.Pix, src.W, src.H, u, v, t.A, t.C)
}
