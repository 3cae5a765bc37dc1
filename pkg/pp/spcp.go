package pp

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// SPCPResult is a matrix split in two.
type SPCPResult struct {
	Result

	// LowRank and Sparse are the halves of X. They meet the constraint, and are
	// low-rank and sparse only to about Tol.
	LowRank, Sparse *mat.Dense

	// ProxLowRank and ProxSparse are the halves of Prox. One has exactly the rank
	// Rank and the other len(Support) entries that are not zero, but they miss
	// the constraint by ProxViolation.
	ProxLowRank, ProxSparse *mat.Dense
}

// SPCP (stable principal component pursuit) splits m into a low-rank matrix L,
// a sparse matrix S and noise:
//
//	min |L|* + lambda |S|₁ subject to |L + S - m| <= eps.
//
// A lambda of zero means 1/sqrt of m's longer side. The variable is L followed
// by S, each row by row. [Solve] says what Tol measures. For 8-bit data,
// [VideoSPCP] is far quicker and smaller.
func SPCP(ctx context.Context, m mat.Matrix, lambda, eps float64, settings *Settings) (*SPCPResult, error) {
	set, err := newSPCPSet(m, eps)
	if err != nil {
		return nil, err
	}
	rows, cols := m.Dims()
	if lambda, err = sparseWeight(lambda, rows, cols); err != nil {
		return nil, err
	}
	n := rows * cols
	f := Sum{{Function: Nuclear{Rows: rows, Cols: cols}, Len: n}, {Function: L1{}, Len: n, Weight: lambda}}
	z := make([]float64, 2*n)
	copy(z, set.m) // L = M, S = 0
	r, err := solve(ctx, Problem{f, set}, settings, z, spcpStep*set.norm)
	if r == nil {
		return nil, err
	}
	matrix := func(x []float64) *mat.Dense { return mat.NewDense(rows, cols, x) }
	return &SPCPResult{*r, matrix(r.X[:n]), matrix(r.X[n:]), matrix(r.Prox[:n]), matrix(r.Prox[n:])}, err
}

// spcpStep is the first step as a share of |M|. It is near the singular values
// of a scene's slow changes, and far above those of its noise.
const spcpStep = 0.01

// sparseWeight checks lambda and applies its default.
func sparseWeight(lambda float64, rows, cols int) (float64, error) {
	if lambda == 0 {
		return 1 / math.Sqrt(float64(max(rows, cols))), nil
	}
	return lambda, checkNonNegative("lambda", lambda)
}

// NewSPCPSet returns the constraint set of [SPCP].
func NewSPCPSet(m mat.Matrix, eps float64) (Set, error) {
	set, err := newSPCPSet(m, eps)
	if err != nil {
		return nil, err
	}
	return set, nil
}

type spcpSet struct {
	m         []float64
	eps, norm float64
}

func newSPCPSet(m mat.Matrix, eps float64) (*spcpSet, error) {
	data, err := flatten("M", m, false)
	if err != nil {
		return nil, err
	}
	norm := floats.Norm(data, 2)
	return &spcpSet{data, eps, norm}, cmp.Or(checkSize("M", norm), checkNonNegative("eps", eps))
}

func (s *spcpSet) Dim() int { return 2 * len(s.m) }

// Project takes mu (Z_L + Z_S - M) from both halves of z.
func (s *spcpSet) Project(dst, z []float64) {
	n, mu := len(s.m), spcpMu(s.distance(z), s.eps)
	for i, m := range s.m {
		r := mu * (z[i] + z[n+i] - m)
		dst[i], dst[n+i] = z[i]-r, z[n+i]-r
	}
}

// spcpMu is the mu of the paper's projection, for distance = |Z_L + Z_S - M|.
func spcpMu(distance, eps float64) float64 {
	if distance <= eps {
		return 0
	}
	return (distance - eps) / (2 * distance)
}

func (s *spcpSet) Violation(x []float64) float64 {
	return euclid.Violation(s.distance(x), s.eps, s.norm)
}

func (s *spcpSet) distance(x []float64) float64 {
	var sum float64
	for i, m := range s.m {
		r := x[i] + x[len(s.m)+i] - m
		sum += r * r
	}
	if euclid.InRange(sum) {
		return math.Sqrt(sum)
	}
	return floats.Distance(floats.AddTo(make([]float64, len(s.m)), x[:len(s.m)], x[len(s.m):]), s.m, 2)
}
