// Package bmp parses the header of a BMP file, and puts metadata into one.
package bmp

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Sizes of headers. OS/2's has a width and a height of 16 bits, and the fifth
// version's can point to a profile.
const fileHeader, coreHeader, usualHeader, fifthHeader = 14, 12, 40, 124

// Places in a file.
const (
	sizeAt, pixelsAt, resolutionAt = 2, 10, 38
	spaceAt, intentAt, profileAt   = 70, 122, 126
)

const embeddedProfile = "DEBM" // at spaceAt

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
	number := func(at int) int { return int(le.Uint32(data[at:])) }
	size := min(number(fileHeader), len(data)-fileHeader)
	if size >= usualHeader {
		h.Metadata.Resolution = still.NewResolution(float64(number(resolutionAt)), float64(number(resolutionAt+4)), still.Metres)
	}
	if size >= fifthHeader && string(data[spaceAt:][:4]) == embeddedProfile {
		if start, n := fileHeader+number(profileAt), number(profileAt+4); start+n <= len(data) {
			h.Metadata.Profile = slices.Clone(data[start:][:n])
		}
	}
	h.Decode = func(c still.Codecs) (*pixel.Buffer, error) { return c.FFmpeg("bmp", data, h) }
	return h, nil
}

// WithMetadata returns a file that has the usual header, with d's resolution and profile.
func WithMetadata(file []byte, d still.Metadata) []byte {
	const end, perceptual, screenDPI = fileHeader + usualHeader, 4, 96
	var room []byte
	if d.Profile != nil {
		room = make([]byte, fifthHeader-usualHeader)
	}
	file = slices.Concat(file[:end], room, file[end:], d.Profile)
	put := func(at, n int) { binary.LittleEndian.PutUint32(file[at:], uint32(n)) }
	if r := d.Resolution; r.X > 0 {
		if !r.PerInch { // BMP has no mere proportion
			r = still.NewResolution(screenDPI, screenDPI*r.Y/r.X, 1)
		}
		x, y, _ := r.Whole(still.Metres, math.MaxInt32)
		put(resolutionAt, int(x))
		put(resolutionAt+4, int(y))
	}
	if d.Profile != nil {
		copy(file[spaceAt:], embeddedProfile)
		put(sizeAt, len(file))
		put(pixelsAt, int(binary.LittleEndian.Uint32(file[pixelsAt:]))+len(room))
		put(fileHeader, fifthHeader)
		put(intentAt, perceptual)
		put(profileAt, len(file)-len(d.Profile)-fileHeader)
		put(profileAt+4, len(d.Profile))
	}
	return file
}
