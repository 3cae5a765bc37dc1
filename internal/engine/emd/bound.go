package emd

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Bound makes any potential a certificate, and returns the lower bound that it
// proves. It centres the potential and, if its slope exceeds 1, scales it down.
// Then for every feasible flux x, whose imbalance is r,
//
//	cost(x) >= <-∇potential, x> = <potential, surplus + r>
//	        >= <potential, surplus> - Eps |potential|.
func (p *Problem) Bound(potential []float64) float64 {
	mean := floats.Sum(potential) / float64(len(potential))
	if !p.Euclidean && p.Eps == 0 {
		mean = math.Round(mean) // whole numbers stay whole
	}
	floats.AddConst(-mean, potential)
	if slope := p.slope(potential); slope > 1 {
		floats.Scale(1/slope, potential)
	}
	bound := floats.Dot(potential, p.Surplus)
	if p.Eps > 0 {
		bound -= p.Eps * math.Sqrt(floats.Dot(potential, potential))
	}
	if !(bound > 0) {
		clear(potential)
		return 0
	}
	return bound
}

// slope returns the largest gradient, in the dual of the ground norm.
func (p *Problem) slope(potential []float64) float64 {
	steepest := make([]float64, p.Rows)
	p.sumRows(func(i int) float64 {
		here, below := p.row(potential, i), p.row(potential, min(i+1, p.Rows-1))
		var most float64
		right := here[len(here)-1]
		for j, v := range slices.Backward(here) {
			x, y := (right-v)*(right-v), (below[j]-v)*(below[j]-v)
			if right = v; p.Euclidean {
				x += y
			}
			if x > most || y > most {
				most = max(x, y)
			}
		}
		steepest[i] = most
		return 0
	})
	return math.Sqrt(slices.Max(steepest))
}

// Certify is like Bound, but first mends the potential where it is too steep,
// which loses far less than scaling all of it.
func (p *Problem) Certify(potential []float64) float64 {
	if p.Euclidean {
		p.flatten(potential)
		return p.Bound(potential)
	}
	p.envelop(potential)
	rounded := slices.Clone(potential)
	p.round(rounded)
	bound := p.Bound(potential)
	if better := p.Bound(rounded); better > bound { // always, unless Eps > 0
		copy(potential, rounded)
		return better
	}
	return bound
}

// envelop replaces the potential with the highest one below it in which
// neighbours differ by at most 1: a two-pass distance transform.
func (p *Problem) envelop(potential []float64) {
	for range 2 {
		for at := range potential {
			if at%p.Cols > 0 {
				potential[at] = min(potential[at], potential[at-1]+1)
			}
			if at >= p.Cols {
				potential[at] = min(potential[at], potential[at-p.Cols]+1)
			}
		}
		slices.Reverse(potential)
	}
}

// The number of roundings that are tried. More gain nothing.
const (
	offsetBits = 3
	offsets    = 1 << offsetBits
)

// round moves a potential of slope 1 to a vertex of the dual linear program:
// whole numbers, odd and even like the squares of a chessboard, so that all
// neighbours differ by exactly 1. Averaged over the offset, the rounding leaves
// the bound as it is, so the best offset raises it; and near a solution it
// removes most of the error.
func (p *Problem) round(potential []float64) {
	var gain [offsets]float64 // the surplus that each further offset lifts by 2
	for at, v := range potential {
		steps := int(math.Floor((v - p.colour(at)) * offsets / 2))
		gain[(-steps)&(offsets-1)] += p.Surplus[at]
	}
	gain[0] = 0
	offset := float64(floats.MaxIdx(floats.CumSum(gain[:], gain[:]))) / offsets
	for at, v := range potential {
		potential[at] = 2*math.Floor((v-p.colour(at))/2+offset) + p.colour(at)
	}
}

func (p *Problem) colour(at int) float64 { return float64((at/p.Cols + at%p.Cols) & 1) }

// The descent that flattens a Euclidean potential.
const (
	flattenSteps    = 20  // later steps gain less than iterations of the solver do
	flattenMomentum = 0.8 // spreads a fault over several cells in that many steps
	flattenRate     = 0.3 // stable below (1 + momentum)/4, as |∇|² < 8
)

// flatten descends, with momentum, on the sum of the squares by which the
// Euclidean slopes exceed 1. A distance transform cannot serve here, because
// lowering one cell can make the slope of its neighbour steeper.
func (p *Problem) flatten(potential []float64) {
	push := make([]float64, 2*len(potential))
	for range flattenSteps {
		p.sumRows(func(i int) float64 {
			out, here, below := p.fluxRow(push, i), p.row(potential, i), p.row(potential, min(i+1, p.Rows-1))
			for j, v := range here {
				x, y, excess := here[min(j+1, p.Cols-1)]-v, below[j]-v, 0.0
				if s := x*x + y*y; s > 1 {
					excess = flattenRate * (1 - 1/math.Sqrt(s))
				}
				out[2*j] = flattenMomentum*out[2*j] - excess*x
				out[2*j+1] = flattenMomentum*out[2*j+1] - excess*y
			}
			return 0
		})
		p.sumRows(func(i int) float64 {
			out, here, left := p.row(potential, i), p.fluxRow(push, i), 0.0
			for j := range out {
				out[j] -= here[2*j] - left + here[2*j+1]
				if left = here[2*j]; i > 0 {
					out[j] += push[2*((i-1)*p.Cols+j)+1]
				}
			}
			return 0
		})
	}
}
