package baseline

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/pp"
)

// NewPSPG returns partially smoothed proximal gradient for SPCP, whose f is
// nuclear(L) + lambda |S|₁ and whose Eps is not zero. With R = M - svt(L, mu),
//
//	S ← shrink(R, lambda (1 + mu theta)/theta)
//	L ← (mu theta (M - S) + svt(L, mu)) / (1 + mu theta)
//
// for the theta that makes |L + S - M| = eps. Every iterate is feasible. The
// limit solves SPCP with the nuclear norm smoothed as in [NewSPG].
func NewPSPG(p Problem, nuclear pp.Function, lambda, mu float64) Method {
	return &pspg{iterate: newIterate(p), nuclear: nuclear, lambda: lambda, mu: mu}
}

type pspg struct {
	iterate

	nuclear    pp.Function
	lambda, mu float64
}

func (m *pspg) Step() (float64, error) {
	n := len(m.B)
	low, sparse := m.next[:n], m.next[n:]
	m.nuclear.Prox(low, m.x[:n], m.mu)
	r := floats.SubTo(sparse, m.B, low)
	if euclid.Norm(r) <= m.Eps { // theta = 0
		clear(sparse)
		return m.advance(), nil
	}
	theta := m.root(r)
	t, pull := m.lambda*(1/theta+m.mu), m.mu*theta/(1+m.mu*theta)
	for i, v := range r {
		clipped := min(max(v, -t), t)
		low[i] += pull * clipped
		sparse[i] = v - clipped
	}
	return m.advance(), nil
}

// root returns the theta at which |min(lambda/theta, |r|/(1 + mu theta))| = eps.
// The reciprocal of the left side rises almost linearly, so Newton's method
// takes a few passes. Bisection keeps it within a bracket.
func (m *pspg) root(r []float64) float64 {
	const accuracy, maxPasses = 1e-14, 100
	// Either term of the min gives a bound.
	low, high := 0.0, min(m.lambda*math.Sqrt(float64(len(r)))/m.Eps, (euclid.Norm(r)/m.Eps-1)/m.mu)
	theta := high
	for range maxPasses {
		d := 1 + m.mu*theta
		t := m.lambda * d / theta
		var inside, count float64
		for _, v := range r {
			if math.Abs(v) < t {
				inside += v * v
			} else {
				count++
			}
		}
		square := (inside + count*t*t) / (d * d)
		slope := (inside*m.mu/d + count*t*t/theta) / (d * d) // of -square/2
		step := (math.Sqrt(square)/m.Eps - 1) * square / slope
		if step > 0 {
			low = theta
		} else {
			high = theta
		}
		if min(math.Abs(step), high-low) <= accuracy*theta {
			break
		}
		if theta += step; theta <= low || theta >= high {
			theta = (low + high) / 2
		}
	}
	return theta
}
