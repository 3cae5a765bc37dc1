package pp

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/engine/svd"
)

const (
	// rangeTol is the distance from A's range, as a share of |b|, that lets b = Ax
	// pass although it was rounded.
	rangeTol = 1e-10
	// roundingMargin turns the rounding of one sample product into a bound for
	// others, and maxRounding caps that as a share of |b|.
	roundingMargin, maxRounding = 4, 5e-14
)

// linearSet is {x : |Ax - b| <= eps}, or in the factors' coordinates
// {x : |Sigma Vᵀx - ub| <= radius}.
type linearSet struct {
	*factors

	a           blas64.General
	b           []float64
	eps         float64
	ub, outside []float64 // the weighted b is U ub + outside
	radius      float64
	rounding    float64 // of ub
	thin        bool    // whether A is ill-conditioned and eps next to nothing

	// The last projection moved z along normal = V Sigma y, if at all.
	y, normal []float64
	moved     bool
	r         []float64 // scratch
}

func newLinearSet(a blas64.General, f *factors, b []float64, eps float64) (Set, error) {
	rank := len(f.Sigma)
	s := &linearSet{
		factors: f, a: a, b: slices.Clone(b), eps: eps,
		y: make([]float64, rank), normal: make([]float64, a.Cols), r: make([]float64, rank),
	}
	weighted, weight := floats.MulTo(make([]float64, len(b)), f.weights, b), f.weights[0] // all are equal if eps > 0
	norm := euclid.Norm(weighted)
	if norm == 0 && !s.holdsOrigin() {
		norm = math.SmallestNonzeroFloat64
	}
	if err := checkSize("b, divided by that of A,", norm); err != nil {
		return nil, err
	}

	// No x can reduce the part of b outside the range, so it uses up some of eps.
	s.ub, s.outside = f.Split(weighted)
	distance := euclid.Norm(s.outside)
	if eps *= weight; distance > eps+rangeTol*norm {
		return nil, fmt.Errorf("%w: A has rank %d, and b is %.6g away from its range, but eps is %g",
			ErrInfeasible, rank, distance/weight, s.eps)
	}
	if s.radius = math.Sqrt(max(0, eps-distance)) * math.Sqrt(eps+distance); s.radius == 0 {
		s.outside = nil
	}

	// A small sigma magnifies the rounding of b, and would shift the set away from
	// the very x that b was made from. So the set is no thinner than that rounding.
	// Such an x is longer than the shortest solution, by about sqrt(cols/rank).
	if rank > 0 {
		size := euclid.Norm(floats.DivTo(s.r, s.ub, f.Sigma)) * math.Sqrt(float64(a.Cols)/float64(rank))
		s.rounding = min(roundingMargin*f.noise*size, maxRounding*euclid.Norm(s.ub))
		s.thin = f.Sigma[0] > svd.WellConditioned*f.Sigma[rank-1] && euclid.Norm(s.ub) > svd.WellConditioned*s.radius
		if s.thin && s.radius < s.rounding {
			s.radius, s.outside = s.rounding, nil
		}
	}
	return s, nil
}

func (s *linearSet) Dim() int { return s.a.Cols }

// Project is the paper's formula, x = z - Aᵀ(AAᵀ + eps tau I)⁻¹(Az - b), in
// which the factors make the inverse diagonal.
func (s *linearSet) Project(dst, z []float64) {
	copy(dst, z)
	s.Coordinates(s.r, z)
	for i, sigma := range s.Sigma {
		s.r[i] = sigma*s.r[i] - s.ub[i]
	}
	distance := euclid.Norm(s.r)
	if s.moved = !(distance <= s.radius); !s.moved {
		return
	}
	unit := euclid.Unit(distance)
	floats.Scale(1/unit, s.r)
	epsTau := 0.0 // Algorithm 1
	if s.radius > roundoff*roundoff*distance {
		epsTau = s.root(s.radius / unit) // Algorithm 2
	}
	for i, sigma := range s.Sigma {
		s.y[i] = -s.r[i] / (sigma*sigma + epsTau)
	}
	s.Combine(s.normal, floats.MulTo(s.r, s.Sigma, s.y))
	floats.AddScaled(dst, unit, s.normal)
}

// root returns eps tau for the tau that solves 1 = tau |(AAᵀ + eps tau I)⁻¹ r|.
// With nu = 1/(eps tau) that says |r / (1 + nu sigma²)| = radius. The
// reciprocal of the left side is concave and nearly linear in nu, so Newton's
// method rises from 0 to the root in a few steps.
func (s *linearSet) root(radius float64) float64 {
	var nu float64
	for range 100 {
		var square, slope float64
		for i, sigma := range s.Sigma {
			d := 1 + nu*sigma*sigma
			e := s.r[i] / d
			square += e * e
			slope += e * e * sigma * sigma / d
		}
		step := (math.Sqrt(square)/radius - 1) * square / slope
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
	return euclid.Violation(euclid.Norm(r), s.eps, euclid.Norm(s.b))
}

func (s *linearSet) holdsOrigin() bool { return euclid.Norm(s.b) <= s.eps }

func (s *linearSet) multiplier() (coordinates, normal []float64, value float64) {
	if !s.moved {
		return nil, nil, 0
	}
	return s.y, s.normal, floats.Dot(s.ub, s.y) - max(s.radius, s.rounding)*euclid.Norm(s.y)
}

// dual adds the part outside A's range that makes the most of <b, y> - eps |y|.
func (s *linearSet) dual(coordinates []float64) []float64 {
	y := make([]float64, len(s.b))
	if coordinates == nil {
		return y
	}
	s.Dual(y, coordinates)
	size := euclid.Norm(coordinates)
	for i, v := range s.outside {
		y[i] += v / s.radius * size
	}
	floats.Mul(y, s.weights)
	return y
}
