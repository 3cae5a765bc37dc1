// Package raster holds the small picture operations that scene analysis is
// built from: shrinking, warping, blurring, morphology and connected blobs.
//
// Pixel centres have integer coordinates throughout.
package raster

import (
	"bytes"

	"github.com/proxproj/proxproj/internal/raster/rows"
)

// Image is an 8-bit picture with three interleaved channels.
type Image struct {
	W, H int
	Pix  []uint8
}

// NewImage returns a black image.
func NewImage(w, h int) Image { return Image{w, h, make([]uint8, 3*w*h)} }

// Row returns the samples of row y.
func (m Image) Row(y int) []uint8 { return m.Pix[3*m.W*y:][:3*m.W] }

// Luma returns the mean of the channels of pixel p.
func (m Image) Luma(p int) float32 {
	c := m.Pix[3*p : 3*p+3]
	return float32(int(c[0])+int(c[1])+int(c[2])) * (1.0 / 3)
}

// Shrunk returns the length of a side after shrinking by factor.
func Shrunk(side, factor int) int { return (side + factor - 1) / factor }

// MaxFactor is the largest factor for [Shrink]: a block of that side can be
// added up in 16 bits.
const MaxFactor = 16

// Shrink averages blocks of factor x factor pixels of a picture with one or
// three channels. Blocks at the right and bottom edges may be smaller. Grey
// becomes three equal channels.
func Shrink(pix []uint8, w, h, channels, factor int) Image {
	switch {
	case channels == 3 && factor == 1:
		return Image{w, h, bytes.Clone(pix[:3*w*h])}
	case channels == 3 && factor == 2:
		return Image{w, h, pix}.Half()
	}
	dst := NewImage(Shrunk(w, factor), Shrunk(h, factor))
	sums := make([]uint16, w*channels) // of each column
	for y := range dst.H {
		height := min(factor, h-y*factor)
		clear(sums)
		for r := range height {
			rows.Add(sums, pix[(y*factor+r)*len(sums):])
		}
		shrinkRow(dst.Row(y), sums, channels, factor, height)
	}
	return dst
}

// shrinkRow sets dst to the means of blocks, from the sums of their columns.
func shrinkRow(dst []uint8, sums []uint16, channels, factor, height int) {
	const fraction = 24 // bits of scale after the point
	scale := uint64(1<<fraction)/uint64(height*factor) + 1
	mean := func(sum uint16) uint8 { return uint8((uint64(sum)*scale + 1<<(fraction-1)) >> fraction) }
	for ; len(dst) >= 3; dst = dst[3:] {
		if len(sums) < factor*channels {
			factor = len(sums) / channels
			scale = uint64(1<<fraction)/uint64(height*factor) + 1
		}
		var a, b, c uint16
		if block := sums[:factor*channels]; channels == 3 {
			for i := 2; i < len(block); i += 3 {
				a, b, c = a+block[i-2], b+block[i-1], c+block[i]
			}
		} else {
			for _, v := range block {
				a += v
			}
			b, c = a, a
		}
		dst[0], dst[1], dst[2], sums = mean(a), mean(b), mean(c), sums[factor*channels:]
	}
}

// Half returns the image shrunk by two.
func (m Image) Half() Image {
	dst := NewImage(Shrunk(m.W, 2), Shrunk(m.H, 2))
	for y := range dst.H {
		rows.Half(dst.Row(y), m.Row(2*y), m.Row(min(2*y+1, m.H-1)))
	}
	return dst
}

// Byte rounds v to the nearest 8-bit value.
func Byte(v float32) uint8 { return uint8(min(max(int32(v+0.5), 0), 255)) }
