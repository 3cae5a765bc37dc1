package emd

import (
	"context"
	"unsafe"
)

const (
	// coarsestSide is a size at which a start from nothing costs next to nothing.
	coarsestSide = 32
	// A coarse grid is solved to this gap at most: it differs from the finer grid's
	// problem by more than further work would gain.
	coarseGap = 1e-4
	// The first gets so many iterations, and each coarser one twice as many, at
	// half the cost. Euclidean ones converge more slowly, and have no gap to stop on.
	manhattanCoarseSteps, euclideanCoarseSteps = 32, 48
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
// which starts in the same way and gets so many steps, or none once ctx has ended.
func (l *level) startCoarse(ctx context.Context, alpha float64, steps int, zeros func(n int) []float32) {
	if max(l.rows, l.cols) <= coarsestSide {
		l.startFromZ(alpha)
		return
	}
	c := l.coarsen(zeros)
	further := steps
	if min(c.rows, c.cols) > lanes { // thinner grids are padded, and get no cheaper across
		further *= 2
	}
	c.startCoarse(ctx, 0, further, zeros)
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
// the mean of its sides, which spreads its divergence evenly. The two shares
// follow the slope of the flux across them. Equal ones would leave stripes along
// the flow, which cost so little that the iteration hardly removes them.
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

		share, tilt := float32(0.5), float32(2*(i&1)-1)*tiltShare
		if 2*near+1 == l.rows {
			share, tilt = 1, 0
		}
		spreadAcross(l.row(l.x, i), c.row(c.x, max(near-1, 0)), c.row(c.x, near), c.row(c.x, min(near+1, c.rows-1)), share, share*tilt)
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

// tiltShare turns the difference between a coarse cell's two neighbours into the
// change over a quarter of that cell, where the centres of its fine cells lie.
const tiltShare = 1.0 / 8

// spreadAcross fills a row of the fine horizontal flux with a share of the coarse
// row, and tilt times the difference of the rows around that.
func spreadAcross(row, above, coarse, below []float32, share, tilt float32) {
	out, left := pairs(row), float32(0)
	above, below = above[:len(out)], below[:len(out)]
	for j, flux := range coarse[:len(out)] {
		right := share*flux + tilt*(below[j]-above[j])
		out[j][0], out[j][1], left = (left+right)/2, right, right
	}
	row[len(row)-1] = 0
}

// spreadDown fills a row of the fine vertical flux with half the mean of two coarse ones.
func spreadDown(row, above, below []float32) {
	out := pairs(row)
	above, below = above[:len(out)], below[:len(out)]
	here := (above[0] + below[0]) / 4
	left := here
	for j := range out {
		right := here
		if j+1 < len(out) {
			right = (above[j+1] + below[j+1]) / 4
		}
		tilt := tiltShare * (right - left)
		out[j][0], out[j][1], left, here = here-tilt, here+tilt, here, right
	}
}
