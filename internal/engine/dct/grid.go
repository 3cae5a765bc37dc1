package dct

import "github.com/proxproj/proxproj/internal/machine/par"

// A Grid transforms float64 grids of any one size along both axes. Grids are
// stored row by row. It is not safe for concurrent use.
type Grid struct {
	rows, cols   int
	across, down *plan[float64]
	scratch      [][]Vector[float64] // for each worker
}

// NewGrid plans the transform of a rows by cols grid.
func NewGrid(rows, cols int) *Grid {
	anyLength := func(n int) *plan[float64] {
		if direct(n) {
			return newDirect(n, portable[float64]())
		}
		return newChirp(n)
	}
	return &Grid{rows: rows, cols: cols, across: anyLength(cols), down: anyLength(rows)}
}

// Eigenvalues returns the eigenvalue of the negated Laplacian for each
// coefficient that Forward produces. The first is that of the constant, zero.
func (g *Grid) Eigenvalues() []float64 {
	values := make([]float64, g.rows*g.cols)
	for j, k := range g.across.frequencies {
		values[j] = Eigenvalue(k, g.cols)
	}
	for i := 1; i < g.rows; i++ {
		down := Eigenvalue(g.down.frequencies[i], g.rows)
		for j, across := range values[:g.cols] {
			values[i*g.cols+j] = across + down
		}
	}
	return values
}

// Forward replaces x with its coefficients, in the order of Eigenvalues.
func (g *Grid) Forward(x []float64) {
	g.along(x, g.across, g.rows, g.cols, 1, false)
	g.along(x, g.down, g.cols, 1, g.cols, false)
}

// Inverse undoes Forward.
func (g *Grid) Inverse(x []float64) {
	g.along(x, g.down, g.cols, 1, g.cols, true)
	g.along(x, g.across, g.rows, g.cols, 1, true)
}

// along transforms count signals, where x[i*apart+j*stride] is sample j of
// signal i.
func (g *Grid) along(x []float64, p *plan[float64], count, apart, stride int, inverse bool) {
	if len(p.slots) == 1 {
		return
	}
	for len(g.scratch) < par.Workers() {
		g.scratch = append(g.scratch, make([]Vector[float64], max(g.across.work, g.down.work)))
	}
	par.For((count+Lanes-1)/Lanes, func(worker, batch int) {
		v, x, lanes := g.scratch[worker], x[batch*Lanes*apart:], min(Lanes, count-batch*Lanes)
		from, to := func(j int) int { return int(p.slots[j]) }, func(j int) int { return j }
		transform := p.forward
		if inverse {
			from, to, transform = to, from, p.inverse
		}
		for j := range p.slots {
			sample := &v[from(j)]
			*sample = Vector[float64]{}
			for l := range lanes {
				sample[l] = x[l*apart+j*stride]
			}
		}
		transform(v)
		for j := range p.slots {
			for l, value := range v[to(j)][:lanes] {
				x[l*apart+j*stride] = value
			}
		}
	})
}
