package svt

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	// block is the unit in which the basis grows: one vector register of float32.
	block = 16
	// guard is how many basis vectors must lie below the threshold. They speed
	// up the others, and are the evidence that none above it was missed.
	guard = 4
	// maxPasses bounds the products at one size of basis. A spectrum so crowded
	// that it needs more is served sooner by a larger basis.
	maxPasses = 8
	// smallBasis is the size up to which the work on the basis itself is too
	// little to be worth speeding up.
	smallBasis = 2 * block
)

// A Gram is the n×n matrix G = W Wᵀ, known by its action.
type Gram interface {
	// Apply stores q G in h. Both have n columns.
	Apply(h, q blas64.General)
}

// A Subspace follows the leading left singular vectors of a changing matrix W
// with n rows, by subspace iteration on W Wᵀ. It allocates only when it grows,
// and its results do not vary from run to run.
type Subspace struct {
	n      int
	q      blas64.General // the next basis, in orthonormal rows
	h      blas64.General // q G
	v, hv  blas64.General // the Ritz vectors, largest first, and v G
	t      blas64.General // q G qᵀ, then its eigenvectors
	theta  []float64      // the Ritz values: estimates of sigma²
	tau    []float64
	work   []float64
	random *rand.Rand
}

// NewSubspace returns a Subspace for matrices with n rows.
func NewSubspace(n int) *Subspace {
	s := &Subspace{n: n, random: rand.New(rand.NewPCG(1, 2))}
	s.resize(block)
	return s
}

// Size returns the number of vectors in the basis.
func (s *Subspace) Size() int { return s.q.Rows }

// Leading returns the first rank singular vectors, as rows.
func (s *Subspace) Leading(rank int) blas64.General {
	v := s.v
	v.Rows = rank
	return v
}

// Sigma returns the i-th singular value.
func (s *Subspace) Sigma(i int) float64 { return math.Sqrt(max(s.theta[i], 0)) }

// Update follows W to its new value, and returns how many singular values
// exceed alpha. It stops when a threshold taken from those vectors is estimated
// to be within tol of svt(W, alpha) in the Frobenius norm.
func (s *Subspace) Update(g Gram, alpha, tol float64) (rank int) {
	var last float64 // the uncertainty after the pass before
	for pass := 1; ; pass++ {
		g.Apply(s.h, s.q)
		s.rayleighRitz()
		size := s.Size()
		for rank = 0; rank < size && s.Sigma(rank) > alpha; {
			rank++
		}
		if size == s.n {
			if size > block && 3*ample(rank) < s.n {
				s.resize(ample(rank))
			}
			return rank
		}
		doubt := math.Inf(1)
		if rank <= size-guard {
			doubt = s.uncertainty(rank, alpha)
		}
		switch {
		case rank > size-guard, doubt > tol && tooSlow(pass, doubt/last, doubt/tol):
			s.resize(ample(size - guard))
			pass = 0
		case doubt > tol:
			s.advance(size)
		default:
			if size >= ample(rank)+2*block {
				s.resize(ample(rank))
			} else {
				s.advance(size - 1)
			}
			copy(s.v.Data, s.q.Data[:rank*s.n]) // a step better, at no cost
			return rank
		}
		last = doubt
	}
}

// tooSlow reports whether an error that is excess times too large, and that the
// last pass multiplied by rate, will still be too large after maxPasses.
func tooSlow(pass int, rate, excess float64) bool {
	const settled = 4 // earlier passes say little about the rate
	return pass >= settled && excess*math.Pow(rate, float64(maxPasses-pass)) > 1
}

// ample returns a size of basis that suits a rank. Spare vectors save passes,
// but a pass costs more than in proportion once the basis is large.
func ample(rank int) int {
	rank += guard
	return rank + min(rank, 2*block+rank/4)
}

// worthwhile reports whether a basis of this size is cheaper than the whole space.
func (s *Subspace) worthwhile(size int) bool {
	return size <= block && size <= s.n || 5*size <= 2*s.n
}

