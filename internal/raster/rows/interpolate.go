package rows

import "github.com/proxproj/proxproj/internal/machine/simd"

// Coordinates are in fixed point and advance by addition.
const (
	fraction = 32 // bits after the point
	one      = 1 << fraction
)

// A path is a point that moves in even steps.
type path struct{ u, v, du, dv int64 }

func (p path) after(steps int) path {
	return path{p.u + int64(steps)*p.du, p.v + int64(steps)*p.dv, p.du, p.dv}
}

// Interpolate sets the pixels of dst to those of src at (u, v), (u + du, v + dv)
// and so on, bilinearly. Both have three channels, and src, which is width x
// height, repeats its edges.
func Interpolate(dst, src []uint8, width, height int, u, v, du, dv float64) {
	// The path starts half a 64th of a pixel ahead, so that the top six bits of a
	// fraction are the weight rounded to 64ths.
	p := path{int64(u*one) + one>>7, int64(v*one) + one>>7, int64(du * one), int64(dv * one)}

	// The kernel reads into the pixel after a pair.
	lastU, lastV := int64(width-2)*one, int64(height-1)*one
	inside := func(q path) bool { return q.u >= 0 && q.u < lastU && q.v >= 0 && q.v < lastV }
	first, end := 0, len(dst)/3
	for first < end && !inside(p.after(first)) {
		first++
	}
	for first < end && !inside(p.after(end-1)) {
		end--
	}
	if end = first + simd.Whole(end-first, 4); first < end {
		q := p.after(first)
		vector.interpolate(dst[3*first:3*end], src[:3*width*height], 3*width, q.u, q.v, q.du, q.dv)
	}
	if first > 0 || 3*end < len(dst) {
		interpolate(dst[:3*first], src, width, height, p)
		interpolate(dst[3*end:], src, width, height, p.after(end))
	}
}

// interpolate takes the three channels at once. A sample times two weights has
// 8 + 6 + 6 = 20 bits, so they fit 21 bits apart in one word. Adding half of
// 64 x 64 to each rounds the final shift by 12.
func interpolate(dst, src []uint8, width, height int, p path) {
	load := func(i int) uint64 {
		c := src[i : i+3]
		return uint64(c[0]) | uint64(c[1])<<21 | uint64(c[2])<<42
	}
	const half = 1<<11 | 1<<32 | 1<<53
	lastU, lastV := int64(width-1)*one, int64(height-1)*one
	for ; len(dst) >= 3; dst, p = dst[3:], p.after(1) {
		u, v, right, down := max(p.u, 0), max(p.v, 0), 3, 3*width
		if u >= lastU {
			u, right = lastU, 0
		}
		if v >= lastV {
			v, down = lastV, 0
		}
		fx, fy := uint64(u>>(fraction-6)&63), uint64(v>>(fraction-6)&63)
		i := 3 * (int(v>>fraction)*width + int(u>>fraction))
		top := load(i)*(64-fx) + load(i+right)*fx
		bottom := load(i+down)*(64-fx) + load(i+down+right)*fx
		sum := top*(64-fy) + bottom*fy + half
		dst[0], dst[1], dst[2] = uint8(sum>>12), uint8(sum>>33), uint8(sum>>54)
	}
}

// Follow sets dst[x] to the plane src at (x + dx, y + dy), bilinearly, where flow
// holds dx and dy in turn. It leaves dst where that is not between four pixels.
func Follow(dst, src []float32, width, y int, flow []float32) {
	n, right, bottom := simd.Whole(len(dst), 8), float32(width-1), float32(len(src)/width-1)
	if n > 0 {
		vector.follow(dst[:n], src, flow[:2*n], width, float32(y), right, bottom)
	}
	for x := n; x < len(dst); x++ {
		if u, v := float32(x)+flow[2*x], float32(y)+flow[2*x+1]; u >= 0 && v >= 0 && u < right && v < bottom {
			near, fx, fy := src[int(v)*width+int(u):], u-float32(int(u)), v-float32(int(v))
			above, below := near[0]+float32(fx*(near[1]-near[0])), near[width]+float32(fx*(near[width+1]-near[width]))
			dst[x] = above + float32(fy*(below-above))
		}
	}
}
