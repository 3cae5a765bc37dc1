// Package field holds the grids of masses and fluxes that emdflow draws.
package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Grid is stored row by row, from the top.
type Grid struct {
	Rows, Cols int
	Data       []float64
}

// New returns a grid of zeros.
func New(rows, cols int) Grid { return Grid{rows, cols, make([]float64, rows*cols)} }

// Row returns row i, without copying it.
func (g Grid) Row(i int) []float64 { return g.Data[i*g.Cols:][:g.Cols] }

// Resize returns the grid at another size. Each new cell gets the share of the
// old cells that it covers, so the total stays the same.
func (g Grid) Resize(rows, cols int) Grid {
	stacked, out := New(rows, g.Cols), New(rows, cols)
	overlaps(g.Rows, rows, func(from, to int, share float64) { floats.AddScaled(stacked.Row(to), share, g.Row(from)) })
	for i := range rows {
		src, dst := stacked.Row(i), out.Row(i)
		overlaps(g.Cols, cols, func(from, to int, share float64) { dst[to] += share * src[from] })
	}
	return out
}

// overlaps cuts a line into n cells and into m, and gives the share of each of
// the first that lies in each of the second.
func overlaps(n, m int, visit func(from, to int, share float64)) {
	for at, from, to := 0, 0, 0; from < n; {
		end := min((from+1)*m, (to+1)*n)
		visit(from, to, float64(end-at)/float64(m))
		at, from, to = end, end/m, end/n
	}
}

// Pad returns the grid with empty cells added below and to the right.
func (g Grid) Pad(rows, cols int) Grid {
	out := New(rows, cols)
	for i := range g.Rows {
		copy(out.Row(i), g.Row(i))
	}
	return out
}

// Peak returns the value to draw at full strength: the largest, but for the
// cells that hold the top hundredth of the total, so that a hot pixel does not
// dim the rest.
func (g Grid) Peak() float64 {
	const outliers = 0.01
	sorted := slices.Sorted(slices.Values(g.Data))
	spare := outliers * floats.Sum(sorted)
	for _, v := range slices.Backward(sorted) {
		if spare -= v; spare < 0 {
			return v
		}
	}
	return 0
}

// At interpolates between the cells' centres. Cell (i, j) spans j to j+1 in x.
func (g Grid) At(x, y float64) float64 {
	x, y = min(max(x-0.5, 0), float64(g.Cols-1)), min(max(y-0.5, 0), float64(g.Rows-1))
	j, fx := int(x), x-math.Floor(x)
	along := func(i int) float64 { return (1-fx)*g.Row(i)[j] + fx*g.Row(i)[min(j+1, g.Cols-1)] }
	i, fy := int(y), y-math.Floor(y)
	return (1-fy)*along(i) + fy*along(min(i+1, g.Rows-1))
}

// A Transport is two grids of unit mass and a flux between them, laid out as in
// package pp.
type Transport struct {
	Source, Target Grid
	Flux           []float64
}

// Centred returns the flux at the cells' centres, as the mean of that over
// opposite sides. x runs right and y down.
func (t Transport) Centred() (x, y Grid) {
	rows, cols := t.Source.Rows, t.Source.Cols
	x, y = New(rows, cols), New(rows, cols)
	for at := range x.Data {
		right, down := t.Flux[2*at]/2, t.Flux[2*at+1]/2
		x.Data[at] += right
		y.Data[at] += down
		if at+1 < len(x.Data) {
			x.Data[at+1] += right // zero at the end of a row
		}
		if at+cols < len(y.Data) {
			y.Data[at+cols] += down
		}
	}
	return x, y
}

// Coarsen joins blocks of factor by factor cells. The flux stays feasible.
func (t Transport) Coarsen(factor int) Transport {
	rows, cols := (t.Source.Rows+factor-1)/factor, (t.Source.Cols+factor-1)/factor
	c := Transport{New(rows, cols), New(rows, cols), make([]float64, 2*rows*cols)}
	for at, mass := range t.Source.Data {
		i, j := at/t.Source.Cols, at%t.Source.Cols
		block := i/factor*cols + j/factor
		c.Source.Data[block] += mass
		c.Target.Data[block] += t.Target.Data[at]
		if (j+1)%factor == 0 {
			c.Flux[2*block] += t.Flux[2*at]
		}
		if (i+1)%factor == 0 {
			c.Flux[2*block+1] += t.Flux[2*at+1]
		}
	}
	return c
}

// Fit returns a size whose longer side is long, in the grid's proportions. A
// very thin grid is thickened so that it can be seen.
func (g Grid) Fit(long int) (rows, cols int) {
	const thinnest = 8
	side := func(n int) int {
		return max((n*long+max(g.Rows, g.Cols)/2)/max(g.Rows, g.Cols), (long+thinnest-1)/thinnest)
	}
	return side(g.Rows), side(g.Cols)
}
