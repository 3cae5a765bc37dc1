// Package png parses the chunks of a PNG file, and writes one. Neither OpenCV nor
// image/png writes grey with alpha or metadata, and both use one core.
package png

import (
	"encoding/binary"
	"errors"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Signature begins every file.
const Signature = "\x89PNG\r\n\x1a\n"

const (
	headerBytes   = 13 // in the body of IHDR
	chunkOverhead = 12 // a chunk's length, type and CRC
)

// Colour types.
const (
	gray      = 0
	rgb       = 2
	grayAlpha = 4
	rgba      = 6
)

// Parse reads the header of a file that begins with [Signature].
func Parse(data []byte) (*still.Header, error) {
	rest := data[len(Signature):]
	if len(rest) < 8+headerBytes || string(rest[4:8]) != "IHDR" {
		return nil, errors.New("it has no header")
	}
	bits, colorType := int(rest[16]), rest[17]
	h := &still.Header{
		Width: int(binary.BigEndian.Uint32(rest[8:])), Height: int(binary.BigEndian.Uint32(rest[12:])),
		Channels: 3, Depth: 8, Metadata: still.Metadata{Format: "PNG"},
	}
	if bits == 16 {
		h.Depth = 16
	}
	switch colorType {
	case gray:
		h.Channels = 1
	case grayAlpha:
		h.Channels = 2
	case rgba:
		h.Channels = 4
	}

	var grayKey []byte
	chunks := chunkReader{Header: h}
	for kind := ""; kind != "IEND"; {
		if len(rest) < chunkOverhead || int(binary.BigEndian.Uint32(rest)) > len(rest)-chunkOverhead {
			return h, fault.ErrCutOff
		}
		body := rest[8:][:binary.BigEndian.Uint32(rest)]
		kind, rest = string(rest[4:8]), rest[chunkOverhead+len(body):]
		switch kind {
		case "tRNS":
			if colorType == gray && len(body) == 2 {
				h.Channels, grayKey = 2, body
			} else if h.Channels == 3 {
				h.Channels = 4
			}
		default:
			chunks.read(kind, body)
		}
	}

	h.Decode = func(c still.Codecs) (*pixel.Buffer, error) {
		m, err := c.OpenCV(data, h)
		if err == nil && grayKey != nil && m.Channels == 1 { // OpenCV 4.6 ignores the key
			key := int(binary.BigEndian.Uint16(grayKey)) * 0xffff / (1<<bits - 1)
			m = m.Convert(2, m.Depth())
			for i := range m.Width * m.Height {
				if int(m.At(2*i)) == key {
					m.Set(2*i+1, 0)
				}
			}
		}
		return m, err
	}
	return h, nil
}
