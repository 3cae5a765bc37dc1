package scene

import (
	"math"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// A sample is an object that was missed if it strays by more than
	// strayReach times a quantile of its pixel's samples.
	strayReach = 5.0

	// What any pixel may do, however still it was in the samples.
	colourFloor = 2.5  // grey levels in each channel
	lightFloor  = 0.02 // share of its brightness
	edgeFloor   = 0.1  // pixels by which an edge moves

	// A pixel is as likely object as background at this many standard
	// deviations, if they are of usualDeviation grey levels. A wider spread is
	// thinner, so the threshold falls with the logarithm of the deviation.
	usualThreshold = 3.6
	greyThreshold  = 2.6 // noise in one channel strays less often than in three
	usualDeviation = 6.0
	thresholdSlope = 0.6
)

// A caution guards the spread against objects that are not yet known.
type caution struct {
	quantile float32 // see strayReach

	// widest bounds a pixel's variance, as a multiple of what is usual around
	// it. Trees and water are wider than the trail of a slow object.
	widest float32
}

// Before objects have been found, and after.
var wary, trusting = caution{0.25, 1}, caution{0.5, 3}

// A spread says how one pixel of the frames strays from the background. A leaf
// against the sky strays far, but only along the line between the two colours.
type spread struct {
	precision form    // the inverse of the covariance
	threshold float32 // in standard deviations
	variance  float32 // of an average channel, as measured, over the square of the tone's level
}

// measureSpread returns the spread of each pixel. It leaves out the samples
// that are hidden, so that people who linger do not widen it. The masks may be
// of the clip's size over a power of two.
func measureSpread(c clip, background lowRank, hidden []raster.Mask, care caution) []spread {
	sums, counts := strayMoments(c, background, hidden, care.quantile)
	// Neighbours are pooled: a leaf may next be where the one beside it was.
	par.For(len(sums), func(_, k int) { sums[k].Blur() })
	counts.Blur()
	variances := raster.NewPlane[float32](c.w, c.h)
	for p, n := range counts.Pix {
		variances.Pix[p] = (sums[0].Pix[p] + sums[1].Pix[p] + sums[2].Pix[p]) / (3 * max(n, 1))
	}
	usual := usualAround(variances)

	mean := make([]float32, background.samples)
	background.mix(mean, background.meanWeights(), 0)
	threshold := float32(usualThreshold)
	if c.grey {
		threshold = greyThreshold
	}
	spreads := make([]spread, c.w*c.h)
	par.For(c.h, func(_, y int) {
		for x := range c.w {
			p, limit := y*c.w+x, care.widest*usual(x, y)
			if c.fixedContrast {
				limit = min(limit, square(strongContrast/usualThreshold))
			}
			var f form
			for k := range f {
				f[k] = sums[k].Pix[p] / max(counts.Pix[p], 1) * min(1, (limit+1e-3)/(variances.Pix[p]+1e-3))
			}
			measured, own := f.meanDiagonal(), colourAt(mean, p)
			unseen := max(1-counts.Pix[p], 0) * usual(x, y)
			for k := range 3 {
				f[k] += unseen + square(colourFloor*c.level)
			}
			f.addOuter(square(lightFloor*c.light), own)
			for _, q := range around(x, y, 1, c.w, c.h) {
				f.addOuter(edgeFloor*edgeFloor/2, colourAt(mean, q).minus(own))
			}
			width := float32(math.Log(float64(simd.Sqrt(f.meanDiagonal()) / (usualDeviation * c.level))))
			width = min(width, 1) // or the waves of a faint scene would pass
			spreads[p] = spread{f.inverse(), threshold - thresholdSlope*width, measured / square(c.level)}
		}
	})
	return spreads
}

// usualAround returns a function that gives the level which only a fifth of p
// exceeds, within two blocks of a pixel's own.
func usualAround(p raster.Plane[float32]) func(x, y int) float32 {
	const reach = 2
	side := blockSide(p.W, p.H)
	levels := raster.NewPlane[float32](raster.Shrunk(p.W, side), raster.Shrunk(p.H, side))
	par.For(len(levels.Pix), func(_, b int) {
		var near []float32
		left, top, step := b%levels.W*side, b/levels.W*side, max(side/3, 1)
		for y := max(top-reach*side, 0); y < min(top+(reach+1)*side, p.H); y += step {
			for x := max(left-reach*side, 0); x < min(left+(reach+1)*side, p.W); x += step {
				near = append(near, p.Pix[y*p.W+x])
			}
		}
		levels.Pix[b] = raster.Select(near, len(near)*4/5)
	})
	return func(x, y int) float32 { return levels.Row(y / side)[x/side] }
}

// strayMoments returns, for each pixel, the entries of the sum of d d' over its
// differences d from the background, and their number.
func strayMoments(c clip, background lowRank, hidden []raster.Mask, quantile float32) (sums [6]raster.Plane[float32], counts raster.Plane[float32]) {
	for k := range sums {
		sums[k] = raster.NewPlane[float32](c.w, c.h)
	}
	counts = raster.NewPlane[float32](c.w, c.h)
	shift := 0
	for raster.Shrunk(c.w, 1<<shift) > hidden[0].W || raster.Shrunk(c.h, 1<<shift) > hidden[0].H {
		shift++
	}
	frames := spaced(0, c.own, samples)
	scratch := make([][samples]colour, par.Workers()*c.w)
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
	// A positive float32 is an exponent of 8 bits, biased by 127, above a fraction
	// of 23. Dropping 21 bits and the bias leaves about 4 log2 of it, so a count
	// of those bins finds the quantile with no sorting. Going back, the top bit of
	// what was dropped is set, for the middle of the bin. That is within 1/8 of
	// the squared length. The 3, a grey level in each channel, keeps it above 1.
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
