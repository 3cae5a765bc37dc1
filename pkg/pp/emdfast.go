package pp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/emd"
)

// fastEMD iterates in float32, and checks in float64 every gap that could end
// the run. Where float32 cannot reach the tolerance, or eps changes the answer
// by more than that, it hands its z over to a plainEMD.
type fastEMD struct {
	set      *emdSet
	settings Settings
	solver   *emd.Solver
	plain    *plainEMD // nil until the handover

	flux      []float64
	upper     float64
	current   bool // whether flux and upper are those of the latest iterate
	potential []float64
	lower     float64
	proven    bool // whether the latest iterate has been checked and passed

	steps, due int     // after a check has failed, the next waits until due
	gap        float64 // what the last check found
}

func newFastEMD(ctx context.Context, set *emdSet, s Settings) *fastEMD {
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.Timeout)
		defer cancel()
	}
	m := &fastEMD{set: set, settings: s}
	m.solver = emd.NewSolver(ctx, &set.Problem, emd.Options{Alpha: s.Alpha, Relaxation: s.Relaxation, Tol: s.Tol, Start: s.Start})
	m.flux, m.potential = set.Answer()
	return m
}

func (m *fastEMD) Step() (float64, error) {
	if m.plain != nil {
		return m.plain.Step()
	}
	estimate, tol := m.solver.Step(), m.settings.Tol
	m.steps++
	m.current, m.proven = false, false
	aim := tol
	if m.set.Eps > 0 {
		aim = max(tol, emdTol) // that is start enough, should eps matter
	}
	switch {
	case estimate > aim && !m.solver.Stalled():
		return estimate, nil
	case m.steps < m.due:
		return m.gap, nil
	}
	m.gap = m.check()
	m.proven, m.due = m.gap <= tol, emd.NextCertificate(m.steps, false)
	if !m.proven && (m.solver.Stalled() || m.set.Eps > 0 && m.gap-estimate > tol/2) {
		s := m.settings
		s.Start = m.flux
		m.solver.Z(s.Start)
		m.plain = newPlainEMD(m.set, s, m.solver.Alpha())
	}
	return m.gap, nil
}

// check returns the gap that the flux and the last certificate prove.
func (m *fastEMD) check() float64 {
	m.export()
	m.solver.Potential(m.potential)
	m.lower = math.Min(m.set.Bound(m.potential), m.upper)
	return certifiedGap(m.upper, m.lower)
}

func (m *fastEMD) export() {
	if !m.current {
		m.solver.Flux(m.flux)
		m.upper, m.current = m.set.Cost(m.flux), true
	}
}

func (m *fastEMD) Measure() Measures {
	if m.plain != nil {
		return m.plain.Measure()
	}
	m.export()
	return Measures{m.upper, m.set.Violation(m.flux), m.solver.Residual()}
}

func (m *fastEMD) result() *EMDResult {
	if m.plain != nil {
		return m.plain.result()
	}
	if !m.proven {
		m.solver.Recertify()
		m.check()
	}
	return &EMDResult{
		Flux: m.flux, Potential: mat.NewDense(m.set.Rows, m.set.Cols, m.potential),
		LowerBound: m.lower, Alpha: m.solver.Alpha(),
	}
}
