// Package jpeg parses the segments of a JPEG file, and puts metadata into one.
package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Markers: SOF1, EOI, APP0, APP1, APP2, APP13 and COM in ITU-T T.81.
const (
	markerSequential = 0xc1 // the last frame header that is not progressive
	markerEnd        = 0xd9
	markerJFIF       = 0xe0
	markerExif       = 0xe1 // also XMP
	markerProfile    = 0xe2
	markerPhotoshop  = 0xed
	markerComment    = 0xfe
)

// nextSegment returns the next segment in data, skipping compressed pixels and
// stray bytes. The marker is 0 if the data ends first.
func nextSegment(data []byte) (marker byte, body, rest []byte) {
	for {
		i := bytes.IndexByte(data, 0xff)
		if i < 0 || i+1 == len(data) {
			return 0, nil, nil
		}
		marker, data = data[i+1], data[i+1:]
		switch {
		case marker == markerEnd:
			return marker, nil, data[1:]
		case marker < 0xc0 || marker == 0xff || marker >= 0xd0 && marker < markerEnd:
			continue // stuffing, padding, or a marker without a body
		case len(data) < 3 || int(binary.BigEndian.Uint16(data[1:])) >= len(data):
			return 0, nil, nil
		}
		end := 1 + max(int(binary.BigEndian.Uint16(data[1:])), 2)
		return marker, data[3:end], data[end:]
	}
}

// isFrameHeader reports whether a marker is SOFn, whose range also has DHT, JPG and DAC.
func isFrameHeader(marker byte) bool {
	return marker&0xf0 == 0xc0 && marker != 0xc4 && marker != 0xc8 && marker != 0xcc
}

// Parse reads the header of a JPEG file.
func Parse(data []byte) (*still.Header, error) {
	h := &still.Header{Depth: 8, Lossy: true, Metadata: still.Metadata{Format: "JPEG"}}
	components, sequential := 0, false
	decode := func(c still.Codecs, data []byte) (*pixel.Buffer, error) {
		if components == 4 {
			return c.OpenCV(data, h)
		}
		return c.JPEG(data, h)
	}
	h.Decode = func(c still.Codecs) (*pixel.Buffer, error) { return decode(c, data) }
	marker, body, rest := nextSegment(data)
	for ; marker != markerEnd && marker != 0; marker, body, rest = nextSegment(rest) {
		switch {
		case isFrameHeader(marker) && len(body) >= 6 && components == 0:
			h.Height, h.Width = int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
			components, sequential = int(body[5]), marker <= markerSequential
			h.Channels = min(components, 3)
			if body[0] != 8 {
				return h, fmt.Errorf("it has %d bits a sample, and only 8 are supported; convert it to PNG", body[0])
			}
		default:
			readMetadata(h, marker, body)
		}
	}
	switch {
	case marker == 0 && !sequential:
		return h, fault.ErrCutOff
	case components == 0:
		return nil, errors.New("it holds no picture")
	case marker == 0:
		h.Decode = func(c still.Codecs) (*pixel.Buffer, error) { return decodeWithoutEnd(c, data, decode) }
	}
	h.Metadata.Attachments = bytes.Contains(rest, []byte("HDRGainMap")) // Apple's, in a second picture
	if components == 4 && h.Metadata.ProfileSpace() == "CMYK" {
		plain, profile := h.Decode, h.Metadata.Profile
		h.Decode = func(c still.Codecs) (*pixel.Buffer, error) { // OpenCV would ignore the profile
			decoded, _ := jpeg.Decode(bytes.NewReader(data))
			inks, ok := decoded.(*image.CMYK)
			if !ok || inks.Rect != image.Rect(0, 0, h.Width, h.Height) {
				return plain(c)
			}
			return c.FromInks(pixel.View(inks.Pix, inks.Stride, h.Width, h.Height, 4, 8).Oriented(h.Orientation, nil), profile), nil
		}
	}
	return h, nil
}

// decodeWithoutEnd decodes a file that lacks its end marker, as some webcams' do.
// The decoder makes up missing rows, so the file is whole only
// if the picture does not depend on what follows it.
func decodeWithoutEnd(c still.Codecs, data []byte, decode func(still.Codecs, []byte) (*pixel.Buffer, error)) (*pixel.Buffer, error) {
	data = bytes.TrimSuffix(data, []byte{0xff})                            // which would turn what follows into a marker
	end, filler := []byte{0xff, markerEnd}, bytes.Repeat([]byte{0xb6}, 64) // any bits but zeros and markers
	m, err := decode(c, slices.Concat(data, end))
	other, otherErr := decode(c, slices.Concat(data, filler, end))
	if err != nil || otherErr != nil || !bytes.Equal(m.Pix, other.Pix) {
		return nil, fault.ErrCutOff
	}
	return m, nil
}
