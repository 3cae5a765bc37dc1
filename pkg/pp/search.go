package pp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

const (
	// searchTol is the violation that a projection may leave.
	searchTol = 1e-10
	// searchGain is the share of its warm start's error that a projection may
	// leave. Without it, updates below searchTol would be lost, and a run stall.
	searchGain = 1e-3
	// looseGain is that share for a search that need not reach searchTol. At 0.3,
	// hard problems take twice the iterations.
	looseGain = 0.05
	// searchRounding is the least error that is asked, as a share of |A| |x|.
	searchRounding = 2e-15
	// maxSearch bounds the steps of one projection. It is enough for a condition
	// number of about 1,000.
	maxSearch = 10_000
	// rowSamples is how many products estimate the lengths of the rows. Rows of one
	// length then seem to differ by less than sampledRows.
	rowSamples, sampledRows = 32, 5
	// farthest is how many times longer than expected every x in a set must be
	// shown to be, for the set to count as empty.
	farthest = 1e9
)

// search projects z onto |Ax - b| <= eps as x = z + Aᵀy, for the y that minimises
//
//	|Aᵀy|²/2 + <y, Az - b> + eps |y|.
//
// The gradient is Ax - b + eps y/|y|, so its norm bounds the violation. The method
// is Polak and Ribière's, with exact line searches. For an eps of zero that is
// conjugate gradients on A Aᵀ y = b - Az.
type search struct {
	*productSet

	weights  []float64 // even out the rows, as a preconditioner; nil if they are even
	patience int       // the most steps that feasibility has taken; searchGain gets no more

	gradient, scaled, direction []float64
	x                           []float64
}

// newSearch keeps x as scratch space.
func newSearch(set *productSet, x []float64, random *rand.Rand) *search {
	rows := len(set.b)
	lengths := make([]float64, rows)
	for range rowSamples {
		fillRandom(x, random)
		set.mul(set.r, x)
		for i, v := range set.r {
			lengths[i] += v * v / rowSamples
		}
	}
	for i, v := range lengths {
		lengths[i] = math.Sqrt(v)
	}
	return &search{
		productSet: set, weights: evenOut(lengths, sampledRows, len(x)),
		gradient: make([]float64, rows), scaled: make([]float64, rows), direction: make([]float64, rows), x: x,
	}
}

// run finds y and normal for a z outside the set, whose residual is in r.
func (s *search) run(ctx context.Context, z []float64, eps float64, loose bool) error {
	norm, evenNorm, reach := euclid.Norm(s.target), s.evenNorm(s.target), euclid.Norm(z)
	s.warmStart(z, eps)

	var first, last float64 // |gradient| at the start, and <gradient, scaled> a step ago
	for step := range maxSearch {
		size := euclid.Norm(s.y)
		if size == 0 {
			floats.ScaleTo(s.gradient, 1-eps/euclid.Norm(s.r), s.r)
		} else {
			floats.AddScaledTo(s.gradient, s.r, eps/size, s.y)
		}
		length, rounding := euclid.Norm(s.gradient), searchRounding*(reach+euclid.Norm(s.normal))
		feasible := length <= max(searchTol/2*norm, rounding) && // half is left for the rounding of x
			(eps > 0 || s.evenNorm(s.gradient) <= max(searchTol*evenNorm, rounding))
		if first = cmp.Or(first, length); !feasible {
			s.patience = max(s.patience, step+1)
		}
		switch {
		case !isFinite(length):
			return fmt.Errorf("pp: a projection met %v in the products of A", length)
		case loose && length <= max(looseGain*first, rounding),
			feasible && (length <= max(searchGain*first, rounding) || step >= s.patience):
			return nil
		case ctx.Err() != nil:
			return interrupted(ctx)
		}

		overlap := floats.Dot(s.gradient, s.scaled)
		s.precondition(eps, size)
		next, memory := floats.Dot(s.gradient, s.scaled), 0.0
		if step > 0 {
			memory = max(0, (next-overlap)/last)
		}
		for i, v := range s.scaled {
			s.direction[i] = memory*s.direction[i] - v
		}
		last = next

		s.mulTrans(s.x, s.direction)
		if max(s.leastNorm(s.direction, s.x, eps), s.leastNorm(s.y, s.normal, eps)) > farthest*max(reach, evenNorm) {
			return fmt.Errorf("%w: b is farther than eps, which is %g, from the range of A, or A is all but singular", ErrInfeasible, s.eps)
		}
		t := s.lineSearch(eps, floats.Dot(s.x, s.x))
		floats.AddScaled(s.y, t, s.direction)
		floats.AddScaled(s.normal, t, s.x)
		s.residual(floats.AddTo(s.x, z, s.normal))
	}
	return fmt.Errorf("pp: a projection is still %.3g |b| from its end after %d steps: A is too ill-conditioned for eps = %g; raise eps, or use NewOperator",
		euclid.Relative(euclid.Norm(s.gradient), norm), maxSearch, s.eps)
}

