package baseline

import "gonum.org/v1/gonum/floats"

// NewPDHG returns the primal dual hybrid gradient method:
//
//	x⁺ = prox(x - alpha Aᵀv, alpha)
//	v ← v + lambda (A(2x⁺ - x) - b)
//
// For alpha lambda |AᵀA| < 1 it minimises f(x) subject to Ax = b. It ignores Eps.
func NewPDHG(p Problem, alpha, lambda float64) Method {
	return &pdhg{iterate: newIterate(p), alpha: alpha, lambda: lambda, v: like(p.B), scratch: like(p.Start)}
}

type pdhg struct {
	iterate

	alpha, lambda float64
	v, scratch    []float64
}

func (m *pdhg) Step() (float64, error) {
	m.descend(m.scratch, m.v, m.alpha)
	// A(2x⁺ - x) - b = 2(Ax⁺ - b) - (Ax - b), which saves a product.
	floats.AddScaled(m.v, -m.lambda, m.r)
	gap := m.advance()
	floats.AddScaled(m.v, 2*m.lambda, m.r)
	return gap, nil
}
