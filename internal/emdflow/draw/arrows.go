package draw

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"

	"github.com/proxproj/proxproj/internal/raster"
)

// still is the share of the strongest flux below which nothing is drawn. An
// arrow that short would be a speck.
const still = 0.04

// A lattice is the flux summed over larger cells.
type lattice struct {
	x, y, speed raster.Plane[float64]
	strongest   float64
}

func newLattice(x, y raster.Plane[float64], rows, cols int) lattice {
	l := lattice{x: x.Resize(cols, rows), y: y.Resize(cols, rows)}
	l.speed = lengths(l.x, l.y)
	l.strongest = floats.Max(l.speed.Pix)
	return l
}

func lengths(x, y raster.Plane[float64]) raster.Plane[float64] {
	out := raster.NewPlane[float64](x.W, x.H)
	for at := range out.Pix {
		out.Pix[at] = math.Hypot(x.Pix[at], y.Pix[at])
	}
	return out
}

// arrows draws the mean flux of each cell of a lattice, at its centre. The
// longest arrow just spans a cell. Length goes as the square root of the flux,
// so that weak arrows still show a direction.
func (s sheet) arrows(x, y raster.Plane[float64], density int) {
	rows, cols := fit(x, density)
	l := newLattice(x, y, min(rows, x.H), min(cols, x.W))
	size := s.area.Size()
	span := float64(min(size.X/vg.Length(l.x.W), size.Y/vg.Length(l.x.H)))
	for at, speed := range l.speed.Pix {
		if speed > still*l.strongest {
			centre := s.place(l.x, float64(at%l.x.W)+0.5, float64(at/l.x.W)+0.5)
			scale := span / math.Sqrt(speed*l.strongest)
			s.arrow(centre, vg.Point{X: vg.Length(scale * l.x.Pix[at]), Y: -vg.Length(scale * l.y.Pix[at])})
		}
	}
}

// arrow draws the vector v. Its head shrinks more slowly than its length, so
// that short arrows still point.
func (s sheet) arrow(centre, v vg.Point) {
	length := math.Sqrt(float64(v.Dot(v)))
	head := vg.Length(min(1.4/math.Sqrt(length), 0.8))
	at := func(along, across vg.Length) vg.Point {
		return centre.Add(v.Scale(along)).Add(vg.Point{X: -v.Y, Y: v.X}.Scale(across * head))
	}
	const barb, shaft = 0.42, 0.11 // half widths, in lengths of the head
	path := polyline(at(0.5, 0), at(0.5-head, barb), at(0.5-head, shaft), at(-0.5, shaft),
		at(-0.5, -shaft), at(0.5-head, -shaft), at(0.5-head, -barb))
	path.Close()
	s.fill(ink, path)
}
