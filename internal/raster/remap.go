package raster

import "github.com/proxproj/proxproj/internal/raster/rows"

// A Map takes the points of one picture to those of another, smoothly.
type Map func(x, y float64) (u, v float64)

// Between returns the map that applies before, m and after.
func (m Map) Between(before, after Affine) Map {
	return func(x, y float64) (float64, float64) { return after.Apply(m(before.Apply(x, y))) }
}

// stretch is the length over which a [Map] is taken to be straight.
const stretch = 16

// stretches cuts row y into pieces [x0, x1), and gives for each the map that
// takes (x - x0, 0) to where m takes (x, y).
func (m Map) stretches(y, width int, visit func(x0, x1 int, t Affine)) {
	u, v := m(0, float64(y))
	for x := 0; x < width; x += stretch {
		nextU, nextV := m(float64(x+stretch), float64(y))
		visit(x, min(x+stretch, width), Affine{A: (nextU - u) / stretch, X: u, C: (nextV - v) / stretch, Y: v})
		u, v = nextU, nextV
	}
}

// tabled returns m for the ends of the stretches of rising rows. It calls m on every
// few rows, and takes it to be straight between those.
func (m Map) tabled(width int) Map {
	const apart = 4
	top, ends := -2*apart, Shrunk(width, stretch)+1
	above, below := make([][2]float64, ends), make([][2]float64, ends)
	return func(x, y float64) (float64, float64) {
		for y >= float64(top+apart) {
			above, below, top = below, above, top+apart
			for k := range below {
				below[k][0], below[k][1] = m(float64(k*stretch), float64(top+apart))
			}
		}
		a, b, share := above[int(x)/stretch], below[int(x)/stretch], (y-float64(top))/apart
		return a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])
	}
}

// Row sets dst[x] to the image of (x, y).
func (m Map) Row(dst [][2]float32, y int) {
	m.stretches(y, len(dst), func(x0, x1 int, t Affine) {
		u, v, du, dv := float32(t.X), float32(t.Y), float32(t.A), float32(t.C)
		for x := x0; x < x1; x, u, v = x+1, u+du, v+dv {
			dst[x] = [2]float32{u, v}
		}
	})
}

// Image returns the w x h picture whose pixel p is src at m(p), as [Warp] does.
func (m Map) Image(src Image, w, h int) Image {
	dst, m := NewImage(w, h), m.tabled(w)
	for y := range h {
		m.stretches(y, w, func(x0, x1 int, t Affine) {
			rows.Interpolate(dst.Row(y)[3*x0:3*x1], src.Pix, src.W, src.H, t.X, t.Y, t.A, t.C)
		})
	}
	return dst
}

// Mask returns the w x h mask of the pixels that m takes into src. Those that
// it takes past the edges get the value beyond.
func (m Map) Mask(src Mask, w, h int, beyond uint8) Mask {
	dst, places, m := NewMask(w, h), make([][2]float32, w), m.tabled(w)
	right, bottom := float32(src.W), float32(src.H)
	for y := range h {
		m.Row(places, y)
		row := dst.Row(y)
		for x, at := range places {
			if u, v := at[0]+0.5, at[1]+0.5; u >= 0 && v >= 0 && u < right && v < bottom {
				row[x] = src.Pix[int(v)*src.W+int(u)]
			} else {
				row[x] = beyond
			}
		}
	}
	return dst
}
