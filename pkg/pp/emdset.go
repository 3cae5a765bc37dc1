package pp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/dct"
	"github.com/proxproj/proxproj/internal/engine/emd"
	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// NewEMDSet returns the fluxes m that carry the masses of source to those of
// target: |div m + target - source| <= eps, on a grid of spacing 1.
//
// A flux has two entries for each cell. With k = 2(i*cols + j), m[k] is the mass
// that moves from cell (i, j) to (i, j+1), and m[k+1] the mass that moves to
// (i+1, j). Entries that would leave the grid are zero. The divergence is what a
// cell sends less what it receives. So the cost of a flux is [L1] for the
// Manhattan distance, and [GroupL2] of size 2 for the Euclidean.
//
// Masses must be finite and not negative. Totals that agree to nine digits count
// as equal; if they differ by more than eps can absorb, the error wraps
// [ErrInfeasible]. The set is not safe for concurrent use.
func NewEMDSet(source, target mat.Matrix, eps float64) (Set, error) {
	set, err := newEMDSet(source, target, eps)
	if err != nil {
		return nil, err
	}
	return set, nil
}

// emdSet splits the constraint in two. No flux changes the mean of the
// imbalance, so that part uses up a fixed share of eps. The emd.Problem
// holds the rest: a centred surplus, and the eps that is left.
type emdSet struct {
	emd.Problem

	eps       float64
	mismatch  float64 // the norm of the mean's part
	magnitude float64 // |source - target|

	cosine      *dct.Transform2D // planned by the first projection
	eigenvalues []float64
	multiplier  []float64 // the q of the last projection, x = z + ∇q
	stiffness   float64   // the last 1/(eps tau), from which the next search starts
}

const (
	// sameTotal covers the rounding of sums over the largest grids.
	sameTotal = 1e-9
	// massRange keeps the squares of masses and fluxes within float64.
	massRange = 1e100
)

func newEMDSet(source, target mat.Matrix, eps float64) (*emdSet, error) {
	if isNilMatrix(source) || isNilMatrix(target) {
		return nil, errors.New("pp: source and target must not be nil")
	}
	rows, cols := source.Dims()
	if r, c := target.Dims(); r != rows || c != cols || r*c == 0 {
		return nil, fmt.Errorf("pp: source is %d by %d and target is %d by %d; they need one shape, not empty", rows, cols, r, c)
	}
	if err := checkNonNegative("eps", eps); err != nil {
		return nil, err
	}
	problem := emd.NewProblem(rows, cols)
	surplus := problem.Surplus
	supply, err := addMasses(surplus, 1, "source", source)
	if err != nil {
		return nil, err
	}
	demand, err := addMasses(surplus, -1, "target", target)
	if err != nil {
		return nil, err
	}

	cells, net := float64(len(surplus)), floats.Sum(surplus)
	s := &emdSet{Problem: problem, eps: eps, magnitude: euclid.Norm(surplus)}
	if math.Abs(net) > sameTotal*max(supply, demand) {
		s.mismatch = math.Abs(net) / math.Sqrt(cells)
	}
	if s.mismatch > eps {
		return nil, fmt.Errorf("%w: source has mass %.10g and target %.10g; make them equal, or raise eps above %.3g",
			ErrInfeasible, supply, demand, s.mismatch)
	}
	floats.AddConst(-net/cells, surplus)
	s.Eps = math.Sqrt(eps-s.mismatch) * math.Sqrt(eps+s.mismatch)
	return s, nil
}

// addMasses checks m, adds sign times it to dst, and returns its total.
func addMasses(dst []float64, sign float64, name string, m mat.Matrix) (total float64, err error) {
	dense, ok := m.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(m)
	}
	rows, cols := dense.Dims()
	for i := range rows {
		row := dense.RawRowView(i)
		for j, v := range row {
			if !(v >= 0 && v <= math.MaxFloat64) {
				return 0, checkNonNegative(fmt.Sprintf("%s[%d, %d]", name, i, j), v)
			}
		}
		floats.AddScaled(dst[i*cols:][:cols], sign, row)
		total += floats.Sum(row)
	}
	if total > massRange || total > 0 && total < 1/massRange {
		return 0, fmt.Errorf("pp: %s has mass %g; scale it to between %g and %g", name, total, 1/massRange, massRange)
	}
	return total, nil
}

func (s *emdSet) Dim() int { return 2 * len(s.Surplus) }

// Project follows the paper's lemma, in which U is the cosine basis: q solves
// (A Aᵀ + eps tau) q = Az - b, and the projection is z - Aᵀq.
func (s *emdSet) Project(dst, z []float64) {
	if s.cosine == nil {
		s.cosine = dct.NewTransform2D(s.Rows, s.Cols)
		s.eigenvalues = s.cosine.Eigenvalues()
		s.multiplier = make([]float64, len(s.Surplus))
	}
	copy(dst, z)
	s.Seal(dst)
	q := s.multiplier
	distance := s.Imbalance(q, z)
	if distance <= s.Eps {
		clear(q)
		return
	}
	s.cosine.Forward(q)
	var damping float64
	if s.Eps > 0x1p-52*distance { // a smaller eps is lost in rounding
		damping = 1 / s.root(q)
	}
	q[0] = 0
	for k := 1; k < len(q); k++ {
		q[k] /= s.eigenvalues[k] + damping
	}
	s.cosine.Inverse(q)
	s.AddGradient(dst, 1, q)
}

// root returns the t = 1/(eps tau) at which the imbalance after the projection,
// whose coefficients are r/(1 + t eigenvalue), has norm Eps. The reciprocal of
// that norm is concave in t, so after its first step Newton's method rises to
// the root and cannot pass it.
func (s *emdSet) root(r []float64) float64 {
	const (
		maxSteps = 100
		accuracy = 1e-8 // the step that follows squares it
	)
	t := s.stiffness
	for range maxSteps {
		var squares, slope float64
		for k := 1; k < len(r); k++ {
			factor := 1 / (1 + t*s.eigenvalues[k])
			left := r[k] * factor
			squares += left * left
			slope += left * left * factor * s.eigenvalues[k]
		}
		if slope == 0 { // r is only the rounding in its mean
			return 0
		}
		excess := math.Sqrt(squares)/s.Eps - 1
		if t = max(0, t+excess*squares/slope); math.Abs(excess) < accuracy {
			break
		}
	}
	s.stiffness = t
	return t
}

func (s *emdSet) Violation(x []float64) float64 {
	distance := math.Hypot(s.Imbalance(nil, x), s.mismatch)
	return euclid.Violation(math.Hypot(distance, s.Leak(x)), s.eps, s.magnitude)
}
