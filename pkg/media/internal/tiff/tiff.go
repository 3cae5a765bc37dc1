// Package tiff parses a TIFF file, and picks the library that decodes it right.
package tiff

import (
	"errors"
	"fmt"
	"image"
	"io"

	"golang.org/x/image/tiff"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Values of TIFF tags.
const (
	whiteIsZero = 0 // of tagPhotometric
	blackIsZero = 1
	rgb         = 2
	palette     = 3
	cmyk        = 5
	yCbCr       = 6

	interleaved   = 1 // of tagPlanar
	premultiplied = 1 // of tagExtraSamples
	unsigned      = 1 // of tagSampleFormat
)

var colorChannels = map[int]int{whiteIsZero: 1, blackIsZero: 1, rgb: 3, palette: 1, cmyk: 4, yCbCr: 3}

// pixelTags are all that FFmpeg needs. Made to report damage, it also rejects
// every tag that it does not know.
var pixelTags = []int{
	exif.TagWidth, exif.TagHeight, exif.TagBitsPerSample, exif.TagCompression, exif.TagPhotometric, exif.TagFillOrder, exif.TagStripOffsets,
	exif.TagSamplesPerPixel, exif.TagRowsPerStrip, exif.TagStripBytes, exif.TagPlanar, exif.TagPredictor, exif.TagColorMap,
}

// Parse reads the header of the first page of a TIFF file.
func Parse(data []byte) (*still.Header, error) {
	d := exif.FirstDirectory(data)
	h := &still.Header{
		Width: d.Get(exif.TagWidth, 0), Height: d.Get(exif.TagHeight, 0), Channels: 3, Depth: 8,
		Orientation: pixel.Orientation(d.Get(exif.TagOrientation, int(pixel.Upright))),
		Metadata:    still.Metadata{Format: "TIFF", HasProfile: d.Has(exif.TagProfile)},
	}
	bits, samples, model := d.Get(exif.TagBitsPerSample, 1), d.Get(exif.TagSamplesPerPixel, 1), d.Get(exif.TagPhotometric, blackIsZero)
	extra := samples - colorChannels[model]
	switch {
	case h.Width == 0:
		return nil, errors.New("it is cut off or has no header")
	case bits > 16 || d.Get(exif.TagSampleFormat, unsigned) != unsigned:
		return h, fmt.Errorf("its samples are signed, floating-point or over 16 bits (%d); save it with 16-bit unsigned samples, or as .npy", bits)
	case colorChannels[model] == 0 || extra < 0 || extra > 1 || samples > 4 || model == palette && extra > 0:
		return h, fmt.Errorf("its %d channels are not grey, RGB or CMYK; convert it to RGB", samples)
	}
	if model <= blackIsZero {
		h.Channels = 1
	}
	h.Channels += extra
	if bits > 8 {
		h.Depth = 16
	}
	deepCMYK := model == cmyk && h.Depth == 16 // which neither library converts
	if deepCMYK {
		model, h.Channels = rgb, 4
		d.Set(exif.TagPhotometric, model)
	}

	// OpenCV reads tiles, BigTIFF and every compression, but gets only the simpler
	// layouts of pixels right.
	simple := h.Channels != 2 && model != palette && (bits == 8 || bits == 1 && samples == 1 ||
		bits > 8 && (model == blackIsZero || model == rgb && d.Get(exif.TagPlanar, interleaved) == interleaved))
	multiplied := extra == 1 && d.Get(exif.TagExtraSamples, 0) == premultiplied
	// With these edits it neither turns the picture nor multiplies it by alpha.
	d.Set(exif.TagOrientation, int(pixel.Upright))
	d.Set(exif.TagExtraSamples, premultiplied)

	h.Decode = func(c still.Codecs) (m *pixel.Buffer, err error) {
		if simple {
			m, err = c.OpenCV(data, h)
		} else {
			d.KeepOnly(pixelTags)
			m, err = c.FFmpeg("tiff", data, h)
		}
		switch {
		case err != nil:
			return nil, err
		case deepCMYK && m.Channels == 4:
			return fromCMYK(m), nil
		case multiplied && m.HasAlpha():
			unpremultiply(m)
		}
		return m, nil
	}
	return h, nil
}

// fromCMYK converts CMYK to RGB, without a colour profile.
func fromCMYK(inks *pixel.Buffer) *pixel.Buffer {
	m := pixel.New(inks.Width, inks.Height, 3, inks.Depth())
	for i := range 3 * m.Width * m.Height {
		ink, black := inks.At(i/3*4+i%3), inks.At(i/3*4+3)
		m.Set(i, uint16(uint32(^ink)*uint32(^black)/0xffff))
	}
	return m
}

func unpremultiply(m *pixel.Buffer) {
	for i := range m.Width * m.Height {
		last := (i+1)*m.Channels - 1
		alpha := uint32(m.At(last))
		for k := i * m.Channels; k < last && alpha > 0; k++ {
			m.Set(k, uint16(min((uint32(m.At(k))*0xffff+alpha/2)/alpha, 0xffff)))
		}
	}
}

// EncodeWithAlpha writes RGBA, whose fourth channel OpenCV would not mark as alpha.
func EncodeWithAlpha(w io.Writer, m *pixel.Buffer) error {
	m = m.Convert(4, m.Depth())
	var std image.Image = &image.NRGBA{Pix: m.Pix, Stride: 4 * m.Width, Rect: m.Bounds()}
	if m.Depth() == 16 {
		std = &image.NRGBA64{Pix: pixel.AppendBigEndian(nil, m.Pix16), Stride: 8 * m.Width, Rect: m.Bounds()}
	}
	return tiff.Encode(w, std, &tiff.Options{Compression: tiff.Deflate})
}
