// Package raster holds the small picture operations that scene analysis is
// built from: shrinking, warping, blurring, morphology and connected blobs.
//
// Pixel centres have integer coordinates throughout.
package raster

import "encoding/binary"

// Image is an 8-bit picture with three interleaved channels.
type Image struct {
	W, H int
	Pix  []uint8
}

// NewImage returns a black image.
func NewImage(w, h int) Image { return Image{w, h, make([]uint8, 3*w*h)} }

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
	dst := NewImage(Shrunk(w, factor), Shrunk(h, factor))
	if factor == 1 && channels == 3 {
		copy(dst.Pix, pix)
		return dst
	}
	stride := w * channels
	sums := make([]uint8, 2*stride+8) // of each column, with room to read a word at the last
	for y := range dst.H {
		rows := min(factor, h-y*factor)
		clear(sums)
		for r := range rows {
			addRow(sums, pix[(y*factor+r)*stride:][:stride])
		}
		out := dst.Pix[3*y*dst.W:]
		const fraction = 24 // bits of scale after the point
		scale := uint64(1<<fraction)/uint64(rows*factor) + 1
		for x := range dst.W {
			cols := min(factor, w-x*factor)
			if cols < factor {
				scale = uint64(1<<fraction)/uint64(rows*cols) + 1
			}
			var block uint64 // the sums of up to four channels
			for i, end := x*factor*channels, (x*factor+cols)*channels; i < end; i += channels {
				block += binary.LittleEndian.Uint64(sums[2*i:])
			}
			if channels == 1 {
				block = block & 0xffff * (1 | 1<<16 | 1<<32)
			}
			mean := func(sum uint64) uint8 { return uint8((sum&0xffff*scale + 1<<(fraction-1)) >> fraction) }
			o := out[3*x : 3*x+3]
			o[0], o[1], o[2] = mean(block), mean(block>>16), mean(block>>32)
		}
	}
	return dst
}

// addRow adds row to little-endian 16-bit sums, four at a time in one word.
func addRow(sums, row []uint8) {
	add := func(sums []uint8, v uint64) {
		v = (v | v<<16) & 0x0000ffff0000ffff
		v = (v | v<<8) & 0x00ff00ff00ff00ff
		binary.LittleEndian.PutUint64(sums, binary.LittleEndian.Uint64(sums)+v)
	}
	for ; len(row) > 8 && len(sums) > 16; row, sums = row[8:], sums[16:] {
		v := binary.LittleEndian.Uint64(row)
		add(sums[:8], v&0xffffffff)
		add(sums[8:16], v>>32)
	}
	for i, v := range row {
		binary.LittleEndian.PutUint16(sums[2*i:], binary.LittleEndian.Uint16(sums[2*i:])+uint16(v))
	}
}

// Half returns the image shrunk by two.
func (m Image) Half() Image {
	dst := NewImage(Shrunk(m.W, 2), Shrunk(m.H, 2))
	for y := range dst.H {
		top := m.Pix[3*m.W*2*y:][:3*m.W]
		bottom := m.Pix[3*m.W*min(2*y+1, m.H-1):][:3*m.W]
		out := dst.Pix[3*dst.W*y:][:3*dst.W]
		for x := range dst.W {
			l, r := 6*x, 3*min(2*x+1, m.W-1)
			for c := range 3 {
				out[3*x+c] = uint8((uint(top[l+c]) + uint(top[r+c]) + uint(bottom[l+c]) + uint(bottom[r+c]) + 2) / 4)
			}
		}
	}
	return dst
}

// Byte rounds v to the nearest 8-bit value.
func Byte(v float32) uint8 { return uint8(min(max(int32(v+0.5), 0), 255)) }
