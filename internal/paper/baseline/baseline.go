// Package baseline holds the methods that the paper compares Proximal
// Projection with, as its appendix states them and in its letters. Each is a
// [pp.Stepper], to be driven by [pp.Run].
//
// They share the engine's proxes and projections, so that their times compare
// with its own. They check no input: their one caller poses the problems.
package baseline

import (
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/pp"
)

// Problem is min F(x) subject to |Ax - B| <= Eps.
type Problem struct {
	F   pp.Function
	A   Operator
	B   []float64
	Eps float64

	// Start is the first x. It is not modified.
	Start []float64
}

// Misfit returns |Ax - B|, and leaves Ax - B in r.
func (p *Problem) Misfit(r, x []float64) float64 {
	p.A.Apply(r, x)
	floats.Sub(r, p.B)
	return euclid.Norm(r)
}

// A Method is a Stepper that shows its iterate. Its gap is the larger of its
// violation and its last move relative to |x|: several methods leave x at rest
// while their dual variable builds up.
type Method interface {
	pp.Stepper

	// X returns the iterate, which is valid until the next step.
	X() []float64
}

// iterate is the state that all methods keep. A step writes the new x to next,
// which is scratch until then, and calls advance.
type iterate struct {
	Problem

	x, next []float64
	r       []float64 // Ax - b

	scale            float64 // |b|
	violation, moved float64
}

func newIterate(p Problem) iterate {
	it := iterate{Problem: p, x: like(p.Start), next: like(p.Start), r: like(p.B), scale: euclid.Norm(p.B)}
	copy(it.x, p.Start)
	it.checkConstraint()
	return it
}

// advance makes next the iterate, and returns the gap.
func (it *iterate) advance() float64 {
	it.x, it.next = it.next, it.x
	it.moved = euclid.Relative(euclid.Distance(it.x, it.next), euclid.Norm(it.x))
	it.checkConstraint()
	return max(it.moved, it.violation)
}

func (it *iterate) checkConstraint() {
	it.violation = euclid.Violation(it.Misfit(it.r, it.x), it.Eps, it.scale)
}

// descend stores prox(x - alpha Aᵀv, alpha) in next, given scratch like x.
func (it *iterate) descend(scratch, v []float64, alpha float64) {
	it.A.Adjoint(scratch, v)
	floats.AddScaledTo(scratch, it.x, -alpha, scratch)
	it.F.Prox(it.next, scratch, alpha)
}

func (it *iterate) X() []float64 { return it.x }

func (it *iterate) Measure() pp.Measures {
	return pp.Measures{Objective: it.F.Value(it.x), Violation: it.violation, Residual: it.moved}
}

// like returns zeros, as many as x has entries.
func like(x []float64) []float64 { return make([]float64, len(x)) }