// rayleighRitz finds the best estimates of eigenvectors within the basis.
func (s *Subspace) rayleighRitz() {
	size := s.Size()
	s.v.Rows, s.hv.Rows, s.theta = size, size, s.theta[:size]
	// The sign makes LAPACK's rising order a falling one.
	if size == s.n { // q is the identity
		floats.ScaleTo(s.t.Data, -1, s.h.Data)
	} else {
		multiply(s.t, -1, blas.NoTrans, s.q, blas.Trans, s.h)
	}
	t := blas64.Symmetric{N: size, Stride: size, Data: s.t.Data, Uplo: blas.Upper}
	if sum := floats.Sum(t.Data); math.IsNaN(sum-sum) || !lapack64.Syev(lapack.EVCompute, t, s.theta, s.work, len(s.work)) {
		clear(s.theta)
		return
	}
	floats.Scale(-1, s.theta)
	if size < s.n {
		multiply(s.v, 1, blas.Trans, s.t, blas.NoTrans, s.q)
		multiply(s.hv, 1, blas.Trans, s.t, blas.NoTrans, s.h)
		return
	}
	for i, theta := range s.theta {
		blas64.Copy(blas64.Vector{N: size, Inc: size, Data: s.t.Data[i:]}, blas64.Vector{N: size, Inc: 1, Data: row(s.v, i)})
		floats.ScaleTo(row(s.hv, i), theta, row(s.v, i))
	}
}

// uncertainty estimates the error of the threshold from the residuals
// r = |G v - theta v|. To first order a kept vector adds r / (sigma + alpha),
// however crowded the spectrum. If all that lies outside the basis is below some
// eigenvalue, it adds no more than sigma - alpha times its angle of error, which
// is r over the distance to that eigenvalue. The step of the power method that
// follows cuts either by the ratio of eigenvalues. A vector that is not kept may
// belong to a singular value as large as sqrt(theta + r).
func (s *Subspace) uncertainty(rank int, alpha float64) float64 {
	// The last Ritz values are too low to say what lies outside.
	middle := (rank + len(s.theta)) / 2
	outside := max(s.theta[middle], 0) + s.residual(middle)
	var sum float64
	for i, theta := range s.theta {
		r, sigma := s.residual(i), s.Sigma(i)
		e := max(0, math.Sqrt(max(theta, 0)+r)-alpha)
		if i < rank {
			e = r / (sigma + alpha)
			if theta > outside {
				e = min(e, math.Sqrt2*(sigma-alpha)*r/(theta-outside))
			}
			e *= min(1, (max(s.theta[rank], 0)+r)/theta)
		}
		sum += e * e
	}
	return math.Sqrt(sum)
}

func (s *Subspace) residual(i int) float64 {
	var sum float64
	hv, theta := row(s.hv, i), s.theta[i]
	for j, v := range row(s.v, i) {
		sum += (hv[j] - theta*v) * (hv[j] - theta*v)
	}
	return math.Sqrt(sum)
}

// advance takes a step of the power method with the first keep Ritz vectors,
// and fills the basis with random ones, which find directions that are new.
// The shift centres the unwanted part of the spectrum on zero.
func (s *Subspace) advance(keep int) {
	for i := range s.Size() {
		q := row(s.q, i)
		if i < keep {
			floats.AddScaledTo(q, row(s.hv, i), -s.theta[len(s.theta)-1]/2, row(s.v, i))
			continue
		}
		for j := range q {
			q[j] = s.random.NormFloat64()
		}
	}
	if s.Size() > smallBasis && choleskyOrthonormalize(s.q, s.t) {
		return
	}
	tau := s.tau[:s.Size()]
	lapack64.Gelqf(s.q, tau, s.work, len(s.work))
	lapack64.Orglq(s.q, tau, s.work, len(s.work))
}

// resize advances to a basis of about size vectors, and leaves the Ritz pairs
// as they are.
func (s *Subspace) resize(size int) {
	size = (size + block - 1) / block * block
	if !s.worthwhile(size) {
		size = s.n
	}
	s.q.Data, s.h.Data, s.t.Data = grow(s.q.Data, size*s.n), grow(s.h.Data, size*s.n), grow(s.t.Data, size*size)
	s.q, s.h, s.t = general(size, s.n, s.q.Data), general(size, s.n, s.h.Data), general(size, size, s.t.Data)
	if size > len(s.tau) {
		s.v = general(s.v.Rows, s.n, grow(s.v.Data, size*s.n))
		s.hv = general(s.hv.Rows, s.n, grow(s.hv.Data, size*s.n))
		s.theta = grow(s.theta, size)[:s.v.Rows]
		s.tau, s.work = make([]float64, size), make([]float64, 66*size)
	}
	if size < s.n {
		s.advance(min(s.v.Rows, size-1))
		return
	}
	clear(s.q.Data)
	for i := range size {
		row(s.q, i)[i] = 1
	}
}