// remember returns a function that undoes what later searches do to the next.
func (s *search) remember() (restore func()) {
	y, normal, patience := slices.Clone(s.y), slices.Clone(s.normal), s.patience
	return func() { s.y, s.normal, s.patience = y, normal, patience }
}

// warmStart moves to the best multiple of the last projection's y.
func (s *search) warmStart(z []float64, eps float64) {
	clear(s.direction)
	clear(s.scaled)
	t := -(floats.Dot(s.y, s.r) + eps*euclid.Norm(s.y)) / floats.Dot(s.normal, s.normal)
	if !(t > 0 && isFinite(t)) {
		clear(s.y)
		clear(s.normal)
		return
	}
	floats.Scale(t, s.y)
	s.mulTrans(s.normal, s.y) // afresh, so that rounding does not build up over a run
	s.residual(floats.AddTo(s.x, z, s.normal))
}

// evenNorm is the norm of r with the rows evened out.
func (s *search) evenNorm(r []float64) float64 {
	var sum float64
	for i, v := range r {
		v *= weight(s.weights, i)
		sum += v * v
	}
	return math.Sqrt(sum)
}

// precondition divides the gradient by the diagonal of A Aᵀ + eps/|y|.
func (s *search) precondition(eps, size float64) {
	copy(s.scaled, s.gradient)
	if size == 0 && eps > 0 { // at the kink, only the gradient is sure to descend
		return
	}
	damping := euclid.Relative(eps, size)
	for i, w := range s.weights {
		s.scaled[i] /= 1/(w*w) + damping
	}
}

// leastNorm returns a lower bound on |x| in the set, from any y and its normal
// Aᵀy: every such x has <normal, x> >= <b, y> - eps |y|.
func (s *search) leastNorm(y, normal []float64, eps float64) float64 {
	if value := floats.Dot(s.target, y) - eps*euclid.Norm(y); value > 0 {
		return value / euclid.Norm(normal)
	}
	return 0
}

// lineSearch returns the best step along the direction p, where curvature is
// |Aᵀp|².
func (s *search) lineSearch(eps, curvature float64) float64 {
	pr := floats.Dot(s.direction, s.r)
	if eps == 0 {
		return -pr / curvature
	}
	yy, yp, pp := floats.Dot(s.y, s.y), floats.Dot(s.y, s.direction), floats.Dot(s.direction, s.direction)
	// The slope of eps |y| is at least -eps |p|, which brackets the root.
	low, high := 0.0, (eps*math.Sqrt(pp)-pr)/curvature
	for t := high / 2; low < t && t < high; t = (low + high) / 2 {
		if pr+t*curvature+eps*(yp+t*pp)/math.Sqrt(yy+t*(2*yp+t*pp)) < 0 {
			low = t
		} else {
			high = t
		}
	}
	return low
}
