package inpaint

import (
	"cmp"
	"math"
	"slices"
)

// score compares r with the truth. A matrix's peak is the range of its truth.
func score[T sample](r buffer[T], truth []T) *Score {
	if r.peak == 0 {
		r.peak = cmp.Or(float64(slices.Max(truth)-slices.Min(truth)), 1)
	}
	p := pair[T]{r, truth}
	return &Score{p.psnr(), p.ssim()}
}

// A pair is a result and its truth, in one layout. Alpha is not compared.
type pair[T sample] struct {
	buffer[T]

	truth []T
}

// maxPSNR stands for infinity, which JSON cannot hold.
const maxPSNR = 200

// psnr returns the peak signal-to-noise ratio in decibels.
func (p pair[T]) psnr() float64 {
	var sum float64
	for pixel := 0; pixel < len(p.pix); pixel += p.channels {
		for i := pixel; i < pixel+p.colours; i++ {
			d := (float64(p.pix[i]) - float64(p.truth[i])) / p.peak
			sum += d * d
		}
	}
	return min(-10*math.Log10(sum/float64(len(p.pix)/p.channels*p.colours)), maxPSNR)
}

// ssimWindow is the side of the squares that SSIM compares, as in scikit-image.
const ssimWindow = 7

// ssim returns the structural similarity index of Wang, Bovik, Sheikh and
// Simoncelli, averaged over every window of every channel.
func (p pair[T]) ssim() float64 {
	across, down := min(ssimWindow, p.width), min(ssimWindow, p.height)
	var sum float64
	for c := range p.colours {
		columns := make([]moments, p.width) // of the last rows, down of them
		for y := range p.height {
			var m moments
			for x := range columns {
				i := (y*p.width+x)*p.channels + c
				columns[x].add(p.moments(i), 1)
				if y >= down {
					columns[x].add(p.moments(i-down*p.width*p.channels), -1)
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
	return sum / float64(p.colours*(p.width-across+1)*(p.height-down+1))
}

// moments are sums over samples a and b whose range is one.
type moments struct{ a, b, squares, product float64 }

func (p pair[T]) moments(i int) moments {
	a, b := float64(p.pix[i])/p.peak, float64(p.truth[i])/p.peak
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
