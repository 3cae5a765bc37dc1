package scene

import (
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	plateSamples = 31 // frames in the median of the window
	stretches    = 16 // parts of the window that may show what the median hides
	stillSamples = 5  // frames in the median of a stretch
)

// exposure is the brightness of each channel of a frame, relative to a plate.
type exposure [3]float32

// litPlate returns the first guess at the background: one picture of the empty
// scene, under each frame's exposure. It also returns what is known so far to
// hide it in each frame.
func litPlate(c clip) (lowRank, []raster.Mask) {
	n := len(c.frames)
	exposures := make([]exposure, n)
	for i := range exposures {
		exposures[i] = exposure{1, 1, 1}
	}
	plate := c.frames[n/2]
	plate = medianOf(c, spaced(0, n, plateSamples), exposures, plate)
	par.For(n, func(_, i int) { exposures[i] = measureExposure(c, i, plate) })
	plate = medianOf(c, spaced(0, n, plateSamples), exposures, plate)

	stills := make([]raster.Image, min(stretches, n))
	for k := range stills {
		stills[k] = medianOf(c, spaced(k*n/len(stills), (k+1)*n/len(stills), stillSamples), exposures, plate)
	}
	mended := removeGhosts(plate, stills)

	l := newLowRank(n, 3, len(plate.Pix))
	for s, v := range plate.Pix {
		l.picture(s % 3)[s] = float32(v)
	}
	par.For(n, func(_, i int) {
		e := measureExposure(c, i, plate)
		copy(l.weightsOf(i), e[:])
	})
	return l, standers(c, l, mended)
}

// medianOf returns the median of some frames with their exposures undone, and
// fallback where none of them shows the canvas.
func medianOf(c clip, frames []int, exposures []exposure, fallback raster.Image) raster.Image {
	dst := raster.NewImage(c.w, c.h)
	par.For(c.h, func(_, y int) {
		values, counts := make([]uint8, 3*c.w*len(frames)), make([]int, 3*c.w)
		for _, i := range frames {
			x0, x1 := c.span(i, y)
			row := c.frames[i].Pix[3*c.w*y:]
			for ch, e := range exposures[i] {
				for s, undo := 3*x0+ch, 1/e; s < 3*x1; s += 3 {
					values[s*len(frames)+counts[s]] = raster.Byte(float32(row[s]) * undo)
					counts[s]++
				}
			}
		}
		for s, count := range counts {
			if at := 3*c.w*y + s; count > 0 {
				dst.Pix[at] = raster.Median(values[s*len(frames):][:count])
			} else {
				dst.Pix[at] = fallback.Pix[at]
			}
		}
	})
	return dst
}

// measureExposure takes the typical ratio of frame i to the plate, over a
// grid of the samples that are neither nearly black nor nearly burnt out.
func measureExposure(c clip, i int, plate raster.Image) exposure {
	const step, darkest, brightest = 7, 16, 245
	e := exposure{1, 1, 1}
	ratios := make([]float32, 0, (c.w/step+1)*(c.h/step+1))
	for ch := range e {
		ratios = ratios[:0]
		for y := 0; y < c.h; y += step {
			x0, x1 := c.span(i, y)
			for s := 3*(y*c.w+x0) + ch; s < 3*(y*c.w+x1); s += 3 * step {
				if v, p := c.frames[i].Pix[s], plate.Pix[s]; p >= darkest && max(v, p) <= brightest {
					ratios = append(ratios, float32(max(v, 1))/float32(p))
				}
			}
		}
		if len(ratios) > 0 {
			e[ch] = typical(ratios)
		}
	}
	return e
}

// typical returns the median of some positive values, unless a third of them
// are bunched far more tightly elsewhere. That is the background when a lorry
// fills over half of the picture.
func typical(values []float32) float32 {
	const tighter = 6 // times; the skewed values of water stay below that
	slices.Sort(values)
	third := len(values) / 3
	width := func(k int) float32 { return values[k+third]/values[k] - 1 }
	best, least := third, width(third)/tighter
	for k := range len(values) - third {
		if w := width(k); w < least {
			best, least = k, w
		}
	}
	return values[best+third/2]
}
