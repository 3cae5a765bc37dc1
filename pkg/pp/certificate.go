package pp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Certificate proves how good a result is for the l1 norm on |Ax - b| <= eps.
// Up to rounding, the least objective lies between LowerBound and the result's
// Objective, however the run stopped.
type Certificate struct {
	// Dual is a y for which no entry of Aᵀy is larger in magnitude than its weight
	// in the norm. LowerBound is <b, y> - eps |y|, or less by what the rounding of
	// b could change.
	Dual       []float64
	LowerBound float64

	// Gap is (Objective - LowerBound) / Objective.
	Gap float64
}

// A dualSet is |Ax - b| <= eps with a projection that yields its multiplier.
type dualSet interface {
	// multiplier describes the y of the last projection, which moved z along Aᵀy:
	// y in coordinates of the set's choice, Aᵀy, and <b, y> - eps |y|. The slices
	// are nil if z was inside.
	multiplier() (coordinates, normal []float64, value float64)

	// dual returns the y that has the given coordinates, or zero for nil.
	dual(coordinates []float64) []float64

	// holdsOrigin reports whether |b| <= eps.
	holdsOrigin() bool
}

// proof keeps the best of the projections' multipliers. Each, scaled until it is
// feasible for the dual problem, gives a lower bound.
type proof struct {
	f     L1
	set   dualSet
	stops bool // whether the run waits for the certified gap

	best  []float64
	lower float64
}

// newProof returns nil unless p has a certificate. p.Set has made a projection.
func newProof(p Problem) *proof {
	f, isL1 := p.Function.(L1)
	set, isDual := p.Set.(dualSet)
	if !isL1 || !isDual {
		return nil
	}
	// The least weight limits the scaling, so with weights the bound may lag far
	// behind the answer. And an optimum of zero has no relative gap.
	proof := &proof{f: f, set: set, stops: f.Weights == nil && !set.holdsOrigin()}
	proof.improve()
	return proof
}

// advance takes in the projection x, and returns the gap that the run waits for.
func (p *proof) advance(x []float64) float64 {
	if p.improve(); !p.stops {
		return 0
	}
	return certifiedGap(p.f.Value(x), p.lower)
}

func (p *proof) improve() {
	y, normal, value := p.set.multiplier()
	var excess float64
	for i, v := range normal {
		if ratio := math.Abs(v) / weight(p.f.Weights, i); ratio > excess {
			excess = ratio
		}
	}
	if excess > 0 && value/excess > p.lower {
		p.lower, p.best = value/excess, append(p.best[:0], y...)
		floats.Scale(1/excess, p.best)
	}
}

func (p *proof) certificate(objective float64) *Certificate {
	return &Certificate{p.set.dual(p.best), min(p.lower, objective), certifiedGap(objective, p.lower)}
}
