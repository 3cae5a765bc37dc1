// Package webp parses the RIFF chunks of a WebP file.
package webp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"golang.org/x/image/webp"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// minBytes is how much OpenCV reads for the header. It throws an exception
// on a shorter file, which a small flat picture can be.
const minBytes = 32

// Parse reads the header of a WebP file.
func Parse(data []byte) (*still.Header, error) {
	config, err := webp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, fault.ErrHeader
	}
	h := &still.Header{Width: config.Width, Height: config.Height, Channels: 4, Depth: 8}
	if int(binary.LittleEndian.Uint32(data[4:]))+8 > len(data) {
		return h, fault.ErrCutOff
	}
	for rest := data[12:]; len(rest) >= 8; {
		kind, size := string(rest[:4]), min(int(binary.LittleEndian.Uint32(rest[4:])), len(rest)-8)
		switch kind {
		case "ANIM":
			return h, errors.New("it is animated; save one frame as PNG")
		case "ICCP":
			h.Metadata.Profile = slices.Clone(rest[8:][:size])
		case "XMP ":
			h.Metadata.XMP = slices.Clone(rest[8:][:size])
		case "VP8 ":
			h.Lossy = true
		case "EXIF":
			h.Orientation = h.Metadata.SetEXIF(rest[8:][:size])
		}
		rest = rest[min(8+size+size%2, len(rest)):]
	}
	data = append(data, make([]byte, max(minBytes-len(data), 0))...)
	h.Decode = func(c still.Codecs) (*pixel.Buffer, error) { return c.OpenCV(data, h) }
	return h, nil
}
