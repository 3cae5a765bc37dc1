package scene

import (
	"math"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	spreadSamples = 64 // frames from which the spread is measured

	// A sample is an object that was missed if it strays by more than
	// strayReach times a quantile of its pixel's samples. The quantile is low
	// until objects are known, as they may fill most of the time.
	strayReach    = 5.0
	firstQuantile = 0.28
	laterQuantile = 0.5

	// What any pixel may do, however still it was in the samples.
	colourFloor = 2.5  // grey levels in each channel
	lightFloor  = 0.02 // share of its brightness
	edgeFloor   = 0.1  // pixels by which an edge moves

	// A pixel is as likely object as background at this many standard
	// deviations, if they are of usualDeviation grey levels. A wider spread is
	// thinner, so the threshold falls with the logarithm of the deviation.
	usualThreshold = 3.6
	usualDeviation = 6.0
	thresholdSlope = 0.6
)

// A spread says how one pixel of the frames strays from the background. A leaf
// against the sky strays far, but only along the line between the two colours.
type spread struct {
	precision form    // the inverse of the covariance
	threshold float32 // in standard deviations
	variance  float32 // of an average channel, as measured
}

// measureSpread returns the spread of each pixel. It leaves out the samples
// that are hidden, so that people who linger do not widen it. The masks are of
// the clip's size or half of it.
func measureSpread(c clip, background lowRank, hidden []raster.Mask, quantile float32) []spread {
	sums, counts := strayMoments(c, background, hidden, quantile)
	// Neighbours are pooled: a leaf may next be where the one beside it was.
	par.For(len(sums), func(_, k int) { sums[k].Blur() })
	counts.Blur()

	mean := make([]float32, background.samples)
	background.mix(mean, background.meanWeights(), 0)
	spreads := make([]spread, c.w*c.h)
	par.For(c.h, func(_, y int) {
		for x := range c.w {
			p := y*c.w + x
			var f form
			for k := range f {
				f[k] = sums[k].Pix[p] / max(counts.Pix[p], 1)
			}
			measured, own := f.meanDiagonal(), colourAt(mean, p)
			for k := range 3 {
				f[k] += colourFloor * colourFloor
			}
			f.addOuter(lightFloor*lightFloor, own)
			for _, q := range around(x, y, 1, c.w, c.h) {
				f.addOuter(edgeFloor*edgeFloor/2, colourAt(mean, q).minus(own))
			}
			width := float32(math.Log(float64(sqrt(f.meanDiagonal()) / usualDeviation)))
			spreads[p] = spread{f.inverse(), usualThreshold - thresholdSlope*width, measured}
		}
	})
	return spreads
}

// strayMoments returns, for each pixel, the entries of the sum of d d' over its
// differences d from the background, and their number.
func strayMoments(c clip, background lowRank, hidden []raster.Mask, quantile float32) (sums [6]raster.Plane[float32], counts raster.Plane[float32]) {
	for k := range sums {
		sums[k] = raster.NewPlane[float32](c.w, c.h)
	}
	counts = raster.NewPlane[float32](c.w, c.h)
	shift := 0
	if hidden[0].W < c.w || hidden[0].H < c.h {
		shift = 1
	}
	frames := spaced(0, len(c.frames), spreadSamples)
	scratch := make([][spreadSamples]colour, par.Workers()*c.w)
	par.For(c.h, func(worker, y int) {
		strays, seen, row := scratch[worker*c.w:], make([]int, c.w), make([]float32, 3*c.w)
		for _, i := range frames {
			background.render(row, i, 3*c.w*y)
			pix, skip := c.frames[i].Pix[3*c.w*y:], hidden[i].Row(y>>shift)
			for x, n := range seen {
				if skip[x>>shift] == 0 {
					strays[x][n] = colourAt(pix, x).minus(colourAt(row, x))
					seen[x]++
				}
			}
		}
		for x, n := range seen {
			sum, count := trimmedMoments(strays[x][:n], quantile)
			for k, v := range sum {
				sums[k].Pix[y*c.w+x] = v
			}
			counts.Pix[y*c.w+x] = count
		}
	})
	return sums, counts
}

// trimmedMoments sums d d' over the differences within strayReach of a quantile
// of their lengths.
func trimmedMoments(strays []colour, quantile float32) (sum form, count float32) {
	// The bits of a float are about its logarithm, so counting them in bins
	// finds the quantile to a few percent with no sorting.
	const shift, one = 21, 127 << 2
	var bins [128]uint8
	for _, d := range strays {
		bins[(math.Float32bits(d.dot(d)+3)>>shift-one)%128]++
	}
	bin := 0
	for below := int(bins[0]); below < len(strays) && float32(below) <= quantile*float32(len(strays)); below += int(bins[bin]) {
		bin++
	}
	limit := strayReach * strayReach * math.Float32frombits(uint32(bin+one)<<shift|1<<(shift-1))
	for _, d := range strays {
		if d.dot(d) <= limit {
			sum.addOuter(1, d)
			count++
		}
	}
	return sum, count
}

// around returns the four pixels at a distance from (x, y), held within w x h.
func around(x, y, distance, w, h int) [4]int {
	return [4]int{y*w + max(x-distance, 0), y*w + min(x+distance, w-1), max(y-distance, 0)*w + x, min(y+distance, h-1)*w + x}
}
