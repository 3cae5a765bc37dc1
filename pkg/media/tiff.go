package media

import (
	"errors"
	"image"
	"io"

	"golang.org/x/image/tiff"
)

func parseTIFF(data []byte) (*header, error) {
	d := firstDirectory(data)
	h := &header{
		width: d.get(tagWidth, 0), height: d.get(tagHeight, 0), channels: 4, depth: 8,
		orientation: orientation(d.get(tagOrientation, int(upright))),
	}
	if h.width == 0 {
		return nil, errors.New("it is cut off or has no header")
	}
	if d.get(tagBitsPerSample, 1) > 8 {
		h.depth = 16
	}
	d.set(tagOrientation, int(upright))
	h.decode = func() (*Image, error) { return decodeWithOpenCV(data, h) }
	return h, nil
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
