package media

import (
	"fmt"
	"image"
	"image/color"
	"slices"
)

// An Image is a picture as plain samples: row after row from the top, without
// padding, the channels of a pixel side by side. Exactly one of Pix and Pix16
// holds them. Colour is not multiplied by alpha.
//
// It implements [image.Image].
type Image struct {
	Width, Height int

	// Channels is 1 (grey), 2 (grey, alpha), 3 (red, green, blue) or 4 (red,
	// green, blue, alpha).
	Channels int

	Pix   []uint8  // the samples of an 8-bit image
	Pix16 []uint16 // the samples of a 16-bit image

	Metadata Metadata
}

type sample interface{ uint8 | uint16 }

// NewImage returns an image of zeros, with a depth of 8 or 16 bits a sample.
func NewImage(width, height, channels, depth int) *Image {
	m := &Image{Width: width, Height: height, Channels: channels}
	if depth == 16 {
		m.Pix16 = make([]uint16, width*height*channels)
	} else {
		m.Pix = make([]uint8, width*height*channels)
	}
	return m
}

// FromImage copies src at 8 bits a sample, as RGB if it is opaque and as RGBA
// if not.
func FromImage(src image.Image) *Image {
	b := src.Bounds()
	m := NewImage(b.Dx(), b.Dy(), 4, 8)
	at := func(x, y int) color.NRGBA { return color.NRGBAModel.Convert(src.At(x, y)).(color.NRGBA) }
	if rgba, ok := src.(*image.RGBA); ok && rgba.Opaque() {
		at = func(x, y int) color.NRGBA { return color.NRGBA(rgba.RGBAAt(x, y)) }
	}
	for y := range m.Height {
		for x := range m.Width {
			c, p := at(b.Min.X+x, b.Min.Y+y), m.Pix[4*(y*m.Width+x):]
			p[0], p[1], p[2], p[3] = c.R, c.G, c.B, c.A
		}
	}
	if m.Opaque() {
		return m.Convert(3, 8)
	}
	return m
}

// Depth returns the bits a sample: 8 or 16.
func (m *Image) Depth() int {
	if m.Pix16 != nil {
		return 16
	}
	return 8
}

// HasAlpha reports whether the last channel is alpha.
func (m *Image) HasAlpha() bool { return m.Channels%2 == 0 }

// Opaque reports whether every pixel is fully opaque.
func (m *Image) Opaque() bool {
	if m.HasAlpha() {
		for i := range m.Width * m.Height {
			if m.sample((i+1)*m.Channels-1) != 0xffff {
				return false
			}
		}
	}
	return true
}

// colorless reports whether every pixel is grey.
func (m *Image) colorless() bool {
	for i := range m.Width * m.Height {
		if c := m.pixel(i); c.R != c.G || c.G != c.B {
			return false
		}
	}
	return true
}

// Clone returns a copy that shares no samples with m.
func (m *Image) Clone() *Image {
	c := *m
	c.Pix, c.Pix16 = slices.Clone(m.Pix), slices.Clone(m.Pix16)
	return &c
}

// Convert returns the image with the given channels and depth: m itself if it
// has them, and otherwise a copy. Grey is 0.299 R + 0.587 G + 0.114 B. Alpha is
// dropped without changing the colours, or added as opaque.
func (m *Image) Convert(channels, depth int) *Image {
	if channels == m.Channels && depth == m.Depth() {
		return m
	}
	out := NewImage(m.Width, m.Height, channels, depth)
	out.Metadata = m.Metadata
	if m.Depth() == 8 && depth == 8 && m.convertFrame(out) {
		return out
	}
	for i := range m.Width * m.Height {
		c := m.pixel(i)
		samples := [4]uint16{c.R, c.G, c.B, c.A}
		if channels < 3 {
			samples[0], samples[1] = luma(c.R, c.G, c.B), c.A
		}
		for k, v := range samples[:channels] {
			out.setSample(i*channels+k, v)
		}
	}
	return out
}

// convertFrame is the fast path for the 8-bit conversions that every frame of a
// folder may need. It reports whether this is one of them.
func (m *Image) convertFrame(out *Image) bool {
	from := raster[uint8]{m.Pix, m.Width, m.Height, m.Channels, m.Width * m.Channels}
	switch {
	case out.Channels == 3 && m.Channels == 4:
		from.copyTo(out.Pix, upright, []int{0, 1, 2})
	case out.Channels == 3:
		from.copyTo(out.Pix, upright, []int{0, 0, 0})
	case out.Channels == 1 && m.Channels >= 3:
		for i := range out.Pix {
			p := m.Pix[i*m.Channels:][:3]
			out.Pix[i] = luma(p[0], p[1], p[2])
		}
	default:
		return false
	}
	return true
}

// Bounds implements [image.Image].
func (m *Image) Bounds() image.Rectangle { return image.Rect(0, 0, m.Width, m.Height) }

// ColorModel implements [image.Image].
func (m *Image) ColorModel() color.Model { return color.NRGBA64Model }

// At implements [image.Image].
func (m *Image) At(x, y int) color.Color { return m.NRGBA64At(x, y) }

// NRGBA64At returns a pixel on the 16-bit scale, whatever the image's channels
// and depth.
func (m *Image) NRGBA64At(x, y int) color.NRGBA64 {
	if x < 0 || y < 0 || x >= m.Width || y >= m.Height {
		return color.NRGBA64{}
	}
	return m.pixel(y*m.Width + x)
}

func (m *Image) pixel(i int) color.NRGBA64 {
	i *= m.Channels
	v := m.sample(i)
	c := color.NRGBA64{R: v, G: v, B: v, A: 0xffff}
	if m.Channels >= 3 {
		c.G, c.B = m.sample(i+1), m.sample(i+2)
	}
	if m.HasAlpha() {
		c.A = m.sample(i + m.Channels - 1)
	}
	return c
}

// sample returns sample i on the 16-bit scale.
func (m *Image) sample(i int) uint16 {
	if m.Pix16 != nil {
		return m.Pix16[i]
	}
	return uint16(m.Pix[i]) * 257
}

func (m *Image) setSample(i int, v uint16) {
	if m.Pix16 != nil {
		m.Pix16[i] = v
	} else {
		m.Pix[i] = uint8((uint32(v) + 128) / 257)
	}
}

// luma weighs the channels as ITU-R BT.601 does.
func luma[T sample](r, g, b T) T {
	return T((19595*uint32(r) + 38470*uint32(g) + 7471*uint32(b) + 1<<15) >> 16)
}

// check reports whether the fields agree with each other.
func (m *Image) check() error {
	if m.Width < 1 || m.Height < 1 || m.Channels < 1 || m.Channels > 4 || m.Pix != nil && m.Pix16 != nil ||
		len(m.Pix)+len(m.Pix16) != m.Width*m.Height*m.Channels {
		return fmt.Errorf("an image of %dx%d with %d channels cannot have %d samples",
			m.Width, m.Height, m.Channels, len(m.Pix)+len(m.Pix16))
	}
	return nil
}
