package patch

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/inpaint/lanes"
)

// A projector finds the feasible image whose groups are nearest to z. All that
// matters of z is, for each sample, the count and the sum of its copies, since
// the squared distance is Σ count (H x - sum/count)² plus a constant.
type projector interface {
	region() lanes.Region // holds the samples of H x that can change
	weigh(count []float32)
	project(sum []float32)
	violation() float64
}

// exact holds the known pixels fixed. Without a filter, it would give each free
// pixel the mean of its copies.
type exact struct {
	fit *lanes.Fit
	tol float64
}

const (
	// fitTolerance is the share of its residual that a projection leaves. The next
	// one starts from there, so the error falls with the updates.
	fitTolerance = 0.05
	maxFitSteps  = 100
)

func (e *exact) region() lanes.Region  { return e.fit.Region }
func (e *exact) weigh(count []float32) { e.fit.Weigh(count) }
func (e *exact) project(sum []float32) { e.fit.Solve(sum, e.tol, maxFitSteps) }
func (e *exact) violation() float64    { return 0 } // the known pixels are never written

// stable keeps the known samples within Eps of the data, and takes no filter.
// It is the paper's SMC lemma with a weight on each sample:
//
//	x = (sum + tau data) / (count + tau)
//
// with the least tau that meets the bound, and tau = 0 at the missing pixels.
type stable struct {
	Problem

	data, known, count []float32
	all                lanes.Region
	squares            []float64 // Σ (sum - count data)² over the known samples, by count
}

func newStable(p Problem) *stable {
	m := p.Image
	known := m.Ones()
	m.All().Combine(known, m.Indicator(Thicker(p.Thickness, 0)), -1, 1)
	return &stable{Problem: p, data: slices.Clone(m.Pix), known: known, all: m.All()}
}

func (s *stable) region() lanes.Region { return s.all }

func (s *stable) weigh(count []float32) {
	s.count, s.squares = count, make([]float64, int(slices.Max(count))+1)
}

func (s *stable) project(sum []float32) {
	clear(s.squares)
	for i, count := range s.count {
		r := s.known[i] * (sum[i] - count*s.data[i])
		s.squares[int(count)] += float64(r * r)
	}
	tau := float32(s.root())
	for i, count := range s.count {
		if count > 0 {
			s.Image.Pix[i] = s.data[i] + (sum[i]-count*s.data[i])/(count+tau*s.known[i])
		}
	}
}

// root finds tau by Newton's method on 1/distance - 1/Eps. That function is
// concave and rising, so the steps from zero rise to its root.
func (s *stable) root() float64 {
	const accuracy = 1e-9
	for tau := 0.0; ; {
		var square, slope float64
		for count := 1; count < len(s.squares); count++ {
			d := float64(count) + tau
			square += s.squares[count] / (d * d)
			slope += s.squares[count] / (d * d * d)
		}
		excess := math.Sqrt(square)/s.Eps - 1
		if !(excess > accuracy) {
			return tau
		}
		tau += excess * square / slope
	}
}

func (s *stable) violation() float64 {
	var distance, size float64
	for i, known := range s.known {
		b, r := float64(known*s.data[i]), float64(known*(s.Image.Pix[i]-s.data[i]))
		distance, size = distance+r*r, size+b*b
	}
	return euclid.Violation(math.Sqrt(distance), s.Eps, math.Sqrt(size))
}
