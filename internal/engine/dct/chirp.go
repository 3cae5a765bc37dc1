package dct

import "math"

// newChirp plans Bluestein's method, for any length. As 2jk = j² + k² - (k-j)²,
// the sum of x(j) exp(-πi jk/n) is a convolution with a chirp, which a Fourier
// transform of a convenient length computes.
func newChirp(n int) *plan[float64] {
	size := 2*n - 1
	for !smooth(size) {
		size++
	}
	f := newFFT(size, scalarKernels[float64]())
	p := &plan[float64]{slots: make([]int32, n), frequencies: make([]int, n), work: 2 * size}

	samples, coefficients := make([]complex128, n), make([]complex128, n)
	kernel := make([]Vector[float64], 2*size)
	for j := range n {
		p.slots[j], p.frequencies[j] = int32(j), j
		samples[j] = turn(j*j, 4*n)
		coefficients[j] = turn(j*j+j, 4*n) * complex(math.Sqrt(float64(min(j+1, 2))/float64(n)), 0)
		for _, m := range []int{j, (size - j) % size} {
			kernel[2*m][0], kernel[2*m+1][0] = real(samples[j]), -imag(samples[j])
		}
	}
	f.forward(kernel)
	response := make([]complex128, size)
	for m := range response {
		response[m] = complex(kernel[2*m][0]/float64(size), kernel[2*m+1][0]/float64(size))
	}

	// The kernel is even, so the transpose only swaps the two modulations.
	convolve := func(v []Vector[float64], before, after []complex128) {
		clear(v[n : 2*size])
		for j := n - 1; j >= 0; j-- {
			for l, x := range v[j] {
				v[2*j][l], v[2*j+1][l] = x*real(before[j]), x*imag(before[j])
			}
		}
		f.forward(v)
		for m, r := range response {
			c := pair(v, 2*m)
			for l := range Lanes {
				c[0][l], c[1][l] = times(c[0][l], c[1][l], real(r), imag(r))
			}
		}
		f.adjoint(v)
		for k, w := range after {
			for l := range Lanes {
				v[k][l] = v[2*k][l]*real(w) - v[2*k+1][l]*imag(w)
			}
		}
	}
	p.forward = func(v []Vector[float64]) { convolve(v, samples, coefficients) }
	p.inverse = func(v []Vector[float64]) { convolve(v, coefficients, samples) }
	return p
}
