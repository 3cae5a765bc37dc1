package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"gocv.io/x/gocv"
)

// JPEG markers.
const (
	jpegSequential = 0xc1 // the last frame header that is not progressive
	jpegEnd        = 0xd9
	jpegJFIF       = 0xe0
	jpegExif       = 0xe1 // also XMP
	jpegProfile    = 0xe2
	jpegIPTC       = 0xed
	jpegComment    = 0xfe
)

const (
	exifPrefix = "Exif\x00\x00"

	// jpegQuality is high enough that saving a camera's JPEG again does not show.
	jpegQuality = 95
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
		case marker == jpegEnd:
			return marker, nil, data[1:]
		case marker < 0xc0 || marker == 0xff || marker >= 0xd0 && marker < jpegEnd:
			continue // stuffing, padding, or a marker without a body
		case len(data) < 3 || int(binary.BigEndian.Uint16(data[1:])) >= len(data):
			return 0, nil, nil
		}
		end := 1 + max(int(binary.BigEndian.Uint16(data[1:])), 2)
		return marker, data[3:end], data[end:]
	}
}

func isFrameHeader(marker byte) bool {
	return marker&0xf0 == 0xc0 && marker != 0xc4 && marker != 0xc8 && marker != 0xcc
}

func parseJPEG(data []byte) (*header, error) {
	h := &header{depth: 8, lossy: true, metadata: Metadata{format: "JPEG"}}
	h.decode = func() (*Image, error) { return decodeWithOpenCV(data, h) }
	components, sequential := 0, false
	marker, body, rest := nextSegment(data)
	for ; marker != jpegEnd && marker != 0; marker, body, rest = nextSegment(rest) {
		kept := block{kind: string([]byte{marker})}
		switch {
		case isFrameHeader(marker) && len(body) >= 6 && components == 0:
			h.height, h.width = int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
			components, sequential = int(body[5]), marker <= jpegSequential
			h.channels = min(components, 3)
			if body[0] != 8 {
				return h, fmt.Errorf("it has %d bits a sample, and only 8 are supported; convert it to PNG", body[0])
			}
		case marker == jpegJFIF && bytes.HasPrefix(body, []byte("JFIF\x00")) && len(body) >= 12:
			kept.data = append(slices.Clone(body[:12]), 0, 0) // without a thumbnail
		case marker == jpegExif && bytes.HasPrefix(body, []byte(exifPrefix)):
			kept.data = slices.Clone(body)
			if o := takeOrientation(kept.data[len(exifPrefix):]); h.orientation == 0 {
				h.orientation = o
			}
		case marker == jpegProfile && bytes.HasPrefix(body, []byte("ICC_PROFILE\x00")):
			kept.data, kept.profile = slices.Clone(body), true
			h.metadata.hasProfile = true
		case marker == jpegExif || marker == jpegIPTC || marker == jpegComment:
			kept.data = resetXMPOrientation(body)
		}
		if kept.data != nil {
			h.metadata.blocks = append(h.metadata.blocks, kept)
		}
	}
	switch {
	case marker == 0 && !sequential:
		return h, errCutOff
	case marker == 0:
		h.decode = func() (*Image, error) { return decodeUnended(data, h) }
	case components == 0:
		return nil, errors.New("it holds no picture")
	}
	for _, b := range h.metadata.blocks {
		if b.kind[0] == jpegJFIF {
			turnResolution(b.data[8:12], h.orientation)
		}
	}
	if components == 4 { // a CMYK profile does not describe the RGB result
		h.metadata.blocks = slices.DeleteFunc(h.metadata.blocks, func(b block) bool { return b.profile })
	}
	return h, nil
}

// decodeUnended decodes a file that lacks its end marker, as some webcams' do.
// The decoder makes up missing rows without a word, so the file is whole only
// if the picture does not depend on what follows it.
func decodeUnended(data []byte, h *header) (*Image, error) {
	data = bytes.TrimSuffix(data, []byte{0xff}) // which would turn what follows into a marker
	end := []byte{0xff, jpegEnd}
	m, err := decodeWithOpenCV(slices.Concat(data, end), h)
	other, otherErr := decodeWithOpenCV(slices.Concat(data, bytes.Repeat([]byte{0xb6}, 64), end), h)
	if err != nil || otherErr != nil || !bytes.Equal(m.Pix, other.Pix) {
		return nil, errCutOff
	}
	return m, nil
}

func encodeJPEG(w io.Writer, m *Image) error {
	params := []int{gocv.IMWriteJpegQuality, jpegQuality, gocv.IMWriteJpegOptimize, 1}
	return encodeWithOpenCV(m, gocv.JPEGFileExt, params, func(data []byte) error {
		head, rest := slices.Clone(data[:2]), data[2:]
		blocks := m.Metadata.blocksFor("JPEG", m)
		// The encoder's JFIF segment gives way to the original's, or to its EXIF.
		describes := slices.ContainsFunc(blocks, func(b block) bool { return b.kind[0] == jpegJFIF || b.kind[0] == jpegExif })
		if marker, _, after := nextSegment(rest); marker == jpegJFIF {
			if !describes {
				head = append(head, rest[:len(rest)-len(after)]...)
			}
			rest = after
		}
		for _, b := range blocks {
			head = binary.BigEndian.AppendUint16(append(head, 0xff, b.kind[0]), uint16(len(b.data)+2))
			head = append(head, b.data...)
		}
		if _, err := w.Write(head); err != nil {
			return err
		}
		_, err := w.Write(rest)
		return err
	})
}
