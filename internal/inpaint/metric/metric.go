// Package metric measures how alike two pictures are.
package metric

import "math"

// A Pair is two pictures of one layout, row after row.
type Pair[T uint8 | uint16 | float64] struct {
	A, B     []T
	Width    int
	Step     int     // the samples of a pixel
	Channels int     // how many of them, from the first, are compared
	Peak     float64 // the range of a sample
}

// MaxPSNR stands for infinity, which JSON cannot hold.
const MaxPSNR = 200

// PSNR returns the peak signal-to-noise ratio in decibels.
func (p Pair[T]) PSNR() float64 {
	var sum float64
	for pixel := 0; pixel < len(p.A); pixel += p.Step {
		for i := pixel; i < pixel+p.Channels; i++ {
			d := (float64(p.A[i]) - float64(p.B[i])) / p.Peak
			sum += d * d
		}
	}
	return min(-10*math.Log10(sum/float64(len(p.A)/p.Step*p.Channels)), MaxPSNR)
}

// window is the side of the squares that SSIM compares, as in scikit-image.
const window = 7

// SSIM returns the structural similarity index of Wang, Bovik, Sheikh and
// Simoncelli, averaged over every window of every channel.
func (p Pair[T]) SSIM() float64 {
	height := len(p.A) / p.Step / p.Width
	across, down := min(window, p.Width), min(window, height)
	var sum float64
	for c := range p.Channels {
		columns := make([]moments, p.Width) // of the last rows, down of them
		for y := range height {
			var m moments
			for x := range columns {
				i := (y*p.Width+x)*p.Step + c
				columns[x].add(p.moments(i), 1)
				if y >= down {
					columns[x].add(p.moments(i-down*p.Width*p.Step), -1)
				}
				m.add(columns[x], 1)
				if x >= across {
					m.add(columns[x-across], -1)
				}
				if x >= across-1 && y >= down-1 {
					sum += m.similarity(float64(across * down))
				}
			}
		}
	}
	return sum / float64(p.Channels*(p.Width-across+1)*(height-down+1))
}

// moments are sums over samples a and b whose range is one.
type moments struct{ a, b, squares, product float64 }

func (p Pair[T]) moments(i int) moments {
	a, b := float64(p.A[i])/p.Peak, float64(p.B[i])/p.Peak
	return moments{a, b, a*a + b*b, a * b}
}

func (m *moments) add(o moments, sign float64) {
	*m = moments{m.a + sign*o.a, m.b + sign*o.b, m.squares + sign*o.squares, m.product + sign*o.product}
}

// similarity returns the index of a window of n samples.
func (m *moments) similarity(n float64) float64 {
	const c1, c2 = 0.01 * 0.01, 0.03 * 0.03 // the authors' stabilisers
	a, b, freedom := m.a/n, m.b/n, max(n-1, 1)
	variances, covariance := (m.squares-n*(a*a+b*b))/freedom, (m.product-n*a*b)/freedom
	return (2*a*b + c1) * (2*covariance + c2) / ((a*a + b*b + c1) * (variances + c2))
}
