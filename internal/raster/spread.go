package raster

// Spread makes p a smooth surface near its values, each of which counts by its
// weight, from 0 to 1. Where there are none it takes those of a copy at half the
// size, and so on down (Gortler and others' push and pull).
func (p Plane[T]) Spread(weights Plane[T]) {
	if p.W == 1 && p.H == 1 {
		return
	}
	w, h := Shrunk(p.W, 2), Shrunk(p.H, 2)
	half, counts := NewPlane[T](w, h), NewPlane[T](w, h)
	for i, weight := range weights.Pix {
		if weight > 0 {
			at := i/p.W/2*w + i%p.W/2
			half.Pix[at] += weight * p.Pix[i]
			counts.Pix[at] += weight
		}
	}
	for i, n := range counts.Pix {
		if n > 0 {
			half.Pix[i], counts.Pix[i] = half.Pix[i]/n, min(n, 1)
		}
	}
	half.Spread(counts)
	for y := range p.H {
		row, coarse, known := p.Row(y), half.Row(y/2), weights.Row(y)
		for x, v := range row {
			row[x] = coarse[x/2] + known[x]*(v-coarse[x/2])
		}
	}
	p.Blur()
}
