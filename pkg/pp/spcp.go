package pp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// SPCPResult is a matrix split in two. LowRank and Sparse share memory with X.
type SPCPResult struct {
	Result

	LowRank, Sparse *mat.Dense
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
	return &SPCPResult{*r, mat.NewDense(rows, cols, r.X[:n]), mat.NewDense(rows, cols, r.X[n:])}, err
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
	return &spcpSet{data, eps, floats.Norm(data, 2)}, checkNonNegative("eps", eps)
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
	return math.Sqrt(sum)
}
