package scene

import (
	"math"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// sampleStride returns how many pixels of a shot one may stand for in its solve.
func sampleStride(frames, samples int) int {
	const (
		// In a short shot, objects that were missed would leak into [extend].
		framesPerStride = 75
		// A matrix is so many times as wide as it is long, or noise passes for rank.
		leastWidth = 16
	)
	return max(min(frames/framesPerStride, samples/(leastWidth*frames)), 1)
}

// pick chooses one of every stride pixels, in no pattern that a scene could share.
func pick(pixels, stride int) []int {
	picked := make([]int, pixels/stride)
	for k := range picked {
		_, offset := math.Modf(float64(k) * math.Phi)
		picked[k] = k*stride + int(offset*float64(stride))
	}
	return picked
}

// gather returns the samples of some pixels.
func gather[T uint8 | float32 | float64](samples []T, pixels []int) []T {
	gathered := make([]T, 3*len(pixels))
	for k, p := range pixels {
		gathered[3*k], gathered[3*k+1], gathered[3*k+2] = samples[3*p], samples[3*p+1], samples[3*p+2]
	}
	return gathered
}

// extend carries SPCP's background from the picked pixels to all. It fits the
// uncovered frames to its orthonormal weights by least squares, and then shrinks
// each term as SPCP did on the picked pixels.
func extend(solved lowRank, picked []int, c clip, guess lowRank, hidden []raster.Mask) lowRank {
	const band = 4 // rows, whose part of the basis stays in the cache
	l := lowRank{solved.rank, guess.samples, solved.weights, make([]float32, solved.rank*guess.samples)}
	par.For(raster.Shrunk(c.h, band), func(_, b int) {
		top, bottom := b*band, min((b+1)*band, c.h)
		l.addFrames(3*c.w*top, 3*c.w*(bottom-top), func(i int, x []float32) {
			rows.Widen(x, c.frames[i].Pix[3*c.w*top:])
			for y := top; y < bottom; y++ {
				for from, to := range hidden[i].RunsOf(y) {
					guess.render(x[3*(c.w*(y-top)+from):][:3*(to-from)], i, 3*(c.w*y+from))
				}
			}
		})
	})
	for k := range l.rank {
		var shared, size float64
		for s, v := range gather(l.picture(k), picked) {
			shared, size = shared+float64(v)*float64(solved.picture(k)[s]), size+float64(v)*float64(v)
		}
		rows.AddScaled(l.picture(k), float32(shared/(size+1))-1, l.picture(k))
	}
	return l
}
