package baseline

// NewPG returns proximal gradient with the step mu, for the penalised problem
// min f(x) + |Ax - b|²/(2 mu). For SPCP that is
//
//	L, S ← svt(M - S, mu), shrink(M - L, mu lambda).
//
// The penalty is 2/mu-smooth there, not 1/mu as the paper has it, so this step
// is the longest that does not diverge: even and odd iterates are two sequences
// that meet only in the limit. As the problem has no constraint, the gap is the
// last move alone.
func NewPG(p Problem, mu float64) Method {
	return &pg{iterate: newIterate(p), mu: mu, gradient: like(p.B), scratch: like(p.Start)}
}

type pg struct {
	iterate

	mu                float64
	gradient, scratch []float64
}

func (m *pg) Step() (float64, error) {
	for i, r := range m.r {
		m.gradient[i] = r / m.mu
	}
	m.descend(m.scratch, m.gradient, m.mu)
	m.advance()
	return m.moved, nil
}
