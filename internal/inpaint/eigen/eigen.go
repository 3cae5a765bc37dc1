// Package eigen solves small symmetric eigenproblems [vec.Width] at a time, one
// in each vector lane, by Householder reduction and the QL algorithm.
package eigen

import (
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/vec"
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

// A Batch holds [vec.Width] positive semidefinite matrices of one size, with
// entries of moderate size (up to about 1e15).
type Batch struct {
	// Values[i][l] is an eigenvalue of matrix l, in no particular order.
	Values []vec.Lane

	n       int
	a       []vec.Lane // the matrices, then their reflectors, then the result of Compose
	vectors []vec.Lane // row i belongs to Values[i]
	off     []vec.Lane // the tridiagonal form's off-diagonal
	work    []vec.Lane
}

// NewBatch returns a batch of n x n matrices, for n of at least 2.
func NewBatch(n int) *Batch {
	lanes := func(count int) []vec.Lane { return make([]vec.Lane, count) }
	return &Batch{Values: lanes(n), n: n, a: lanes(n * n), vectors: lanes(n * n), off: lanes(n), work: lanes(n)}
}

// Decompose finds the eigenvalues and eigenvectors of the matrices in src,
// which lie one after another, row by row. It reads their upper triangles.
func (b *Batch) Decompose(src []float32) {
	n := b.n
	var small vec.Lane
	for i := range n {
		for j := i; j < n; j++ {
			entry := &b.a[i*n+j]
			for l := range entry {
				entry[l] = src[l*n*n+i*n+j]
			}
			b.a[j*n+i] = *entry
		}
		for l := range small {
			small[l] += tolerance*b.a[i*n+i][l] + negligible
		}
	}
	b.tridiagonalize()
	b.accumulate()
	for i := range n - 1 {
		for sweep := 0; sweep < maxSweeps && exceeds(&b.off[i], &small); sweep++ {
			b.setShift(&b.work[0], i)
			vec.LaneSweep(b.Values[i:], b.off[i:], b.vectors[i*n:], &b.work[0], n)
		}
	}
}

// tridiagonalize applies the reflections I - v vᵀ, with |v|² = 2 or v = 0, that
// clear each row beyond its first off-diagonal entry. It leaves v in that row.
func (b *Batch) tridiagonalize() {
	n := b.n
	for i := range n - 1 {
		b.Values[i] = b.a[i*n+i]
		v, rest := b.a[i*n+i+1:(i+1)*n], b.a[(i+1)*n+i+1:]
		dot, w := b.work[:1], b.work[1:n-i]
		vec.LaneMulVec(dot, v, v, n)
		scale := &dot[0]
		for l, square := range &dot[0] {
			norm := float32(math.Copysign(float64(sqrt(square)), float64(v[0][l])))
			b.off[i][l] = -norm
			v[0][l] += norm
			scale[l] = 0
			if square > negligible*negligible {
				scale[l] = 1 / sqrt(norm*v[0][l])
			}
		}
		vec.LaneProduct(v, v, dot, 0)

		// rest ← rest - v wᵀ - w vᵀ, where w = rest v - (vᵀ rest v / 2) v.
		vec.LaneMulVec(w, rest, v, n)
		vec.LaneMulVec(dot, w, v, n)
		for l := range dot[0] {
			dot[0][l] /= 2
		}
		vec.LaneOuter(w, dot, v, n)
		vec.LaneOuter(rest, v, w, n)
		vec.LaneOuter(rest, w, v, n)
	}
	b.Values[n-1] = b.a[n*n-1]
}

// accumulate multiplies the reflections together, the last first.
func (b *Batch) accumulate() {
	n := b.n
	clear(b.vectors)
	for i := range n {
		for l := range vec.Width {
			b.vectors[i*n+i][l] = 1
		}
	}
	for i := n - 2; i >= 0; i-- {
		v, rest, w := b.a[i*n+i+1:(i+1)*n], b.vectors[(i+1)*n+i+1:], b.work[:n-i-1]
		vec.LaneMulVec(w, rest, v, n)
		vec.LaneOuter(rest, w, v, n)
	}
}

// setShift stores Wilkinson's shift: the eigenvalue of the 2 x 2 block at i
// that is nearer to its first entry.
func (b *Batch) setShift(shift *vec.Lane, i int) {
	for l, e := range &b.off[i] {
		half := (b.Values[i+1][l] - b.Values[i][l]) / 2
		root := math.Copysign(float64(sqrt(half*half+e*e)+negligible), float64(half))
		shift[l] = b.Values[i][l] - e*e/(half+float32(root))
	}
}

// Compose stores in dst, laid out as for [Batch.Decompose] but with both
// triangles, the matrices that have the eigenvectors found and the given
// eigenvalues.
func (b *Batch) Compose(dst []float32, values []vec.Lane) {
	n := b.n
	for i := range n {
		for j := range n {
			b.a[j*n+i] = b.vectors[i*n+j]
		}
	}
	for i := range n {
		scaled, row := b.work, b.off[i:]
		vec.LaneProduct(scaled, values, b.a[i*n:], 1)
		vec.LaneMulVec(row, b.a[i*n:], scaled, n)
		for l := range vec.Width {
			matrix := dst[l*n*n:][:n*n]
			for j := range row {
				matrix[i*n+i+j], matrix[(i+j)*n+i] = row[j][l], row[j][l]
			}
		}
	}
}

func exceeds(x, limit *vec.Lane) bool {
	for l := range x {
		if x[l]*x[l] > limit[l]*limit[l] {
			return true
		}
	}
	return false
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
