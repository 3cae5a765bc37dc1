package raster

// Resize returns p at another size. Each new pixel gets the share of the old
// pixels that it covers, so it is the total that stays the same, not the mean.
func (p Plane[T]) Resize(w, h int) Plane[T] {
	stacked, out := NewPlane[T](p.W, h), NewPlane[T](w, h)
	overlaps(p.H, h, func(from, to int, share T) {
		dst := stacked.Row(to)
		for x, v := range p.Row(from) {
			dst[x] += share * v
		}
	})
	for y := range h {
		src, dst := stacked.Row(y), out.Row(y)
		overlaps(p.W, w, func(from, to int, share T) { dst[to] += share * src[from] })
	}
	return out
}

// overlaps cuts a line into n cells and into m, and gives the share of each of
// the first that lies in each of the second.
func overlaps[T Real](n, m int, visit func(from, to int, share T)) {
	for at, from, to := 0, 0, 0; from < n; {
		end := min((from+1)*m, (to+1)*n)
		visit(from, to, T(end-at)/T(m))
		at, from, to = end, end/m, end/n
	}
}

// Sample is [Plane.At] for any point. Beyond its edges p repeats them.
func (p Plane[T]) Sample(x, y T) T {
	x, y = min(max(x, 0), T(p.W-1)), min(max(y, 0), T(p.H-1))
	fx, fy := x-T(int(x)), y-T(int(y))
	along := func(row []T) T { return (1-fx)*row[int(x)] + fx*row[min(int(x)+1, p.W-1)] }
	return (1-fy)*along(p.Row(int(y))) + fy*along(p.Row(int(y)+1))
}
