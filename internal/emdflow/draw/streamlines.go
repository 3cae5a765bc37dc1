package draw

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// detail is the number of lattice cells between neighbouring streamlines.
	detail = 4
	// stride is a step along a streamline, in lattice cells.
	stride = 0.5
	// shortest is the fewest steps of a streamline that is worth drawing.
	shortest = 2 * detail / stride
)

// A knot is a point of a streamline, in lattice cells.
type knot struct{ x, y, speed float64 }

// streamlines draws evenly spaced curves along the flux, thicker where it is
// stronger. Each starts at the strongest place that is far from the others, and
// ends where the flux dies away or it comes close to another.
func (s sheet) streamlines(x, y raster.Plane[float64], density int) {
	rows, cols := fit(x, detail*density)
	l := newLattice(x, y, rows, cols)
	seeds := make([]int, rows*cols)
	for at := range seeds {
		seeds[at] = at
	}
	slices.SortStableFunc(seeds, func(a, b int) int { return cmp.Compare(l.speed.Pix[b], l.speed.Pix[a]) })

	room := slices.Repeat([]float64{detail}, rows*cols) // the distance to the nearest line
	for _, at := range seeds {
		if room[at] < detail {
			continue
		}
		seed := knot{x: float64(at%cols) + 0.5, y: float64(at/cols) + 0.5}
		line := l.follow(seed, -stride, room)
		slices.Reverse(line)
		if line = append(line[:max(len(line)-1, 0)], l.follow(seed, stride, room)...); len(line) < shortest {
			continue
		}
		for _, k := range line {
			for i := max(int(k.y)-detail, 0); i < min(int(k.y)+detail+1, rows); i++ {
				for j := max(int(k.x)-detail, 0); j < min(int(k.x)+detail+1, cols); j++ {
					room[i*cols+j] = min(room[i*cols+j], math.Hypot(float64(j)+0.5-k.x, float64(i)+0.5-k.y))
				}
			}
		}
		s.streamline(l, line)
	}
}

// flux interpolates at a point. Cell (i, j) spans j to j+1 in x.
func (l lattice) flux(x, y float64) (u, v float64) {
	return l.x.Sample(x-0.5, y-0.5), l.y.Sample(x-0.5, y-0.5)
}

// follow traces the flux from k by the midpoint rule; backwards if step < 0.
func (l lattice) follow(k knot, step float64, room []float64) (line []knot) {
	rows, cols := l.x.H, l.x.W
	for len(line) < 4*(rows+cols) && k.x >= 0 && k.y >= 0 && k.x < float64(cols) && k.y < float64(rows) {
		u, v := l.flux(k.x, k.y)
		if k.speed = math.Hypot(u, v); k.speed <= still*l.strongest || room[int(k.y)*cols+int(k.x)] < detail/2 {
			break
		}
		line = append(line, k)
		x, y := k.x+step/2*u/k.speed, k.y+step/2*v/k.speed
		du, dv := l.flux(x, y)
		if u*du+v*dv <= 0 { // a source or a sink
			break
		}
		k.x, k.y = k.x+step*du/math.Hypot(du, dv), k.y+step*dv/math.Hypot(du, dv)
	}
	return line
}

// streamline draws a ribbon, with arrowheads spread along it.
func (s sheet) streamline(l lattice, line []knot) {
	const (
		thinnest, thickest = 0.35, 1.9 // points
		headEvery          = 8 * detail / stride
	)
	heads := 1 + len(line)/headEvery
	left, right := make([]vg.Point, len(line)), make([]vg.Point, len(line))
	for n, k := range line {
		before, after := line[max(n-1, 0)], line[min(n+1, len(line)-1)]
		along := s.place(l.x, after.x, after.y).Sub(s.place(l.x, before.x, before.y))
		along = along.Scale(vg.Length(1 / max(math.Sqrt(float64(along.Dot(along))), 1e-9)))
		at, across := s.place(l.x, k.x, k.y), vg.Point{X: -along.Y, Y: along.X}
		width := vg.Length(thinnest + (thickest-thinnest)*k.speed/l.strongest)
		left[n], right[len(line)-1-n] = at.Add(across.Scale(width/2)), at.Sub(across.Scale(width/2))
		if apart := len(line) / heads; n%apart == apart/2 {
			size := 1.4 + width
			head := polyline(at.Add(along.Scale(1.4*size)), at.Add(across.Sub(along).Scale(size)), at.Sub(across.Add(along).Scale(size)))
			head.Close()
			s.fill(ink, head)
		}
	}
	ribbon := polyline(append(left, right...)...)
	ribbon.Close()
	s.fill(ink, ribbon)
}
