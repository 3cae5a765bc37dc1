package raster

import (
	"slices"

	"github.com/proxproj/proxproj/internal/raster/rows"
)

// Real is the type of a plane's values.
type Real interface{ float32 | float64 }

// Plane is a picture with one real value a pixel, row by row from the top.
type Plane[T Real] struct {
	W, H int
	Pix  []T
}

// NewPlane returns a plane of zeros.
func NewPlane[T Real](w, h int) Plane[T] { return Plane[T]{w, h, make([]T, w*h)} }

// Clone returns a copy of p.
func (p Plane[T]) Clone() Plane[T] { return Plane[T]{p.W, p.H, slices.Clone(p.Pix)} }

// Row returns row y, or the nearest row if y is outside.
func (p Plane[T]) Row(y int) []T { return p.Pix[min(max(y, 0), p.H-1)*p.W:][:p.W] }

// SetHalf sets p to the means of blocks of 2x2 pixels of src.
func (p Plane[T]) SetHalf(src Plane[T]) {
	for y := range p.H {
		top, bottom, out := src.Row(2*y), src.Row(2*y+1), p.Row(y)
		for x := range out {
			r := min(2*x+1, src.W-1)
			out[x] = (top[2*x] + top[r] + bottom[2*x] + bottom[r]) / 4
		}
	}
}

// Blur smooths p in place with the 3x3 binomial kernel, repeating the edges.
func (p Plane[T]) Blur() {
	scratch := make([]T, 2*p.W+2)
	above, column := scratch[:p.W], scratch[p.W:]
	copy(above, p.Pix)
	for y := range p.H {
		row := p.Row(y)
		rows.Smooth(column[1:p.W+1], above, row, p.Row(y+1), 1)
		copy(above, row)
		column[0], column[p.W+1] = column[1], column[p.W]
		rows.Smooth(row, column, column[1:], column[2:], 1.0/16)
	}
}

// Inside reports whether [Plane.At] may be asked for (x, y).
func (p Plane[T]) Inside(x, y T) bool {
	return x >= 0 && y >= 0 && x < T(p.W-1) && y < T(p.H-1)
}

// At interpolates bilinearly at a point that is [Plane.Inside].
func (p Plane[T]) At(x, y T) T {
	ix, iy := int(x), int(y)
	fx, fy := x-T(ix), y-T(iy)
	near := p.Pix[iy*p.W+ix:][:p.W+2]
	top := near[0] + fx*(near[1]-near[0])
	return top + fy*(near[p.W]+fx*(near[p.W+1]-near[p.W])-top)
}

// Box sets each value to the mean of those within radius along each axis,
// repeating the edges.
func (p Plane[T]) Box(radius int) {
	src, line := p.Clone(), make([]T, p.W+2*radius+1)
	sums := line[radius:][:p.W] // of each column, with the outermost repeated around them
	for y := -radius; y <= radius; y++ {
		for x, v := range src.Row(y) {
			sums[x] += v
		}
	}
	share := 1 / T((2*radius+1)*(2*radius+1))
	for y := range p.H {
		for x := range radius + 1 {
			line[x], line[radius+p.W+x] = sums[0], sums[p.W-1]
		}
		var sum T
		for _, v := range line[:2*radius+1] {
			sum += v
		}
		row, ahead, behind := p.Row(y), line[2*radius+1:][:p.W], line[:p.W]
		for x := range row {
			row[x] = sum * share
			sum += ahead[x] - behind[x]
		}
		entering, leaving := src.Row(y + radius + 1)[:len(sums)], src.Row(y - radius)[:len(sums)]
		for x := range sums {
			sums[x] += entering[x] - leaving[x]
		}
	}
}
