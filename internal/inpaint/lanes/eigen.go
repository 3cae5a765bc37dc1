package lanes

import (
	"math"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

const (
	// tolerance is the size, relative to a matrix's trace, below which an
	// off-diagonal entry counts as zero: a few float32 roundings.
	tolerance = 5e-7

	// negligible is an absolute floor under that size, for a zero matrix.
	negligible = 1e-15

	// maxSweeps bounds the steps for one eigenvalue, which takes about two.
	maxSweeps = 30
)

// An Eigen solves [Width] small symmetric eigenproblems at once, one in each lane,
// by Householder reduction and the QL algorithm. The matrices are positive
// semidefinite, of one size, and with entries up to about 1e15.
type Eigen struct {
	// Values[i][l] is an eigenvalue of matrix l, in no particular order.
	Values []Lane

	n       int
	a       []Lane // the matrices, then their reflectors, then the result of Compose
	vectors []Lane // row i belongs to Values[i]
	off     []Lane // the tridiagonal form's off-diagonal
	work    []Lane
}

// NewEigen returns a solver for n x n matrices, for n of at least 2.
func NewEigen(n int) *Eigen {
	lanes := func(count int) []Lane { return make([]Lane, count) }
	return &Eigen{Values: lanes(n), n: n, a: lanes(n * n), vectors: lanes(n * n), off: lanes(n), work: lanes(n)}
}

// Decompose finds the eigenvalues and eigenvectors of the matrices in src,
// which lie one after another, row by row. It reads their upper triangles.
func (s *Eigen) Decompose(src []float32) {
	n := s.n
	var small Lane
	for i := range n {
		for j := i; j < n; j++ {
			entry := &s.a[i*n+j]
			for l := range entry {
				entry[l] = src[l*n*n+i*n+j]
			}
			s.a[j*n+i] = *entry
		}
		for l := range small {
			small[l] += tolerance*s.a[i*n+i][l] + negligible
		}
	}
	s.tridiagonalize()
	s.accumulate()
	for i := range n - 1 {
		for sweep := 0; sweep < maxSweeps && exceeds(&s.off[i], &small); sweep++ {
			s.setShift(&s.work[0], i)
			laneSweep(s.Values[i:], s.off[i:], s.vectors[i*n:], &s.work[0], n)
		}
	}
}

// tridiagonalize applies the reflections I - v vᵀ, with |v|² = 2 or v = 0, that
// clear each row beyond its first off-diagonal entry. It leaves v in that row.
func (s *Eigen) tridiagonalize() {
	n := s.n
	for i := range n - 1 {
		s.Values[i] = s.a[i*n+i]
		v, rest := s.a[i*n+i+1:(i+1)*n], s.a[(i+1)*n+i+1:]
		dot, w := s.work[:1], s.work[1:n-i]
		laneMulVec(dot, v, v, n)
		scale := &dot[0]
		for l, square := range &dot[0] {
			norm := float32(math.Copysign(float64(simd.Sqrt(square)), float64(v[0][l])))
			s.off[i][l] = -norm
			v[0][l] += norm
			scale[l] = 0
			if square > negligible*negligible {
				scale[l] = 1 / simd.Sqrt(norm*v[0][l])
			}
		}
		laneProduct(v, v, dot, 0)

		// rest ← rest - v wᵀ - w vᵀ, where w = rest v - (vᵀ rest v / 2) v.
		laneMulVec(w, rest, v, n)
		laneMulVec(dot, w, v, n)
		for l := range dot[0] {
			dot[0][l] /= 2
		}
		laneOuter(w, dot, v, n)
		laneOuter(rest, v, w, n)
		laneOuter(rest, w, v, n)
	}
	s.Values[n-1] = s.a[n*n-1]
}

// accumulate multiplies the reflections together, the last first.
func (s *Eigen) accumulate() {
	n := s.n
	clear(s.vectors)
	for i := range n {
		for l := range Width {
			s.vectors[i*n+i][l] = 1
		}
	}
	for i := n - 2; i >= 0; i-- {
		v, rest, w := s.a[i*n+i+1:(i+1)*n], s.vectors[(i+1)*n+i+1:], s.work[:n-i-1]
		laneMulVec(w, rest, v, n)
		laneOuter(rest, w, v, n)
	}
}

// setShift stores Wilkinson's shift: the eigenvalue of the 2 x 2 block at i
// that is nearer to its first entry.
func (s *Eigen) setShift(shift *Lane, i int) {
	for l, e := range &s.off[i] {
		half := (s.Values[i+1][l] - s.Values[i][l]) / 2
		root := math.Copysign(float64(simd.Sqrt(half*half+e*e)+negligible), float64(half))
		shift[l] = s.Values[i][l] - e*e/(half+float32(root))
	}
}

// Compose stores in dst, laid out as for [Eigen.Decompose] but with both
// triangles, the matrices that have the eigenvectors found and the given
// eigenvalues.
func (s *Eigen) Compose(dst []float32, values []Lane) {
	n := s.n
	for i := range n {
		for j := range n {
			s.a[j*n+i] = s.vectors[i*n+j]
		}
	}
	for i := range n {
		scaled, row := s.work, s.off[i:]
		laneProduct(scaled, values, s.a[i*n:], 1)
		laneMulVec(row, s.a[i*n:], scaled, n)
		for l := range Width {
			matrix := dst[l*n*n:][:n*n]
			for j := range row {
				matrix[i*n+i+j], matrix[(i+j)*n+i] = row[j][l], row[j][l]
			}
		}
	}
}

func exceeds(x, limit *Lane) bool {
	for l := range x {
		if x[l]*x[l] > limit[l]*limit[l] {
			return true
		}
	}
	return false
}
