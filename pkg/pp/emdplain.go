package pp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/emd"
	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// plainEMD is the paper's PP-EMD in float64: the iteration of [Solve], stopped
// on a certified gap.
type plainEMD struct {
	*iteration

	set   *emdSet
	stops bool // whether anyone needs the gap before the end
	steps int
	due   int // the step of the next certificate

	projected float64 // alpha at the last projection; it may have been balanced since

	potential, trial []float64 // the best certificate so far, and scratch
	lower            float64
}

// newPlainEMD begins with the step alpha. If that is zero, it is derived.
func newPlainEMD(set *emdSet, s Settings, alpha float64) *plainEMD {
	var cost Function = L1{}
	if set.Euclidean {
		cost = GroupL2{Size: 2}
	}
	it := newIteration(context.Background(), Problem{cost, set}, &s, make([]float64, set.Dim()))
	if it.alpha = alpha; alpha == 0 {
		it.alpha = set.FirstStep(it.x)
	}
	return &plainEMD{
		iteration: it, set: set, projected: it.alpha, stops: s.Tol > 0 || s.Progress != nil,
		potential: make([]float64, len(set.Surplus)), trial: make([]float64, len(set.Surplus)),
	}
}

func (m *plainEMD) Step() (float64, error) {
	m.projected = m.alpha
	if _, err := m.iteration.Step(); err != nil || !m.stops {
		return math.Inf(1), err
	}
	if m.steps++; m.steps >= m.due {
		m.due = emd.NextCertificate(m.steps, m.set.Euclidean)
		m.certify()
	}
	return certifiedGap(m.set.Cost(m.x), m.lower), nil
}

// certify tries the projection's multiplier, z - x = alpha ∇potential.
func (m *plainEMD) certify() {
	floats.ScaleTo(m.trial, -1/m.projected, m.set.multiplier)
	if lower := m.set.Certify(m.trial); lower > m.lower {
		m.lower, m.potential, m.trial = lower, m.trial, m.potential
	}
}

func (m *plainEMD) Measure() Measures {
	return Measures{m.set.Cost(m.x), m.set.Violation(m.x), euclid.Relative(m.moved, m.scale)}
}

func (m *plainEMD) result() *EMDResult {
	m.certify()
	return &EMDResult{
		Flux: m.x, Potential: mat.NewDense(m.set.Rows, m.set.Cols, m.potential),
		LowerBound: min(m.lower, m.set.Cost(m.x)), Alpha: m.alpha,
	}
}

func certifiedGap(upper, lower float64) float64 { return euclid.Relative(max(0, upper-lower), upper) }
