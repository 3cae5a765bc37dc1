package pp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// firstStep derives a step from a feasible x. For a norm f, |x|²/f(x) is the
// typical size of the entries or singular values that the prox shrinks, so the
// step follows the scale of both x and f.
func firstStep(f Function, x []float64) float64 {
	size := euclid.Norm(x)
	unit := euclid.Unit(size)
	if alpha := size / unit * size / math.Abs(f.Value(x)) * unit; isFinite(alpha) && alpha > 0 {
		return alpha
	}
	return unit
}

const (
	// balanceEvery is the length of the first period between changes of step.
	// Anything from 2 to 5 does as well; at 10, a run that needs 40 iterations
	// spends 30 of them with a step that is too long.
	balanceEvery = 4
	// balanceGrowth lengthens each period, so that the step settles.
	balanceGrowth = 1.2
	// balanceSlack is the imbalance that is not worth a change, which costs
	// the acceleration its memory.
	balanceSlack = 1.5
	// balanceReach bounds one change.
	balanceReach = 4.0
	// balanceBias leans towards short steps, which cost less than long ones of
	// the same ratio on l1 and nuclear norms alike.
	balanceBias = 0.5
)

// balance adapts the step. In z = x + alpha y, y is the dual variable, and the
// iteration is quickest when x and alpha y have equally far to go. How far they
// have lately moved stands in for that.
type balance struct {
	x, y        []float64 // at the start of the period
	started     bool
	age, period float64
}

func newBalance(n int) *balance {
	return &balance{x: make([]float64, n), y: make([]float64, n), period: balanceEvery}
}

// adapt counts an iteration and returns the step for the next, which is no less
// than least. If that is new, z is moved so that x and y stay as they are.
func (b *balance) adapt(z, x []float64, alpha, least float64) float64 {
	if b.age++; b.started && b.age < b.period {
		return alpha
	}
	var dx, dy float64 // in units that keep them in range
	xScale := 1 / euclid.Unit(euclid.Norm(z))
	yScale := xScale * euclid.Unit(alpha)
	for i := range z {
		y := (z[i] - x[i]) / alpha
		u, v := (x[i]-b.x[i])*xScale, (y-b.y[i])*yScale
		dx += u * u
		dy += v * v
		b.x[i], b.y[i] = x[i], y
	}
	ratio, known := balanceBias*math.Sqrt(dx/dy)*euclid.Unit(alpha)/alpha, b.started
	b.started, b.age, b.period = true, 0, b.period*balanceGrowth
	if !known || dy == 0 || max(ratio, 1/ratio) < balanceSlack {
		return alpha
	}
	next := alpha * min(max(math.Sqrt(ratio), 1/balanceReach), balanceReach)
	if next < least {
		return alpha
	}
	alpha = next
	for i := range z {
		z[i] = x[i] + alpha*b.y[i]
	}
	return alpha
}

// leastStep returns the step that balancing may not go below. A thin set has
// detail at every scale down to rounding. Balancing would follow x into it with
// ever shorter steps, and y would never settle.
func (it *iteration) leastStep() float64 {
	// The update as a share of |x|, and the step as a share of its largest entry.
	// A tenth of either does as well.
	const settled, short = 1e-6, 1e-3
	if set, ok := it.Set.(*linearSet); ok && set.thin && it.lastUpdate < settled*euclid.Norm(it.x) {
		return min(it.alpha, short*floats.Norm(it.x, math.Inf(1)))
	}
	return 0
}
