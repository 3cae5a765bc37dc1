package pp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// Products is a Rows×Cols matrix A that is known only by its products with
// vectors, such as a fast transform or a sparse matrix.
type Products struct {
	Rows, Cols int

	// Mul stores A x in dst, and MulTrans stores Aᵀy. Both work in float64, find
	// dst filled with zeros, and leave their other argument as it is. A set calls
	// them one at a time.
	Mul      func(dst, x []float64)
	MulTrans func(dst, y []float64)
}

// Set returns {x : |Ax - b| <= eps}, for [Solve]. It tries the products on random
// vectors, to check that one is the other's transpose and to choose a projection.
//
// If A's rows are orthogonal and of one length, a projection is exact and takes
// two products. Otherwise it is found by conjugate gradients, from the last one,
// and has |Ax - b| <= eps + 1e-10 |b|, unless the rounding of Ax is more. The
// products that this takes grow with A's condition number. If the set is empty,
// or 10,000 steps are too few, Solve returns an error and Project fills dst with
// NaN.
//
// Unless it is Plain, Solve finishes only some of those projections, among them
// the one that it returns. That may pass the Timeout by one projection. If the
// context ends, X is the last that was finished.
//
// The set serves one run at a time.
func (a Products) Set(b []float64, eps float64) (Set, error) {
	switch {
	case a.Mul == nil || a.MulTrans == nil:
		return nil, errors.New("pp: Products needs both Mul and MulTrans")
	case a.Rows <= 0 || a.Cols <= 0:
		return nil, fmt.Errorf("pp: Products is %dx%d; it cannot be empty", a.Rows, a.Cols)
	}
	if err := checkData(a.Rows, a.Cols, b, eps); err != nil {
		return nil, err
	}
	s := &productSet{
		a: a, b: slices.Clone(b), eps: eps, gain: 1,
		y: make([]float64, a.Rows), target: make([]float64, a.Rows), r: make([]float64, a.Rows), normal: make([]float64, a.Cols),
	}
	if err := s.examine(); err != nil {
		return nil, err
	}
	return s, nil
}

// productSet divides A by gain, and within a projection x by unit, so that sums
// of squares stay in range.
type productSet struct {
	a    Products
	b    []float64
	eps  float64
	gain float64

	search *search // nil if A Aᵀ = gain² I

	// The last projection moved z along normal = Aᵀy / gain, if at all.
	y, normal []float64
	moved     bool
	target, r []float64 // b and Ax - b in its unit
}

// mul stores A x / gain in dst.
func (s *productSet) mul(dst, x []float64) {
	clear(dst)
	s.a.Mul(dst, x)
	floats.Scale(1/s.gain, dst)
}

// mulTrans stores Aᵀy / gain in dst.
func (s *productSet) mulTrans(dst, y []float64) {
	clear(dst)
	s.a.MulTrans(dst, y)
	floats.Scale(1/s.gain, dst)
}

// examine checks the products, and sets gain and search.
func (s *productSet) examine() error {
	// Both allow for the rounding of long sums and transforms.
	const transposeTol, orthogonalTol = 1e-10, 1e-12
	random := rand.New(rand.NewPCG(1, 2))
	x, y, ax, aty := make([]float64, s.a.Cols), make([]float64, s.a.Rows), s.r, s.normal
	fillRandom(x, random)
	fillRandom(y, random)
	s.mul(ax, x)
	s.mulTrans(aty, y)
	gain := euclid.Norm(aty) / euclid.Norm(y)
	if err := cmp.Or(checkFinite("for a random x, Mul's dst", ax), checkFinite("for a random y, MulTrans's dst", aty), checkSize("A", gain)); err != nil {
		return err
	}
	size := max(euclid.Norm(ax)*euclid.Norm(y), euclid.Norm(x)*euclid.Norm(aty))
	if one, other := floats.Dot(ax, y), floats.Dot(x, aty); math.Abs(one-other) > transposeTol*size {
		return fmt.Errorf("pp: MulTrans is not the transpose of Mul: for random x and y, <Ax, y> is %.12g but <x, Aᵀy> is %.12g", one, other)
	}
	s.gain = cmp.Or(gain, 1)
	if norm := euclid.Norm(s.b); norm > 0 {
		if err := checkSize("b, divided by that of A,", max(norm/s.gain, math.SmallestNonzeroFloat64)); err != nil {
			return err
		}
	}

	floats.Scale(1/s.gain, aty)
	if s.mul(ax, aty); floats.Distance(ax, y, math.Inf(1)) > orthogonalTol {
		s.search = newSearch(s, x, random)
	}
	return nil
}

func (s *productSet) Dim() int { return s.a.Cols }

func (s *productSet) Project(dst, z []float64) {
	if s.project(context.Background(), dst, z, false) != nil {
		floats.AddConst(math.NaN(), dst)
	}
}

// project is Project with its error. A loose projection need not be feasible.
func (s *productSet) project(ctx context.Context, dst, z []float64, loose bool) error {
	norm := euclid.Norm(s.b) / s.gain
	unit := euclid.Unit(max(norm, euclid.Norm(z)))
	eps := s.eps / s.gain / unit
	for i, b := range s.b {
		s.target[i] = b / s.gain / unit
	}
	s.residual(floats.ScaleTo(dst, 1/unit, z))
	distance := euclid.Norm(s.r)
	switch s.moved = !(distance <= eps); {
	case !s.moved:
		copy(dst, z)
		return nil
	case s.search == nil: // the paper's formula, for A Aᵀ = I
		s.mulTrans(s.normal, floats.ScaleTo(s.y, eps/distance-1, s.r))
	default:
		if err := s.search.run(ctx, dst, eps, loose); err != nil {
			s.moved = false
			return err
		}
	}
	floats.AddScaledTo(dst, z, unit, s.normal)
	return nil
}

// residual stores Ax - b in r, in the projection's unit.
func (s *productSet) residual(x []float64) {
	s.mul(s.r, x)
	floats.Sub(s.r, s.target)
}

func (s *productSet) Violation(x []float64) float64 {
	r := make([]float64, len(s.b))
	s.a.Mul(r, x)
	return euclid.Violation(euclid.Distance(r, s.b), s.eps, euclid.Norm(s.b))
}

func (s *productSet) holdsOrigin() bool { return euclid.Norm(s.b) <= s.eps }

func (s *productSet) multiplier() (coordinates, normal []float64, value float64) {
	if !s.moved {
		return nil, nil, 0
	}
	return s.y, s.normal, (floats.Dot(s.b, s.y) - s.eps*euclid.Norm(s.y)) / s.gain
}

func (s *productSet) dual(coordinates []float64) []float64 {
	y := make([]float64, len(s.b))
	copy(y, coordinates)
	floats.Scale(1/s.gain, y)
	return y
}

// projectionOf returns the set's projection with an error, which only an
// iterative one has.
func projectionOf(ctx context.Context, set Set) func(dst, z []float64) error {
	if s, ok := set.(*productSet); ok {
		return func(dst, z []float64) error { return s.project(ctx, dst, z, false) }
	}
	return func(dst, z []float64) error {
		set.Project(dst, z)
		return nil
	}
}
