package dct

import "github.com/proxproj/proxproj/internal/machine/par"

// A Transform2D transforms float64 grids of any one size along both axes. Grids are
// stored row by row. It is not safe for concurrent use.
type Transform2D struct {
	rows, cols   int
	across, down *plan[float64]
	scratch      [][]Vector[float64] // for each worker
}

// NewTransform2D plans the transform of a rows by cols grid.
func NewTransform2D(rows, cols int) *Transform2D {
	anyLength := func(n int) *plan[float64] {
		if direct(n) {
			return newDirect(n, scalarKernels[float64]())
		}
		return newChirp(n)
	}
	return &Transform2D{rows: rows, cols: cols, across: anyLength(cols), down: anyLength(rows)}
}

// Eigenvalues returns the eigenvalue of the negated Laplacian for each
// coefficient that Forward produces. The first is that of the constant, zero.
func (t *Transform2D) Eigenvalues() []float64 {
	values := make([]float64, t.rows*t.cols)
	for j, k := range t.across.frequencies {
		values[j] = Eigenvalue(k, t.cols)
	}
	for i := 1; i < t.rows; i++ {
		down := Eigenvalue(t.down.frequencies[i], t.rows)
		for j, across := range values[:t.cols] {
			values[i*t.cols+j] = across + down
		}
	}
	return values
}

// Forward replaces x with its coefficients, in the order of Eigenvalues.
func (t *Transform2D) Forward(x []float64) {
	t.along(x, t.across, t.rows, t.cols, 1, false)
	t.along(x, t.down, t.cols, 1, t.cols, false)
}

// Inverse undoes Forward.
func (t *Transform2D) Inverse(x []float64) {
	t.along(x, t.down, t.cols, 1, t.cols, true)
	t.along(x, t.across, t.rows, t.cols, 1, true)
}

// along transforms count signals, where x[i*apart+j*stride] is sample j of
// signal i.
func (t *Transform2D) along(x []float64, p *plan[float64], count, apart, stride int, inverse bool) {
	if len(p.slots) == 1 {
		return
	}
	for len(t.scratch) < par.Workers() {
		t.scratch = append(t.scratch, make([]Vector[float64], max(t.across.work, t.down.work)))
	}
	par.For((count+Lanes-1)/Lanes, func(worker, batch int) {
		v, x, lanes := t.scratch[worker], x[batch*Lanes*apart:], min(Lanes, count-batch*Lanes)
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
