package media

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// An Image is a picture as plain samples: row after row from the top, without
// padding, the channels of a pixel side by side. Exactly one of Pix and Pix16
// holds them. Colour is not multiplied by alpha.
//
// It implements [image.Image].
type Image struct {
	Width, Height int

	// Channels is 1 (grey), 2 (grey, alpha), 3 (red, green, blue) or 4 (red,
	// green, blue, alpha). A TIFF may have another band, such as infrared, in the
	// place of alpha; [Image.HasAlpha] tells.
	Channels int

	Pix   []uint8  // the samples of an 8-bit image
	Pix16 []uint16 // the samples of a 16-bit image

	Metadata Metadata
}

// buffer returns a view of the samples.
func (m *Image) buffer() *pixel.Buffer {
	return &pixel.Buffer{Width: m.Width, Height: m.Height, Channels: m.Channels, Pix: m.Pix, Pix16: m.Pix16}
}

func fromBuffer(b *pixel.Buffer, metadata Metadata) *Image {
	return &Image{b.Width, b.Height, b.Channels, b.Pix, b.Pix16, metadata}
}

// NewImage returns an image of zeros, with a depth of 8 or 16 bits a sample.
func NewImage(width, height, channels, depth int) *Image {
	return fromBuffer(pixel.New(width, height, channels, depth), Metadata{})
}

// FromImage copies src at 8 bits a sample, as RGB if it is opaque and as RGBA
// if not.
func FromImage(src image.Image) *Image { return fromBuffer(pixel.FromImage(src), Metadata{}) }

// Depth returns the bits a sample: 8 or 16.
func (m *Image) Depth() int { return m.buffer().Depth() }

// HasAlpha reports whether the last channel is alpha.
func (m *Image) HasAlpha() bool { return m.buffer().HasAlpha() && !m.hasOddBand() }

// hasOddBand reports whether a band stands where alpha would.
func (m *Image) hasOddBand() bool { return m.metadata().Bands > 0 && m.buffer().HasAlpha() }

// metadata allows for a caller's having given m that of an image with other channels.
func (m *Image) metadata() still.Metadata {
	d := m.Metadata.file
	if colors := m.Channels - d.Bands; colors != 1 && colors != 3 {
		d.Bands = 0
	}
	return d
}

// withoutBands returns m, which was read from name, as grey or RGB if it has a band
// besides.
func (m *Image) withoutBands(name string) *Image {
	if !m.hasOddBand() {
		return m
	}
	c := m.Convert(m.Channels-1, m.Depth())
	c.Metadata.file.Warnings = append(slices.Clip(c.Warnings()), name+" has a band that is neither colour nor alpha, which is left out")
	return c
}

// Warnings names what the image's file holds and the image does not, such as
// further pages.
func (m *Image) Warnings() []string { return m.Metadata.file.Warnings }

// Opaque reports whether every pixel is fully opaque.
func (m *Image) Opaque() bool { return !m.HasAlpha() || m.buffer().Opaque() }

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
	b, metadata := m.buffer(), m.Metadata
	if channels != m.Channels {
		if metadata.file.Bands = 0; m.hasOddBand() {
			b = b.Convert(m.Channels-1, m.Depth())
		}
	}
	return fromBuffer(b.Convert(channels, depth), metadata)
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
	c := m.buffer().Color(y*m.Width + x)
	if m.Metadata.file.Bands > 0 {
		c.A = math.MaxUint16
	}
	return c
}
