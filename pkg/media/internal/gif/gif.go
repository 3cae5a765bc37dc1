// Package gif reads the first frame of a GIF, and writes pictures and animations.
package gif

import (
	"bytes"
	"image"
	"image/draw"
	"image/gif"
	"io"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Parse reads the header of a GIF file.
func Parse(data []byte) (*still.Header, error) {
	config, err := gif.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	h := &still.Header{Width: config.Width, Height: config.Height, Channels: 4, Depth: 8, Pages: countFrames(data)}
	h.Decode = func(still.Codecs) (*pixel.Buffer, error) {
		first, err := gif.Decode(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		// A frame may cover only a part of its transparent canvas.
		m := pixel.New(h.Width, h.Height, 4, 8)
		canvas := &image.NRGBA{Pix: m.Pix, Stride: 4 * m.Width, Rect: m.Bounds()}
		draw.Draw(canvas, canvas.Rect, first, image.Point{}, draw.Src)
		return m.WithoutOpaqueAlpha(), nil
	}
	return h, nil
}

// countFrames walks the blocks of a file whose header is whole.
func countFrames(data []byte) (frames int) {
	const screenEnd, descriptor, extension, picture = 13, 10, '!', ','
	palette := func(flags byte) int { return int(flags>>7) * 3 << (flags&7 + 1) }
	for at := screenEnd + palette(data[10]); at+descriptor < len(data); at++ {
		switch data[at] {
		case extension:
			at += 2
		case picture:
			frames++
			at += descriptor + palette(data[at+descriptor-1]) + 1
		default:
			return frames
		}
		for at < len(data) && data[at] > 0 {
			at += 1 + int(data[at])
		}
	}
	return frames
}

// Encode writes an 8-bit RGB picture.
func Encode(w io.Writer, m *pixel.Buffer) error { return gif.Encode(w, quantize(m), nil) }
