package pp

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// SMCResult is a completed matrix.
type SMCResult struct {
	Result

	// Matrix is X. It meets the constraint, and is low-rank only to about Tol.
	Matrix *mat.Dense

	// ProxMatrix is Prox. It has exactly the rank Rank, but misses the constraint
	// by ProxViolation.
	ProxMatrix *mat.Dense
}

// SMC (stable matrix completion) fills in the entries of m that are NaN:
//
//	min |X|* subject to |X - m| <= eps on the known entries.
//
// With an eps of zero the known entries come back bit for bit. A row or column
// with no known entry comes back as zeros. [Solve] says what Tol measures.
func SMC(ctx context.Context, m mat.Matrix, eps float64, settings *Settings) (*SMCResult, error) {
	set, err := newSMCSet(m, eps)
	if err != nil {
		return nil, err
	}
	rows, cols := m.Dims()
	z := make([]float64, set.dim)
	for k, i := range set.known {
		z[i] = set.values[k]
	}
	// The gaps act as noise whose largest singular value is about this. A first
	// step of that size keeps the rank low from the start.
	alpha := set.norm * (1/math.Sqrt(float64(rows)) + 1/math.Sqrt(float64(cols)))
	r, err := solve(ctx, Problem{Nuclear{Rows: rows, Cols: cols}, set}, settings, z, alpha)
	if r == nil {
		return nil, err
	}
	return &SMCResult{*r, mat.NewDense(rows, cols, r.X), mat.NewDense(rows, cols, r.Prox)}, err
}

// NewSMCSet returns the constraint set of [SMC].
func NewSMCSet(m mat.Matrix, eps float64) (Set, error) {
	set, err := newSMCSet(m, eps)
	if err != nil {
		return nil, err
	}
	return set, nil
}

type smcSet struct {
	dim       int
	known     []int     // the paper's Omega
	values    []float64 // M on Omega
	eps, norm float64
}

func newSMCSet(m mat.Matrix, eps float64) (*smcSet, error) {
	data, err := flatten("M", m, true)
	if err != nil {
		return nil, err
	}
	s := &smcSet{dim: len(data), eps: eps}
	for i, v := range data {
		if !math.IsNaN(v) {
			s.known, s.values = append(s.known, i), append(s.values, v)
		}
	}
	if len(s.known) == 0 {
		return nil, errors.New("pp: every entry of M is missing")
	}
	s.norm = floats.Norm(s.values, 2)
	return s, cmp.Or(checkSize("M", s.norm), checkNonNegative("eps", eps))
}

func (s *smcSet) Dim() int { return s.dim }

// Project draws the known entries towards M until they are within eps of it.
func (s *smcSet) Project(dst, z []float64) {
	copy(dst, z)
	distance := s.distance(z)
	if distance <= s.eps && s.eps > 0 {
		return
	}
	for k, i := range s.known {
		dst[i] = s.values[k]
		if s.eps > 0 {
			dst[i] += s.eps / distance * (z[i] - s.values[k])
		}
	}
}

func (s *smcSet) Violation(x []float64) float64 {
	return euclid.Violation(s.distance(x), s.eps, s.norm)
}

func (s *smcSet) distance(x []float64) float64 {
	var sum float64
	for k, i := range s.known {
		r := x[i] - s.values[k]
		sum += r * r
	}
	if euclid.InRange(sum) {
		return math.Sqrt(sum)
	}
	var distance float64
	for k, i := range s.known {
		if r := x[i] - s.values[k]; r != 0 {
			distance = math.Hypot(distance, r)
		}
	}
	return distance
}
