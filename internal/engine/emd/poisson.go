package emd

import "github.com/proxproj/proxproj/internal/engine/dct"

// project finds the correction that makes the flux feasible, and adds gain times
// it to the potential. It solves -Δ correction = surplus - div(x, y): a cosine
// transform along the rows leaves one tridiagonal system in each column.
//
// Thomas's algorithm solves those from the top and the bottom at once, meeting
// in the middle. So two threads never read each other's rows, and by symmetry
// the two halves share their pivots.
func (l *level) project(gain float64) {
	if l.gain[0] != float32(gain) {
		for j := range l.gain {
			l.gain[j] = float32(gain)
		}
	}
	l.crew.For(l.strips(), l.sweeps.analyse)
	l.crew.For(2*l.blocks(), l.sweeps.inwards)
	l.join()
	l.crew.For(2*l.blocks(), l.sweeps.outwards)
	l.crew.For(l.strips(), l.sweeps.synthesise)
}

func (l *level) analyse(share, s int) {
	first, end := l.strip(s)
	for i := first; i < end; i++ {
		l.subtractDivergence(l.correction, l.surplus, l.x, l.y, i)
	}
	l.cosine.Forward(l.from(l.correction, first), l.stride, l.scratch[share])
}

// blocks returns the number of column blocks in each half.
func (l *level) blocks() int { return min((l.crew.Size()+1)/2, l.width/lanes) }

// columns returns a block's columns, in whole vectors.
func (l *level) columns(block int) (first, end int) {
	vectors := l.width / lanes
	return block * vectors / l.blocks() * lanes, (block + 1) * vectors / l.blocks() * lanes
}

// depth returns the number of rows in the top half (0) or the bottom half (1).
func (l *level) depth(half int) int { return (l.rows + 1 - half) / 2 }

// inward returns the correction's row k, counted from the half's border.
func (l *level) inward(half, k int) []float32 {
	if half == 1 && k >= 0 {
		k = l.rows - 1 - k
	}
	return l.row(l.correction, k)
}

func (l *level) inwards(_, task int) {
	half := task / l.blocks()
	first, end := l.columns(task % l.blocks())
	for k := range l.depth(half) {
		l.eliminate(l.inward(half, k)[first:end], l.inward(half, k-1)[first:end], l.row(l.pivots, k)[first:end])
	}
}

// join solves for the two innermost rows, t = g + m b and b = g' + m' t.
func (l *level) join() {
	kt, kb := l.depth(0)-1, l.depth(1)-1
	top, bottom := l.inward(0, kt), l.inward(1, kb)
	l.multiplyAdd(top, l.row(l.pivots, kt), bottom)
	l.eliminate(top, l.inward(0, -1), l.row(l.pivots, kt+1))
	if kb >= 0 {
		l.multiplyAdd(bottom, l.row(l.pivots, kb), top)
	}
}

func (l *level) outwards(_, task int) {
	half := task / l.blocks()
	first, end := l.columns(task % l.blocks())
	for k := l.depth(half) - 2; k >= 0; k-- {
		l.multiplyAdd(l.inward(half, k)[first:end], l.row(l.pivots, k)[first:end], l.inward(half, k+1)[first:end])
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

// factor stores the reciprocals m of the pivots and, in the row after them, the
// 1/(1 - m m') of join. In a column whose eigenvalue is λ, pivot k is 1 + e(k),
// where e(-1) = 0 and e(k) = λ + e(k-1)/(1 + e(k-1)). The singular system, of
// the rows' means, gets the solution that is zero in the middle.
func (l *level) factor() {
	l.crew.For(l.blocks(), func(_, block int) {
		first, end := l.columns(block)
		n := end - first
		eigenvalues, passed, bottom := make([]float64, n), make([]float64, n), make([]float64, n)
		for j := range n {
			eigenvalues[j] = dct.Eigenvalue(l.cosine.Frequency(first+j), l.width)
		}
		// passed is e/(1 + e), or 1 - m, which keeps its digits
		for k := range l.depth(0) {
			pivots := l.row(l.pivots, k)[first:end]
			for j, eigenvalue := range eigenvalues {
				e := eigenvalue + passed[j]
				m := 1 / (1 + e)
				pivots[j], passed[j] = float32(m), e*m
			}
			if k == l.depth(1)-1 {
				copy(bottom, passed)
			}
		}
		for j, top := range passed {
			if top > 0 {
				l.row(l.pivots, l.depth(0))[first+j] = float32(1 / (top + bottom[j] - top*bottom[j]))
			}
		}
	})
}
