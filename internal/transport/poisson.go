package transport

import "github.com/proxproj/proxproj/internal/dct"

// project finds the correction that makes the flux feasible, and adds gain times
// it to the potential. It solves -Δ correction = surplus - div(x, y): a cosine
// transform along the rows leaves one tridiagonal system in each column.
func (l *level) project(gain float64) {
	if l.gain[0] != float32(gain) {
		for j := range l.gain {
			l.gain[j] = float32(gain)
		}
	}
	l.crew.each(l.strips(), l.sweeps.analyse)
	l.crew.each(l.crew.size(), l.sweeps.solve)
	l.crew.each(l.strips(), l.sweeps.synthesise)
}

func (l *level) analyse(share, s int) {
	first, end := l.strip(s)
	for i := first; i < end; i++ {
		l.subtractDivergence(l.correction, l.surplus, l.x, l.y, i)
	}
	l.cosine.Forward(l.from(l.correction, first), l.stride, l.scratch[share])
}

// columns returns one share of the columns, in whole vectors.
func (l *level) columns(share int) (first, end int) {
	vectors := l.width / lanes
	return share * vectors / l.crew.size() * lanes, (share + 1) * vectors / l.crew.size() * lanes
}

// solve runs Thomas's algorithm down a share of the columns.
func (l *level) solve(_, share int) {
	first, end := l.columns(share)
	if first == end {
		return
	}
	part := func(p plane, i int) []float32 { return l.from(p, i)[first:end] }
	for i := range l.rows {
		l.eliminate(part(l.correction, i), part(l.correction, i-1), part(l.pivots, i))
	}
	for i := l.rows - 2; i >= 0; i-- {
		l.multiplyAdd(part(l.correction, i), part(l.pivots, i), part(l.correction, i+1))
	}
}

func (l *level) synthesise(share, s int) {
	first, end := l.strip(s)
	l.cosine.Inverse(l.from(l.correction, first), l.stride, l.scratch[share])
	for i := first; i < end; i++ {
		l.multiplyAdd(l.row(l.potential, i), l.gain, l.row(l.correction, i))
		l.mirror(l.correction, i)
		l.mirror(l.potential, i)
	}
}

// factor stores the reciprocals of the pivots. In a column whose eigenvalue is
// λ the pivots are 1 + e(i), and e alone in the last row, where e(0) = λ and
// e(i+1) = λ + e(i)/(1 + e(i)). The singular system, of the rows' means, gets
// the solution that ends in zero.
func (l *level) factor() {
	l.crew.each(l.crew.size(), func(_, share int) {
		first, end := l.columns(share)
		eigenvalues, e := make([]float64, end-first), make([]float64, end-first)
		for j := range e {
			eigenvalues[j] = dct.Eigenvalue(l.cosine.Frequency(first+j), l.width)
		}
		copy(e, eigenvalues)
		for i := range l.rows - 1 {
			pivots := l.from(l.pivots, i)[first:end]
			for j, eigenvalue := range eigenvalues {
				reciprocal := 1 / (1 + e[j])
				pivots[j], e[j] = float32(reciprocal), eigenvalue+e[j]*reciprocal
			}
		}
		for j, pivot := range e {
			if pivot > 0 {
				l.from(l.pivots, l.rows-1)[first+j] = float32(1 / pivot)
			}
		}
	})
}
