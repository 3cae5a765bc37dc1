package dct

import (
	"math"
	"math/cmplx"
)

// An fft is an in-place, unscaled Fourier transform of [Lanes] complex signals.
// Element m of a signal has its real part in v[2m] and its imaginary part in
// v[2m+1]. The spectrum is left in digit-reversed order, which the inverse
// expects, so that nothing is ever permuted.
type fft[T Float] struct {
	kernels[T]

	n      int
	passes []pass[T]
}

// kernels are the loops that have versions in assembly.
type kernels[T Float] struct {
	split, merge    func(p pass[T], v []Vector[T])
	mix             func(v []Vector[T], steps []untangling[T])
	gather, scatter func(v []Vector[T], rows []T, stride int, slots []int32)
}

func scalarKernels[T Float]() kernels[T] {
	return kernels[T]{pass[T].split, pass[T].merge, mix[T], gather[T], scatter[T]}
}

// A pass splits each run of radix*span elements into radix runs of span.
type pass[T Float] struct {
	radix, span int
	twiddles    []T // for each j below span and q in 1..radix-1: exp(-2πi jq / (radix span))
}

// smooth reports whether n is a product of twos and threes.
func smooth(n int) bool {
	for _, p := range []int{2, 3} {
		for n > 0 && n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

// newFFT plans for a length n that is smooth.
func newFFT[T Float](n int, k kernels[T]) *fft[T] {
	f := &fft[T]{kernels: k, n: n}
	for _, radix := range []int{4, 3, 2} {
		for ; n%radix == 0; n /= radix {
			p := pass[T]{radix: radix, span: n / radix}
			for j := range p.span {
				for q := 1; q < radix; q++ {
					w := turn(j*q, n)
					p.twiddles = append(p.twiddles, T(real(w)), T(imag(w)))
				}
			}
			f.passes = append(f.passes, p)
		}
	}
	return f
}

// turn returns exp(-2πi k/n).
func turn(k, n int) complex128 {
	return cmplx.Rect(1, -2*math.Pi*float64(k%n)/float64(n))
}

// position returns the element in which forward leaves frequency k.
func (f *fft[T]) position(k int) int {
	at := 0
	for _, p := range f.passes {
		at += k % p.radix * p.span
		k /= p.radix
	}
	return at
}

func (f *fft[T]) forward(v []Vector[T]) {
	for _, p := range f.passes {
		f.split(p, v[:2*f.n])
	}
}

// adjoint undoes forward, up to a factor of n.
func (f *fft[T]) adjoint(v []Vector[T]) {
	for i := range f.passes {
		f.merge(f.passes[len(f.passes)-1-i], v[:2*f.n])
	}
}
