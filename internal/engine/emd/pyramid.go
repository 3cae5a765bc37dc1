package emd

import (
	"context"
	"unsafe"
)

const (
	// coarsestSide is a size at which a start from nothing costs next to nothing.
	coarsestSide = 32
	// A coarse grid is solved to this gap or for this many iterations. It differs
	// from the finer grid's problem by more than further work would gain.
	coarseGap, coarseSteps = 1e-4, 32
)

// startFromZ starts the iteration from the z in x and y. An alpha of zero adapts.
func (l *level) startFromZ(alpha float64) {
	l.project(1)
	l.setStep(alpha, l.relax(0))
	clear(l.correction)
	for at := range l.potential {
		l.potential[at] /= float32(l.alpha)
	}
}

// startCoarse starts the iteration from the solution on a grid of half the size,
// which starts in the same way. If ctx ends, the coarse grids do no more steps.
func (l *level) startCoarse(ctx context.Context, alpha float64, zeros func(n int) []float32) {
	if max(l.rows, l.cols) <= coarsestSide {
		l.startFromZ(alpha)
		return
	}
	c := l.coarsen(zeros)
	c.startCoarse(ctx, 0, zeros)
	steps := coarseSteps
	if l.euclidean { // which converges more slowly, and has no gap to stop on
		steps *= 2
	}
	for range steps {
		if ctx.Err() != nil || c.step() <= coarseGap {
			break
		}
	}
	seen := c.relax(0)
	seen.cost *= 2 // four times the edges, with half the flux on each
	l.refine(c)
	l.boost = c.boost
	l.setStep(alpha, seen)
	l.project(0)
}

func (l *level) setStep(alpha float64, seen sweep) {
	if l.alpha, l.fixedStep = alpha, alpha > 0; !l.fixedStep {
		l.alpha = l.suitedStep(seen)
	}
}

// coarsen returns the level whose cells each join two by two of l's.
func (l *level) coarsen(zeros func(n int) []float32) *level {
	c := newLevel(spec{rows: (l.rows + 1) / 2, cols: (l.cols + 1) / 2, euclidean: l.euclidean, relaxation: l.relaxation, coarse: true}, l.crew, zeros)
	l.crew.For(c.rows, func(_, i int) {
		// An odd last row is paired with one of the strip's spare rows, of zeros.
		upper, lower, sum := l.row(l.surplus, 2*i), l.row(l.surplus, 2*i+1), c.row(c.surplus, i)
		for j := range sum[:c.cols] {
			sum[j] = (upper[2*j] + upper[2*j+1]) + (lower[2*j] + lower[2*j+1])
		}
	})
	return c
}

// refine starts l from the solution on the coarser level c, whose flux must be
// whole. The potential is bilinear between the coarse cells' centres. The flux
// over a coarse edge is shared by two fine edges, and those inside a cell get
// the mean of its sides, which spreads its divergence evenly.
func (l *level) refine(c *level) {
	l.crew.For(l.rows, func(_, i int) {
		near := i / 2
		// At a border the potential is extrapolated, so that its slope carries on.
		far, weight := near+2*(i&1)-1, float32(0.25)
		if far < 0 || far >= c.rows {
			far, weight = min(max(2*near-far, 0), c.rows-1), -weight
		}
		interpolate(l.row(l.potential, i), c.row(c.potential, near), c.row(c.potential, far), weight)
		l.mirror(l.potential, i)

		share := float32(0.5)
		if 2*near+1 == l.rows {
			share = 1
		}
		spreadAcross(l.row(l.x, i), c.row(c.x, near), share)
		if i < l.rows-1 {
			spreadDown(l.row(l.y, i), c.row(c.y, near-1+i&1), c.row(c.y, near))
		}
	})
}

// pairs returns a fine row as the two cells under each coarse one.
func pairs(row []float32) [][2]float32 {
	return unsafe.Slice((*[2]float32)(row), len(row)/2)
}

// interpolate fills a row of the fine potential, which lies between the coarse
// rows near and far. It doubles them, since fine cells are half as wide.
func interpolate(row, near, far []float32, weight float32) {
	out, a, b := pairs(row), 2*(1-weight), 2*weight
	n := min(len(out)+1, len(near))
	near, far = near[:n], far[:n]
	here := a*near[0] + b*far[0]
	rise := (a*near[1] + b*far[1] - here) / 4
	for j := range out {
		out[j][0] = here - rise
		next := here
		if j+1 < n {
			next = a*near[j+1] + b*far[j+1]
			rise = (next - here) / 4
		}
		out[j][1], here = here+rise, next
	}
}

// spreadAcross fills a row of the fine horizontal flux with a share of the coarse.
func spreadAcross(row, coarse []float32, share float32) {
	out, left := pairs(row), float32(0)
	for j, right := range coarse[:len(out)] {
		right *= share
		out[j][0], out[j][1], left = (left+right)/2, right, right
	}
	row[len(row)-1] = 0
}

// spreadDown fills a row of the fine vertical flux with half the mean of two coarse ones.
func spreadDown(row, above, below []float32) {
	out := pairs(row)
	above = above[:len(out)]
	for j, down := range below[:len(out)] {
		flux := (above[j] + down) / 4
		out[j][0], out[j][1] = flux, flux
	}
}
