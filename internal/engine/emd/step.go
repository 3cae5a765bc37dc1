package emd

import "math"

// Relaxation returns the default for a norm. Euclidean runs are long, and gain
// more from long updates than they lose by oscillating at first.
func Relaxation(euclidean bool) float64 {
	if euclidean {
		return 1.9
	}
	return 1.75 // anything from 1.6 to 1.85 does about as well
}

// The step is a multiple of the typical flux, Σ|m|² / Σ|m|. Unlike the mean,
// that ignores empty cells, and so suits point masses as well as photographs.
const (
	manhattanStep = 0.14 // half or twice this costs about a tenth more iterations
	euclideanStep = 0.6  // and so does half of this
	// The paper's Euclidean iteration has no [stiffening], so its one step must
	// also hold the potential's slope.
	plainEuclideanStep = 1.5
)

// The multiple is then balanced at the pace of the Manhattan certificates.
const (
	balanceStart  = 4    // the iterations before only smooth out the start
	balanceReach  = 2    // the most that one change multiplies or divides by
	balanceLimit  = 30   // and all changes together
	balanceMemory = 0.75 // old changes fade; else they wander where the signal is flat
)

// A certificate is due after this many iterations, and then a share of the run
// so far. A Manhattan one costs half an iteration, and a Euclidean one six.
const (
	manhattanPause, manhattanShare = 4, 16
	euclideanPause, euclideanShare = 20, 5
)

const (
	// resolution is the least gap that float32 can be trusted to reach.
	resolution = 2e-6
	// Near that, a run has stalled if its second half did not take a tenth off
	// the gap. Above it, a pause is not float32's fault.
	stallGap, stallProgress, stallSteps = 1e-5, 0.9, 500
)

// FirstStep returns a step for the prox that suits a feasible flux, for the
// paper's iteration.
func (p *Problem) FirstStep(flux []float64) float64 {
	var energy float64
	for _, v := range flux {
		energy += v * v
	}
	s := sweep{cost: p.Cost(flux), energy: energy}
	if p.Euclidean {
		return s.step(plainEuclideanStep)
	}
	return s.step(manhattanStep)
}

// step returns a multiple of the typical flux.
func (s sweep) step(multiple float64) float64 {
	if s.energy == 0 {
		return 1
	}
	return multiple * s.energy / s.cost
}

// suitedStep returns the balanced step for the flux that a sweep saw.
func (l *level) suitedStep(s sweep) float64 {
	if l.euclidean {
		return l.boost * s.step(euclideanStep)
	}
	return l.boost * s.step(manhattanStep)
}

// NextCertificate returns the iteration at which a certificate is next worth
// its cost, after one at the given iteration.
func NextCertificate(iteration int, euclidean bool) int {
	if euclidean {
		return iteration + euclideanPause + iteration/euclideanShare
	}
	return iteration + manhattanPause + iteration/manhattanShare
}

// pace is a level's record of its run.
type pace struct {
	steps, due int
	last       sweep

	fixedStep     bool
	boost         float64 // what balancing has multiplied the step by
	dual, samples float64 // since alpha last changed: the sum of the dual shares, and their number

	bestGap  float64
	bestStep int
}

// step does one iteration, and returns the gap between the flux that it started
// from and the last certificate.
func (l *level) step() float64 {
	if l.left > 0 {
		l.stiffen()
	} else {
		l.advance()
	}
	gap := l.gap()
	if gap < stallProgress*l.bestGap {
		l.bestGap, l.bestStep = gap, l.steps
	}
	return gap
}

func (l *level) gap() float64 {
	if l.last.cost == 0 {
		return 0
	}
	return max(0, 1-l.lower/l.last.cost)
}

// advance does one iteration of the main run.
func (l *level) advance() {
	update := l.last.update
	l.last = l.relax(l.relaxation)
	l.project(1 / l.alpha)
	if l.steps++; l.steps > balanceStart && update > 0 {
		l.dual += l.last.correction / update
		l.samples++
	}
	if l.euclidean {
		l.costs = append(l.costs, l.last.cost)
	}
	if l.steps < l.due {
		return
	}
	l.due = NextCertificate(l.steps, false)
	if !l.fixedStep {
		l.adapt()
	}
	if !l.euclidean {
		l.certify()
	} else if !l.coarse {
		l.planProof()
	}
}

// adapt sets the step anew. An update of z splits into a circulation, which
// moves the flux, and a gradient, which moves the potential. They should be equal.
func (l *level) adapt() {
	if l.dual > 0 {
		ratio := max(0, l.samples-l.dual) / l.dual
		l.boost = within(math.Pow(l.boost, balanceMemory)*within(math.Sqrt(ratio), balanceReach), balanceLimit)
	}
	l.dual, l.samples = 0, 0
	l.alpha = l.suitedStep(l.last)
}

// within clamps v to between 1/limit and limit.
func within(v, limit float64) float64 { return min(max(v, 1/limit), limit) }

func (l *level) stalled() bool {
	return l.bestGap < resolution || l.bestGap < stallGap && l.steps > max(stallSteps, 2*l.bestStep)
}
