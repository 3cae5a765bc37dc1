package baseline

import "gonum.org/v1/gonum/floats"

// NewLMM returns the linearized method of multipliers:
//
//	x ← prox(x - alpha Aᵀ(v + lambda (Ax - b)), alpha)
//	v ← v + lambda (Ax - b)
//
// For alpha lambda |AᵀA| < 1 it minimises f(x) subject to Ax = b. It ignores Eps.
func NewLMM(p Problem, alpha, lambda float64) Method {
	return &lmm{iterate: newIterate(p), alpha: alpha, lambda: lambda, v: like(p.B), ahead: like(p.B), scratch: like(p.Start)}
}

type lmm struct {
	iterate

	alpha, lambda     float64
	v, ahead, scratch []float64
}

func (m *lmm) Step() (float64, error) {
	floats.AddScaledTo(m.ahead, m.v, m.lambda, m.r)
	m.descend(m.scratch, m.ahead, m.alpha)
	gap := m.advance()
	floats.AddScaled(m.v, m.lambda, m.r)
	return gap, nil
}
