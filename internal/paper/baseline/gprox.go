package baseline

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/pkg/pp"
)

// NewGProx returns G-Prox PDHG for the l1 norm, which moves a feasible Start
// only along kernel, the set where Ax = 0:
//
//	p⁺ = clip(p + sigma x, 1)
//	x ← x - tau project(2p⁺ - p)
//
// The paper's u is x - Start. For sigma tau < 1 it minimises |x|₁ subject to
// Ax = b. The errors of its projections add up, since nothing projects x itself.
func NewGProx(p Problem, kernel pp.Set, tau, sigma float64) Method {
	return &gProx{iterate: newIterate(p), kernel: kernel, tau: tau, sigma: sigma, p: like(p.Start), ahead: like(p.Start)}
}

type gProx struct {
	iterate

	kernel     pp.Set
	tau, sigma float64
	p, ahead   []float64
}

func (m *gProx) Step() (float64, error) {
	var moved float64
	for i, p := range m.p {
		m.p[i] = min(max(p+m.sigma*m.x[i], -1), 1)
		m.ahead[i] = 2*m.p[i] - p
		moved += (m.p[i] - p) * (m.p[i] - p)
	}
	m.kernel.Project(m.next, m.ahead)
	floats.AddScaledTo(m.next, m.x, -m.tau, m.next)
	// x may rest, although it is feasible, while p is still on its way.
	return max(m.advance(), math.Sqrt(moved/float64(len(m.p)))), nil
}
