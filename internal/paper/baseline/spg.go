package baseline

import "github.com/proxproj/proxproj/pkg/pp"

// NewSPG returns smoothed proximal gradient, given the constraint's set:
//
//	x ← project(prox(x, mu))
//
// The paper's formula with theta is that projection. Every iterate is feasible,
// and the limit minimises the Moreau envelope of f, which for the nuclear norm
// counts a singular value below mu as sigma²/(2 mu). A smaller mu comes nearer
// to f's own minimum, more slowly.
func NewSPG(p Problem, set pp.Set, mu float64) Method {
	return &spg{iterate: newIterate(p), set: set, mu: mu, scratch: like(p.Start)}
}

type spg struct {
	iterate

	set     pp.Set
	mu      float64
	scratch []float64
}

func (m *spg) Step() (float64, error) {
	m.F.Prox(m.scratch, m.x, m.mu)
	m.set.Project(m.next, m.scratch)
	return m.advance(), nil
}
