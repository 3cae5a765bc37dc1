package pp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/engine/svt"
)

// roundoff is the distance from 1 to the next float64.
const roundoff = 0x1p-52

// An Operator is a dense matrix A, factored once so that it can serve many
// right-hand sides. It is safe for concurrent use.
type Operator struct {
	// A = U diag(sigma) Vᵀ, without the singular values that are zero.
	a, ut, vt blas64.General
	sigma     []float64
}

// NewOperator factors a, which may have any shape and rank.
func NewOperator(a mat.Matrix) (*Operator, error) {
	data, err := flatten("A", a, false)
	if err != nil {
		return nil, err
	}
	rows, cols := a.Dims()
	dense := mat.NewDense(rows, cols, data)
	u, sigma, vt := svt.Decompose(dense)
	if !isFinite(sigma[0]) {
		return nil, errors.New("pp: the singular value decomposition of A failed")
	}
	rank := 0
	for rank < len(sigma) && sigma[rank] > float64(max(rows, cols))*roundoff*sigma[0] {
		rank++
	}
	op := &Operator{a: dense.RawMatrix(), ut: mat.DenseCopyOf(u.T()).RawMatrix(), vt: vt.RawMatrix(), sigma: sigma[:rank]}
	op.ut.Rows, op.vt.Rows = rank, rank
	return op, nil
}

// Set returns {x : |Ax - b| <= eps}. If b is farther than eps from the range of
// A, the error wraps [ErrInfeasible]. The set serves one run at a time.
func (op *Operator) Set(b []float64, eps float64) (Set, error) {
	if len(b) != op.a.Rows {
		return nil, fmt.Errorf("pp: A is %dx%d but b has %d entries", op.a.Rows, op.a.Cols, len(b))
	}
	if err := checkFinite("b", b); err != nil {
		return nil, err
	}
	if err := checkNonNegative("eps", eps); err != nil {
		return nil, err
	}
	rank := len(op.sigma)
	s := &linearSet{Operator: op, b: slices.Clone(b), eps: eps, ub: make([]float64, rank), r: make([]float64, rank)}

	// No x can reduce the part of b outside the range, so it uses up some of eps.
	outside := slices.Clone(b)
	gemv(s.ub, 0, 1, blas.NoTrans, op.ut, b)
	gemv(outside, 1, -1, blas.Trans, op.ut, s.ub)
	distance := floats.Norm(outside, 2)
	const rangeTol = 1e-10 // lets b = Ax pass although it was rounded
	if distance > eps+rangeTol*floats.Norm(b, 2) {
		return nil, fmt.Errorf("%w: A has rank %d, and b is %.6g away from its range, but eps is %g",
			ErrInfeasible, rank, distance, eps)
	}
	s.radius = math.Sqrt(max(0, (eps-distance)*(eps+distance)))
	return s, nil
}

// linearSet is {x : |Ax - b| <= eps}, or in the SVD's coordinates
// {x : |diag(sigma) Vᵀx - ub| <= radius}.
type linearSet struct {
	*Operator

	b, ub       []float64
	eps, radius float64
	r           []float64 // scratch
}

func (s *linearSet) Dim() int { return s.a.Cols }

// Project is the paper's formula, x = z - Aᵀ(AAᵀ + eps tau I)⁻¹(Az - b), in
// which the SVD makes the inverse diagonal.
func (s *linearSet) Project(dst, z []float64) {
	copy(dst, z)
	gemv(s.r, 0, 1, blas.NoTrans, s.vt, z)
	for i, sigma := range s.sigma {
		s.r[i] = sigma*s.r[i] - s.ub[i]
	}
	if floats.Norm(s.r, 2) <= s.radius {
		return
	}
	epsTau := 0.0 // Algorithm 1
	if s.radius > 0 {
		epsTau = s.root() // Algorithm 2
	}
	for i, sigma := range s.sigma {
		s.r[i] *= sigma / (sigma*sigma + epsTau)
	}
	gemv(dst, 1, -1, blas.Trans, s.vt, s.r)
}

// root returns eps tau for the tau that solves 1 = tau |(AAᵀ + eps tau I)⁻¹ r|.
// With nu = 1/(eps tau) that says |r / (1 + nu sigma²)| = radius. The
// reciprocal of the left side is concave and nearly linear in nu, so Newton's
// method rises from 0 to the root in a few steps.
func (s *linearSet) root() float64 {
	var nu float64
	for range 100 {
		var square, slope float64
		for i, sigma := range s.sigma {
			d := 1 + nu*sigma*sigma
			e := s.r[i] / d
			square += e * e
			slope += e * e * sigma * sigma / d
		}
		step := (math.Sqrt(square)/s.radius - 1) * square / slope
		if !(step > roundoff*nu) {
			break
		}
		nu += step
	}
	return 1 / nu
}

func (s *linearSet) Violation(x []float64) float64 {
	r := slices.Clone(s.b)
	gemv(r, -1, 1, blas.NoTrans, s.a, x)
	return euclid.Violation(floats.Norm(r, 2), s.eps, floats.Norm(s.b, 2))
}

// gemv stores beta y + alpha op(a) x in y.
func gemv(y []float64, beta, alpha float64, op blas.Transpose, a blas64.General, x []float64) {
	blas64.Gemv(op, alpha, a, blas64.Vector{N: len(x), Inc: 1, Data: x}, beta, blas64.Vector{N: len(y), Inc: 1, Data: y})
}
