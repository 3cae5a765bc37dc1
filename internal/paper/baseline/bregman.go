package baseline

import "gonum.org/v1/gonum/floats"

// NewBregman returns linearized Bregman (LB):
//
//	v ← v - Aᵀ(Ax - b)
//	x ← prox(alpha v, alpha mu)
//
// For alpha < 2/|AAᵀ| it minimises mu f(x) + |x|²/(2 alpha) subject to Ax = b,
// which is basis pursuit once alpha mu is large enough. It ignores Eps.
func NewBregman(p Problem, alpha, mu float64) Method {
	return &bregman{iterate: newIterate(p), alpha: alpha, mu: mu, alphaV: like(p.Start)}
}

type bregman struct {
	iterate

	alpha, mu float64
	alphaV    []float64
}

func (m *bregman) Step() (float64, error) {
	m.A.Adjoint(m.next, m.r)
	floats.AddScaled(m.alphaV, -m.alpha, m.next)
	m.F.Prox(m.next, m.alphaV, m.alpha*m.mu)
	return m.advance(), nil
}
