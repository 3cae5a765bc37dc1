package draw

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/raster"
)

// peakOf returns the value to draw at full strength: the largest, but for the
// cells that hold the top hundredth of the total, so that a hot pixel does not
// dim the rest.
func peakOf(g raster.Plane[float64]) float64 {
	const outliers = 0.01
	sorted := slices.Sorted(slices.Values(g.Pix))
	spare := outliers * floats.Sum(sorted)
	for _, v := range slices.Backward(sorted) {
		if spare -= v; spare < 0 {
			return v
		}
	}
	return 0
}

// A Transport is two grids of unit mass and a flux between them, laid out as in
// package pp.
type Transport struct {
	Source, Target raster.Plane[float64]
	Flux           []float64
}

// centred returns the flux at the cells' centres, as the mean of that over
// opposite sides. x runs right and y down.
func (t Transport) centred() (x, y raster.Plane[float64]) {
	rows, cols := t.Source.H, t.Source.W
	x, y = raster.NewPlane[float64](cols, rows), raster.NewPlane[float64](cols, rows)
	for at := range x.Pix {
		right, down := t.Flux[2*at]/2, t.Flux[2*at+1]/2
		x.Pix[at] += right
		y.Pix[at] += down
		if at+1 < len(x.Pix) {
			x.Pix[at+1] += right // zero at the end of a row
		}
		if at+cols < len(y.Pix) {
			y.Pix[at+cols] += down
		}
	}
	return x, y
}

// coarsen joins blocks of factor by factor cells. The flux stays feasible.
func (t Transport) coarsen(factor int) Transport {
	rows, cols := (t.Source.H+factor-1)/factor, (t.Source.W+factor-1)/factor
	c := Transport{raster.NewPlane[float64](cols, rows), raster.NewPlane[float64](cols, rows), make([]float64, 2*rows*cols)}
	for at, mass := range t.Source.Pix {
		i, j := at/t.Source.W, at%t.Source.W
		block := i/factor*cols + j/factor
		c.Source.Pix[block] += mass
		c.Target.Pix[block] += t.Target.Pix[at]
		if (j+1)%factor == 0 {
			c.Flux[2*block] += t.Flux[2*at]
		}
		if (i+1)%factor == 0 {
			c.Flux[2*block+1] += t.Flux[2*at+1]
		}
	}
	return c
}

// fit returns a size whose longer side is long, in the grid's proportions. A
// very thin grid is thickened so that it can be seen.
func fit(g raster.Plane[float64], long int) (rows, cols int) {
	const thinnest = 8
	side := func(n int) int {
		return max((n*long+max(g.H, g.W)/2)/max(g.H, g.W), (long+thinnest-1)/thinnest)
	}
	return side(g.H), side(g.W)
}
