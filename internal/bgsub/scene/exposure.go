package scene

import (
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/raster"
)

// exposure is the brightness of each channel of a frame, relative to a plate.
type exposure [3]float32

// A curve maps the values of each channel.
type curve [3][256]uint8

// undoing returns the curve that takes a frame back to its plate's exposure.
func (e exposure) undoing() *curve {
	var c curve
	for ch := range c {
		for v := range c[ch] {
			c[ch][v] = raster.Byte(float32(v) / e[ch])
		}
	}
	return &c
}

func (c *curve) apply(dst, src []uint8) {
	dst = dst[:len(src)]
	for s := 2; s < len(src); s += 3 {
		dst[s-2], dst[s-1], dst[s] = c[0][src[s-2]], c[1][src[s-1]], c[2][src[s]]
	}
}

// measureExposure takes the median ratio of frame i to the plate, over the
// blocks in which it has the plate's texture. However much of the frame is
// covered, those show the ground.
func measureExposure(c clip, i int, plate raster.Image) exposure {
	const fewest = 4 // blocks, of which one may agree by chance
	var all, matched [3][]float32
	for block := range c.blocks(i) {
		ratio, correlation := compareBlock(c.frames[i], plate, block)
		for ch, r := range ratio {
			if r == 0 {
				continue
			}
			if all[ch] = append(all[ch], r); correlation > mostLikeness {
				matched[ch] = append(matched[ch], r)
			}
		}
	}
	e := exposure{1, 1, 1}
	for ch, ratios := range all {
		switch n := len(ratios); {
		case len(matched[ch]) >= fewest:
			e[ch] = raster.Median(matched[ch])
		case n > 0 && raster.Select(ratios, 3*n/4) < (1+brightestLamp)*raster.Select(ratios, n/4): // water, or a bare wall: only light has changed
			e[ch] = raster.Median(ratios)
		}
	}
	return e
}

// compareBlock returns the ratio of a block of frame to that of plate, which is
// zero in a channel that is mostly black or burnt out, and their correlation.
func compareBlock(frame, plate raster.Image, block image.Rectangle) (ratio exposure, correlation float32) {
	const darkest, brightest = flatRange, 255 - flatRange
	// A channel's sums of the frame, the plate and the count share a word, which
	// spares a branch. A block has fewer than 2^16 pixels.
	var red, green, blue uint64
	usable := func(u, v uint8) uint64 {
		unusable := (int(v) - darkest) | (brightest - int(max(u, v))) // negative if so
		return (uint64(u)<<40 | uint64(v)<<16 | 1) &^ uint64(unusable>>63)
	}
	var f, p, ff, pp, fp, n int
	for y := block.Min.Y; y < block.Max.Y; y++ {
		first, end := 3*(y*plate.W+block.Min.X+y%2), 3*(y*plate.W+block.Max.X)
		u, v := frame.Pix[first:end], plate.Pix[first:end]
		for s := 2; s < len(u); s += 6 { // half of the pixels will do
			red, green, blue = red+usable(u[s-2], v[s-2]), green+usable(u[s-1], v[s-1]), blue+usable(u[s], v[s])
			a, b := int(u[s-1]), int(v[s-1]) // green stands for brightness
			f, p, ff, pp, fp, n = f+a, p+b, ff+a*a, pp+b*b, fp+a*b, n+1
		}
	}
	for ch, sum := range [3]uint64{red, green, blue} {
		if 2*int(sum&0xffff) > n {
			ratio[ch] = float32(max(sum>>40, 1)) / float32(sum>>16&0xffffff)
		}
	}
	// Rounding has a variance of its own, so that bare blocks correlate with nothing.
	return ratio, float32(float64(n*fp-f*p) / math.Sqrt(float64(n*ff-f*f+n*n)*float64(n*pp-p*p+n*n)))
}
