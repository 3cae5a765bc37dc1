package emd

import "math"

// A stiffening is a side run of the iteration, which makes a Euclidean potential
// fit to certify.
//
// A short step finds the flux and the potential's value quickly, but leaves the
// slope above 1 by about the flux's last change over the step, and the bound
// loses as much as the steepest cell exceeds. A long step holds the slope, but
// slows the flux: one step for both takes two to six times the iterations.
// So the iteration keeps its short step. Once its cost has settled it waits,
// while a copy goes on with a step that grows geometrically. That spoils the
// copy's flux, and only its potential is used.
type stiffening struct {
	side         iterate
	growth       float64 // of the side's step, at each iteration
	length, left int     // the iterations of the latest side run, and those to come
	earliest     int     // the main iteration from which another may start
	glance       int     // and that of the next certificate without one

	costs []float64 // of each main iteration
}

// These were chosen on photographs, shapes, noise and point masses. The optimum
// is flat: the next values that were tried change the work by a tenth or less.
const (
	// A side run aims at the tolerance, but no lower than firstAim or a share of
	// the last gap. So a long run that is cut short has a good bound.
	firstAim, aimShare = 1e-4, 0.1

	// The cost has settled when the last third of the run changed it by this share
	// of the aim. About as much is then still to come.
	settledShare = 0.6

	// A side run takes sideLength/sqrt(aim) iterations, and the main run half of
	// that before it. One that follows a failure is longer by sideRetry.
	sideLength, sideRetry = 0.64, 1.4

	// Its step grows from firstStiffness to lastStiffness/aim times the main one.
	firstStiffness, lastStiffness = 20.0, 3.0

	// Until the first side run, the main potential is certified as it is after
	// this many iterations and each time that they have grown by that factor.
	firstGlance, glanceFactor = 8, 4
)

// planProof starts a side run if one is likely to prove its aim.
func (l *level) planProof() {
	aim := max(l.tol, resolution, min(firstAim, aimShare*l.gap()))
	length := max(sideLength/math.Sqrt(aim), sideRetry*float64(l.length))
	settled := math.Abs(l.costs[2*l.steps/3]-l.last.cost) < settledShare*aim*l.last.cost
	switch {
	case settled && l.steps >= max(l.earliest, int(length)/2):
		l.crew.For(l.strips(), l.mending.fork)
		l.length = int(math.Ceil(length))
		l.left, l.earliest = l.length, l.steps+l.length/2
		l.side.alpha = firstStiffness * l.suitedStep(l.last)
		l.growth = math.Pow(max(1, lastStiffness/firstStiffness/aim), 1/float64(l.length))
	case l.length == 0 && l.steps >= l.glance:
		l.certify()
		l.glance = glanceFactor * l.steps
	}
}

// fork copies a strip of the iterate to the side.
func (l *level) fork(_, s int) {
	copy(l.band(l.side.x, s), l.band(l.x, s))
	copy(l.band(l.side.y, s), l.band(l.y, s))
	copy(l.band(l.side.correction, s), l.band(l.correction, s))
	copy(l.band(l.side.potential, s), l.band(l.potential, s))
}

// stiffen does one iteration of the side run, and certifies after the last.
func (l *level) stiffen() {
	l.iterate, l.side = l.side, l.iterate
	l.alpha *= l.growth
	l.relax(Relaxation(true))
	l.project(1 / l.alpha)
	l.iterate, l.side = l.side, l.iterate
	if l.left == 1 {
		l.certify()
	} else {
		l.left--
	}
}
