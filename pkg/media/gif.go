package media

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"io"
)

func parseGIF(data []byte) (*header, error) {
	config, err := gif.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	h := &header{width: config.Width, height: config.Height, channels: 4, depth: 8}
	h.decode = func() (*Image, error) {
		first, err := gif.Decode(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		return FromImage(onCanvas{first, image.Rect(0, 0, h.width, h.height)}), nil
	}
	return h, nil
}

// onCanvas is a frame that may cover only a part of its transparent canvas.
type onCanvas struct {
	image.Image

	canvas image.Rectangle
}

func (c onCanvas) Bounds() image.Rectangle { return c.canvas }

func (c onCanvas) At(x, y int) color.Color {
	if !image.Pt(x, y).In(c.Image.Bounds()) {
		return color.NRGBA{}
	}
	return c.Image.At(x, y)
}

func encodeGIF(w io.Writer, m *Image) error { return gif.Encode(w, quantize(m.Convert(3, 8)), nil) }
