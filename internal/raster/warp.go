package raster

import "math"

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
		WarpRow(dst.Pix[3*dst.W*y:][:3*dst.W], y, src, t)
	}
}

// WarpRow computes row y of [Warp]. It is the fast twin of [Blend], in integers.
//
// Coordinates are in fixed point and advance by addition. They start half a
// 64th of a pixel ahead, so that the top six bits of their fraction are the
// weight rounded to 64ths. A sample times two such weights has 8 + 6 + 6 = 20
// bits, so the three channels fit 21 bits apart in one word and are interpolated
// at once. Adding half of 64 x 64 to each rounds the final shift by 12.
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
