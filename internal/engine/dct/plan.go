// Package dct computes the orthonormal cosine transform (DCT-II), whose basis
// diagonalises the Laplacian of a grid with closed borders.
//
// It replaces gonum's transform, which takes one float64 signal at a time. On
// rows of 256 to 2048 samples a [Strip] is about 45 times as fast with AVX-512,
// 35 times with AVX2 and 4 times with neither (BenchmarkGonum, on an AMD EPYC).
// That comes from transforming [Lanes] signals at once, one in each lane of a
// [Vector], so that the arithmetic vectorises without shuffles.
package dct

import (
	"math"
	"math/cmplx"
)

// Lanes is the number of signals that are transformed together.
const Lanes = 16

// Float is the precision of a transform.
type Float interface{ float32 | float64 }

// A Vector holds one sample of each signal.
type Vector[T Float] = [Lanes]T

// Eigenvalue returns 2 - 2 cos(πk/n): the eigenvalue, at frequency k, of the
// negated second difference on n points.
func Eigenvalue(k, n int) float64 {
	s := 2 * math.Sin(math.Pi*float64(k)/float64(2*n))
	return s * s
}

// A plan transforms signals of one length in place, in an order of its own.
type plan[T Float] struct {
	slots       []int32 // sample j belongs in v[slots[j]]
	frequencies []int   // v[i] comes to hold frequency frequencies[i]
	work        int     // the length of v

	forward, inverse func(v []Vector[T])
}

// direct reports whether n has the direct transform. Other lengths go
// through a convolution, and cost several times more.
func direct(n int) bool { return n%2 == 0 && smooth(n) }

// An untangling turns the frequencies k and n/2-k of the Fourier transform,
// which start at v[a] and v[b], into four cosine coefficients, or back.
type untangling[T Float] struct {
	a, b   int32
	matrix [4][4]T
}

// newDirect plans Makhoul's method for a direct length: the even samples in
// order and then the odd ones in reverse make one period of a real signal,
// whose Fourier transform is that of n/2 complex numbers, untangled.
func newDirect[T Float](n int, loops kernels[T]) *plan[T] {
	p := &plan[T]{slots: make([]int32, n), frequencies: make([]int, n), work: n}
	half := n / 2
	f := newFFT(half, loops)
	for k := range half {
		p.slots[2*k], p.slots[2*k+1] = int32(k), int32(n-1-k)
		p.frequencies[2*f.position(k)], p.frequencies[2*f.position(k)+1] = k, n-k
	}
	p.frequencies[1] = half

	there, back := make([]untangling[T], half/2+1), make([]untangling[T], half/2+1)
	for k := range there {
		a, b := int32(2*f.position(k)), int32(2*f.position((half-k)%half))
		there[k], back[k] = untangling[T]{a: a, b: b}, untangling[T]{a: a, b: b}
		for i, row := range untangle(k, n) {
			for j, m := range row {
				there[k].matrix[i][j], back[k].matrix[j][i] = T(m), T(m)
			}
		}
	}
	p.forward = func(v []Vector[T]) { f.forward(v); f.mix(v, there) }
	p.inverse = func(v []Vector[T]) { f.mix(v, back); f.adjoint(v) }
	return p
}

// untangle returns the matrix that takes the Fourier coefficients C(k) and
// C(n/2-k) to the cosine coefficients k, n-k, n/2-k and n/2+k. Where the two are
// one element, the last block does the work, as it is stored last.
func untangle(k, n int) [4][4]float64 {
	if k == 0 {
		s := 1 / math.Sqrt(float64(n))
		return [4][4]float64{2: {2: s, 3: s}, 3: {2: s, 3: -s}}
	}
	// X(k) - i X(n-k) = u C(k) + v conj(C(n/2-k)).
	weights := func(k int) (u, v complex128) {
		w, t := cmplx.Rect(math.Sqrt(0.5/float64(n)), -math.Pi*float64(k)/float64(2*n)), 1i*turn(k, n)
		return w * (1 - t), w * (1 + t)
	}
	u, v := weights(k)
	if 4*k == n {
		return [4][4]float64{
			2: {2: real(u + v), 3: imag(v - u)},
			3: {2: -imag(u + v), 3: real(v - u)},
		}
	}
	s, t := weights(n/2 - k)
	return [4][4]float64{
		{real(u), -imag(u), real(v), imag(v)},
		{-imag(u), -real(u), -imag(v), real(v)},
		{real(t), imag(t), real(s), -imag(s)},
		{-imag(t), real(t), -imag(s), -real(s)},
	}
}
