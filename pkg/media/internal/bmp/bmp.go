// Package bmp parses the header of a BMP file.
package bmp

import (
	"encoding/binary"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// coreHeader is the size of OS/2's header, whose width and height have 16 bits.
const coreHeader = 12

// Parse reads the header of a BMP file.
func Parse(data []byte) (*still.Header, error) {
	if len(data) < 26 { // the end of the height
		return nil, fault.ErrCutOff
	}
	le := binary.LittleEndian
	h := &still.Header{Width: int(int32(le.Uint32(data[18:]))), Height: int(int32(le.Uint32(data[22:]))), Channels: 4, Depth: 8}
	if le.Uint32(data[14:]) == coreHeader {
		h.Width, h.Height = int(le.Uint16(data[18:])), int(le.Uint16(data[20:]))
	}
	h.Height = max(h.Height, -h.Height) // negative if the top row comes first
	h.Decode = func(c still.Codecs) (*pixel.Buffer, error) { return c.FFmpeg("bmp", data, h) }
	return h, nil
}
