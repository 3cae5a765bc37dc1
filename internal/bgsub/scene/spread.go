package scene

import (
	"math"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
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
// differences d from the background, and their number. It leaves out those beyond
// strayReach of a quantile of their lengths.
func strayMoments(c clip, background lowRank, hidden []raster.Mask, quantile float32) (sums [6]raster.Plane[float32], counts raster.Plane[float32]) {
	for k := range sums {
		sums[k] = raster.NewPlane[float32](c.w, c.h)
	}
	counts = raster.NewPlane[float32](c.w, c.h)
	shift := 0
	for raster.Shrunk(c.w, 1<<shift) > hidden[0].W || raster.Shrunk(c.h, 1<<shift) > hidden[0].H {
		shift++
	}
	frames, width := spaced(0, c.own, samples), simd.Pad(c.w, 8)
	size := width * len(frames)
	scratch := make([]float32, par.Workers()*5*size)
	par.For(c.h, func(worker, y int) {
		// Each frame has four rows of strays, for the channels and the squared length.
		strays, sorted := scratch[worker*5*size:][:4*size], scratch[(worker*5+4)*size:][:size]
		row, own, changes := make([]float32, 3*c.w), make([]float32, 3*c.w), make([]int, c.w+1)
		for k, i := range frames {
			background.render(row, i, 3*c.w*y)
			rows.Widen(own, c.frames[i].Row(y))
			rows.AddScaled(own, -1, row)
			stray := strays[4*k*width:]
			rows.Split(stray, width, own)
			lengths := stray[3*width:][:width]
			clear(lengths)
			for ch := range 3 {
				rows.AddProducts(lengths, stray[ch*width:], stray[ch*width:])
			}
			for from, to := range hidden[i].RunsOf(y >> shift) {
				from, to = from<<shift, min(to<<shift, c.w)
				for x := from; x < to; x++ {
					lengths[x] = far
				}
				changes[from]--
				changes[to]++
			}
			copy(sorted[k*width:], lengths)
		}
		rows.Sort(sorted, width)

		limits, seen := row[:c.w], len(frames)
		for x := range limits {
			seen += changes[x]
			limits[x] = -1
			if seen > 0 {
				limits[x] = strayLimit(sorted[int(quantile*float32(seen))*width+x])
			}
			kept := seen
			for kept > 0 && sorted[(kept-1)*width+x] > limits[x] {
				kept--
			}
			counts.Pix[y*c.w+x] = float32(kept)
		}
		for k := range frames {
			channel := func(ch int) []float32 { return strays[(4*k+ch)*width:][:c.w] }
			for ch := range 3 {
				rows.ZeroBeyond(channel(ch), channel(3), limits)
			}
			for entry, pair := range [len(form{})][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}} {
				rows.AddProducts(sums[entry].Row(y), channel(pair[0]), channel(pair[1]))
			}
		}
	})
	return sums, counts
}

// strayLimit returns the squared length up to which a difference is the ground's
// own, from the usual one and a grey level in each channel. Pixels with much the
// same noise get the same limit: a float32 with only two bits of its fraction left,
// and the third set, is the middle of a quarter of an octave.
func strayLimit(usual float32) float32 {
	const dropped = 21
	return strayReach * strayReach * math.Float32frombits(math.Float32bits(usual+3)>>dropped<<dropped|1<<(dropped-1))
}

// around returns the four pixels at a distance from (x, y), held within w x h.
func around(x, y, distance, w, h int) [4]int {
	return [4]int{y*w + max(x-distance, 0), y*w + min(x+distance, w-1), max(y-distance, 0)*w + x, min(y+distance, h-1)*w + x}
}
