package media

import (
	"errors"
	"fmt"
	"image"
	"io"

	"golang.org/x/image/tiff"
)

// Values of TIFF tags.
const (
	whiteIsZero = 0 // of tagPhotometric
	blackIsZero = 1
	tiffRGB     = 2
	tiffPalette = 3
	tiffCMYK    = 5
	tiffYCbCr   = 6

	interleaved   = 1 // of tagPlanar
	premultiplied = 1 // of tagExtraSamples
	unsigned      = 1 // of tagSampleFormat
)

var tiffColors = map[int]int{whiteIsZero: 1, blackIsZero: 1, tiffRGB: 3, tiffPalette: 1, tiffCMYK: 4, tiffYCbCr: 3}

// pixelTags are all that FFmpeg needs. Made to report damage, it also rejects
// every tag that it does not know.
var pixelTags = []int{
	tagWidth, tagHeight, tagBitsPerSample, tagCompression, tagPhotometric, tagFillOrder, tagStripOffsets,
	tagSamplesPerPixel, tagRowsPerStrip, tagStripBytes, tagPlanar, tagPredictor, tagColorMap,
}

func parseTIFF(data []byte) (*header, error) {
	d := firstDirectory(data)
	h := &header{
		width: d.get(tagWidth, 0), height: d.get(tagHeight, 0), channels: 3, depth: 8,
		orientation: orientation(d.get(tagOrientation, int(upright))),
		metadata:    Metadata{format: "TIFF", hasProfile: d.values[tagProfile] != nil},
	}
	bits, samples, model := d.get(tagBitsPerSample, 1), d.get(tagSamplesPerPixel, 1), d.get(tagPhotometric, blackIsZero)
	extra := samples - tiffColors[model]
	switch {
	case h.width == 0:
		return nil, errors.New("it is cut off or has no header")
	case bits > 16 || d.get(tagSampleFormat, unsigned) != unsigned:
		return h, fmt.Errorf("its samples are signed, floating-point or over 16 bits (%d); save it with 16-bit unsigned samples, or as .npy", bits)
	case tiffColors[model] == 0 || extra < 0 || extra > 1 || samples > 4 || model == tiffPalette && extra > 0:
		return h, fmt.Errorf("its %d channels are not grey, RGB or CMYK; convert it to RGB", samples)
	}
	if model <= blackIsZero {
		h.channels = 1
	}
	h.channels += extra
	if bits > 8 {
		h.depth = 16
	}
	inks := model == tiffCMYK && h.depth == 16 // which neither library converts
	if inks {
		model, h.channels = tiffRGB, 4
		d.set(tagPhotometric, model)
	}

	// OpenCV reads tiles, BigTIFF and every compression, but gets only the plainer
	// layouts of pixels right.
	plain := h.channels != 2 && model != tiffPalette && (bits == 8 || bits == 1 && samples == 1 ||
		bits > 8 && (model == blackIsZero || model == tiffRGB && d.get(tagPlanar, interleaved) == interleaved))
	multiplied := extra == 1 && d.get(tagExtraSamples, 0) == premultiplied
	// With these edits it neither turns the picture nor multiplies it by alpha.
	d.set(tagOrientation, int(upright))
	d.set(tagExtraSamples, premultiplied)

	h.decode = func() (m *Image, err error) {
		if plain {
			m, err = decodeWithOpenCV(data, h)
		} else {
			d.keepOnly(pixelTags)
			m, err = decodeWithFFmpeg("tiff", data, h)
		}
		switch {
		case err != nil:
			return nil, err
		case inks && m.Channels == 4:
			return fromInks(m), nil
		case multiplied && m.HasAlpha():
			m.divideByAlpha()
		}
		return m, nil
	}
	return h, nil
}

// fromInks converts CMYK to RGB, without a colour profile.
func fromInks(inks *Image) *Image {
	m := NewImage(inks.Width, inks.Height, 3, inks.Depth())
	for i := range 3 * m.Width * m.Height {
		ink, black := inks.sample(i/3*4+i%3), inks.sample(i/3*4+3)
		m.setSample(i, uint16(uint32(^ink)*uint32(^black)/0xffff))
	}
	return m
}

func (m *Image) divideByAlpha() {
	for i := range m.Width * m.Height {
		last := (i+1)*m.Channels - 1
		alpha := uint32(m.sample(last))
		for k := i * m.Channels; k < last && alpha > 0; k++ {
			m.setSample(k, uint16(min((uint32(m.sample(k))*0xffff+alpha/2)/alpha, 0xffff)))
		}
	}
}

// encodeTIFF leaves an image with alpha to x/image, since OpenCV does not mark
// the fourth channel as such.
func encodeTIFF(w io.Writer, m *Image) error {
	if !m.HasAlpha() {
		return openCVEncoder(".tiff")(w, m)
	}
	m = m.Convert(4, m.Depth())
	var std image.Image = &image.NRGBA{Pix: m.Pix, Stride: 4 * m.Width, Rect: m.Bounds()}
	if m.Depth() == 16 {
		std = &image.NRGBA64{Pix: bigEndian(m.Pix16), Stride: 8 * m.Width, Rect: m.Bounds()}
	}
	return tiff.Encode(w, std, &tiff.Options{Compression: tiff.Deflate})
}
