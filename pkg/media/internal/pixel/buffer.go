// Package pixel holds, converts and orients the samples of an image.
package pixel

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"slices"
	"unsafe"
)

// A Buffer is laid out as a media.Image: exactly one of Pix and Pix16 is set.
type Buffer struct {
	Width, Height, Channels int
	Pix                     []uint8
	Pix16                   []uint16
	Padding                 int // samples after each row; only the source of a copy may have any
}

// A Sample is one channel of one pixel.
type Sample interface{ uint8 | uint16 }

// Widen takes an 8-bit sample to the 16-bit scale: 255 * 257 is 65535.
const Widen = 257

// New returns a buffer of zeros, with a depth of 8 or 16 bits a sample.
func New(width, height, channels, depth int) *Buffer {
	b := &Buffer{Width: width, Height: height, Channels: channels}
	if depth == 16 {
		b.Pix16 = make([]uint16, width*height*channels)
	} else {
		b.Pix = make([]uint8, width*height*channels)
	}
	return b
}

// View wraps a C library's pixels, whose rows begin stride bytes apart.
func View(data []byte, stride, width, height, channels, depth int) *Buffer {
	b := &Buffer{Width: width, Height: height, Channels: channels, Pix: data, Padding: stride*8/depth - width*channels}
	if depth == 16 {
		b.Pix, b.Pix16 = nil, unsafe.Slice((*uint16)(unsafe.Pointer(&data[0])), len(data)/2)
	}
	return b
}

// Depth returns the bits a sample: 8 or 16.
func (b *Buffer) Depth() int {
	if b.Pix16 != nil {
		return 16
	}
	return 8
}

// Bounds returns the rectangle of the pixels.
func (b *Buffer) Bounds() image.Rectangle { return image.Rect(0, 0, b.Width, b.Height) }

// HasAlpha reports whether the last channel is alpha.
func (b *Buffer) HasAlpha() bool { return b.Channels%2 == 0 }

// Opaque reports whether every pixel is fully opaque.
func (b *Buffer) Opaque() bool {
	if b.HasAlpha() {
		for i := range b.Width * b.Height {
			if b.At((i+1)*b.Channels-1) != 0xffff {
				return false
			}
		}
	}
	return true
}

// Colorless reports whether every pixel is grey.
func (b *Buffer) Colorless() bool {
	for i := range b.Width * b.Height {
		if c := b.Color(i); c.R != c.G || c.G != c.B {
			return false
		}
	}
	return true
}

// Color returns pixel i on the 16-bit scale.
func (b *Buffer) Color(i int) color.NRGBA64 {
	i *= b.Channels
	v := b.At(i)
	c := color.NRGBA64{R: v, G: v, B: v, A: 0xffff}
	if b.Channels >= 3 {
		c.G, c.B = b.At(i+1), b.At(i+2)
	}
	if b.HasAlpha() {
		c.A = b.At(i + b.Channels - 1)
	}
	return c
}

// At returns sample i on the 16-bit scale.
func (b *Buffer) At(i int) uint16 {
	if b.Pix16 != nil {
		return b.Pix16[i]
	}
	return uint16(b.Pix[i]) * Widen
}

// Set rounds v, on the 16-bit scale, into sample i.
func (b *Buffer) Set(i int, v uint16) {
	if b.Pix16 != nil {
		b.Pix16[i] = v
	} else {
		b.Pix[i] = uint8((uint32(v) + Widen/2) / Widen)
	}
}

// AppendBigEndian appends samples in the byte order of PNG, PNM and image.NRGBA64.
func AppendBigEndian(out []byte, samples []uint16) []byte {
	out = slices.Grow(out, 2*len(samples))
	for _, v := range samples {
		out = binary.BigEndian.AppendUint16(out, v)
	}
	return out
}

// Check reports whether the fields agree with each other.
func (b *Buffer) Check() error {
	if b.Width < 1 || b.Height < 1 || b.Channels < 1 || b.Channels > 4 || b.Pix != nil && b.Pix16 != nil ||
		len(b.Pix)+len(b.Pix16) != b.Width*b.Height*b.Channels {
		return fmt.Errorf("an image of %dx%d with %d channels cannot have %d samples",
			b.Width, b.Height, b.Channels, len(b.Pix)+len(b.Pix16))
	}
	return nil
}
