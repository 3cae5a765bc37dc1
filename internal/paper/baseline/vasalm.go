package baseline

import (
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// NewVASALM returns the variant of the alternating splitting augmented
// Lagrangian method. It writes the constraint as Ax + N = b, with the noise N
// in the ball of radius eps:
//
//	N  = project(Λ/alpha + b - Ax)
//	Λ̂  = Λ - alpha (Ax + N - b)
//	x⁺ = prox(x + AᵀΛ̂/(alpha eta), 1/(alpha eta))
//	Λ ← Λ̂ + alpha A(x - x⁺)
//
// With A = [I I] that is the paper's iteration for SPCP, and with A = P_Ω its
// iteration for SMC. It converges for eta > |AᵀA|, and is feasible in the limit.
func NewVASALM(p Problem, alpha, eta float64) Method {
	return &vasalm{iterate: newIterate(p), alpha: alpha, eta: eta, v: like(p.B), scratch: like(p.Start)}
}

type vasalm struct {
	iterate

	alpha, eta float64
	v, scratch []float64 // v is -Λ
}

func (m *vasalm) Step() (float64, error) {
	// Λ̂ is alpha times the part of Λ/alpha + b - Ax that lies outside the ball.
	floats.AddScaled(m.v, m.alpha, m.r)
	outside := 0.0
	if size := euclid.Norm(m.v) / m.alpha; size > m.Eps {
		outside = 1 - m.Eps/size
	}
	floats.Scale(outside, m.v)

	m.descend(m.scratch, m.v, 1/(m.alpha*m.eta))
	floats.AddScaled(m.v, -m.alpha, m.r)
	gap := m.advance()
	floats.AddScaled(m.v, m.alpha, m.r)
	return gap, nil
}
