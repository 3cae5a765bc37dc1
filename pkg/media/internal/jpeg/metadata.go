package jpeg

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// What segments begin with.
const (
	jfifPrefix      = "JFIF\x00"
	xmpPrefix       = "http://ns.adobe.com/xap/1.0/\x00"
	profilePrefix   = "ICC_PROFILE\x00"
	photoshopPrefix = "Photoshop 3.0\x00"

	maxBody = math.MaxUint16 - 2 // a segment's length counts itself
)

// The most bytes of EXIF and of XMP that a file holds.
const (
	MaxEXIF = maxBody - len(exif.Prefix)
	MaxXMP  = maxBody - len(xmpPrefix)
)

// readMetadata notes what a segment says. The pieces of a profile come in order
// in practice, though they are numbered.
func readMetadata(h *still.Header, marker byte, body []byte) {
	d := &h.Metadata
	is := func(wanted byte, prefix string, least int) (found bool) {
		if marker == wanted && len(body) >= len(prefix)+least {
			body, found = bytes.CutPrefix(body, []byte(prefix))
		}
		return found
	}
	switch {
	case is(markerJFIF, jfifPrefix, 7):
		unit := map[byte]float64{1: 1, 2: still.Centimetres}[body[2]]
		d.Resolution = still.NewResolution(float64(binary.BigEndian.Uint16(body[3:])), float64(binary.BigEndian.Uint16(body[5:])), unit)
	case is(markerExif, exif.Prefix, 1):
		h.Orientation = d.SetEXIF(body)
	case is(markerExif, xmpPrefix, 1):
		d.XMP = slices.Clone(body)
	case is(markerProfile, profilePrefix, 2):
		d.Profile = append(d.Profile, body[2:]...)
	case is(markerPhotoshop, photoshopPrefix, 1):
		d.Photoshop = append(d.Photoshop, body...)
	case marker == markerComment:
		d.Blocks = append(d.Blocks, still.Block{Kind: string([]byte{marker}), Data: slices.Clone(body)})
	}
}

// Write writes an encoder's output with metadata, but for EXIF or XMP that is too long.
func Write(w io.Writer, data []byte, d still.Metadata) error {
	head, rest := slices.Clone(data[:2]), data[2:]
	add := func(marker byte, prefix string, body []byte) {
		if size := len(prefix) + len(body); body != nil && size <= maxBody {
			head = append(append(binary.BigEndian.AppendUint16(append(head, 0xff, marker), uint16(size+2)), prefix...), body...)
		}
	}
	if marker, _, after := nextSegment(rest); marker == markerJFIF {
		rest = after
	}
	if d.Resolution.X > 0 || d.EXIF == nil {
		x, y, absolute := d.Resolution.Whole(1, math.MaxUint16)
		jfif := []byte{1, 1, 0, byte(x >> 8), byte(x), byte(y >> 8), byte(y), 0, 0} // version, unit, densities, no thumbnail
		if absolute {
			jfif[2] = 1
		}
		add(markerJFIF, jfifPrefix, jfif)
	}
	add(markerExif, exif.Prefix, d.EXIF)
	add(markerExif, xmpPrefix, d.XMP)
	pieces := slices.Collect(slices.Chunk(d.Profile, maxBody-len(profilePrefix)-2))
	for i, piece := range pieces {
		add(markerProfile, profilePrefix+string([]byte{byte(i + 1), byte(len(pieces))}), piece)
	}
	for piece := range slices.Chunk(d.Photoshop, maxBody-len(photoshopPrefix)) {
		add(markerPhotoshop, photoshopPrefix, piece)
	}
	for _, b := range d.BlocksFor("JPEG") {
		add(b.Kind[0], "", b.Data)
	}
	if _, err := w.Write(head); err != nil {
		return err
	}
	_, err := w.Write(rest)
	return err
}
