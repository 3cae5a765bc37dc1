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
	euclideanStep = 1.5  // long steps favour the potential, which is what lags
)

// The multiple is then balanced at each certificate.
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

// FirstStep returns a step for the prox that suits a feasible flux.
func (p *Problem) FirstStep(flux []float64) float64 {
	var energy float64
	for _, v := range flux {
		energy += v * v
	}
	return suitedStep(sweep{cost: p.Cost(flux), energy: energy}, p.Euclidean)
}

func suitedStep(s sweep, euclidean bool) float64 {
	switch {
	case s.energy == 0:
		return 1
	case euclidean:
		return euclideanStep * s.energy / s.cost
	}
	return manhattanStep * s.energy / s.cost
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
	lower      float64 // the estimated bound of the last certificate

	fixedStep     bool
	boost         float64 // alpha over suitedStep
	dual, samples float64 // since alpha last changed: the sum of the dual shares, and their number

	bestGap  float64
	bestStep int
}

// step does one iteration, and returns the gap between the flux that it started
// from and the last certificate.
func (l *level) step() float64 {
	update := l.last.update
	l.last = l.relax(l.relaxation)
	l.project(1 / l.alpha)
	if l.steps++; l.steps > balanceStart && update > 0 {
		l.dual += l.last.correction / update
		l.samples++
	}
	if l.steps >= l.due {
		l.lower, l.due = l.certify(), NextCertificate(l.steps, l.euclidean)
		if !l.fixedStep {
			l.adapt()
		}
	}
	var gap float64
	if l.last.cost > 0 {
		gap = max(0, 1-l.lower/l.last.cost)
	}
	if gap < stallProgress*l.bestGap {
		l.bestGap, l.bestStep = gap, l.steps
	}
	return gap
}

// adapt sets the step anew. A longer one speeds up the flux and slows the
// potential, but holds it closer to a slope of 1.
func (l *level) adapt() {
	var ratio float64
	switch {
	case l.euclidean && l.unscaled < l.last.cost:
		// Two thirds of the gap should come from the potential's being too steep.
		ratio = (l.unscaled - l.lower) / (2 * (l.last.cost - l.unscaled))
	case l.euclidean:
		ratio = math.Inf(1)
	case l.dual > 0:
		// An update of z splits into a circulation, which moves the flux, and
		// a gradient, which moves the potential. They should be equal.
		ratio = (l.samples - l.dual) / l.dual
		l.boost = math.Pow(l.boost, balanceMemory)
	default:
		ratio = 1
	}
	l.boost = within(l.boost*within(math.Sqrt(max(ratio, 0)), balanceReach), balanceLimit)
	l.dual, l.samples = 0, 0
	l.alpha = l.boost * suitedStep(l.last, l.euclidean)
}

// within clamps v to between 1/limit and limit.
func within(v, limit float64) float64 { return min(max(v, 1/limit), limit) }

func (l *level) stalled() bool {
	return l.bestGap < resolution || l.bestGap < stallGap && l.steps > max(stallSteps, 2*l.bestStep)
}
