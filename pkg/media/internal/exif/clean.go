package exif

import (
	"encoding/binary"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// Prefix begins an EXIF block in JPEG, and wrongly in some other files.
const Prefix = "Exif\x00\x00"

// Orientation returns the one that a directory states.
func (d Directory) Orientation() pixel.Orientation {
	return pixel.Orientation(d.Get(TagOrientation, int(pixel.Upright)))
}

// Clean edits a block to describe a picture that has been turned upright by o. It
// also erases the thumbnail, which would show the picture as it was before any
// change.
func Clean(block []byte, o pixel.Orientation) {
	d := FirstDirectory(block)
	value := func(d Directory, tag int) []byte {
		e := d.entries[tag]
		return block[e.at:][:valueSize[e.kind]]
	}
	set := func(d Directory, tag, n int) {
		to := value(d, tag)
		if copy(to, binary.LittleEndian.AppendUint64(nil, uint64(n))); d.order == binary.BigEndian {
			slices.Reverse(to)
		}
	}
	swap := func(d Directory, a, b int) {
		if x, y := d.Get(a, 0), d.Get(b, 0); d.Has(a) && d.Has(b) {
			set(d, a, y)
			set(d, b, x)
		}
	}
	set(d, TagOrientation, int(pixel.Upright))
	if o.SwapsAxes() {
		swap(d, TagWidth, TagHeight)
		swap(d.Sub(TagExifDirectory), TagExifWidth, TagExifHeight)
		if x, y := value(d, TagXResolution), value(d, TagYResolution); len(x) == len(y) {
			was := slices.Clone(x)
			copy(x, y)
			copy(y, was)
		}
	}
	erase := func(at, size int) { clear(block[min(at, len(block)):min(at+size, len(block))]) }
	thumbnail := d.At(d.NextOffset())
	for _, tags := range [][2]int{{TagThumbnail, TagThumbnailLength}, {TagStripOffsets, TagStripBytes}} {
		starts, sizes := thumbnail.List(tags[0]), thumbnail.List(tags[1])
		for i := range min(len(starts), len(sizes)) {
			erase(starts[i], sizes[i])
		}
	}
	if d.next > 0 {
		erase(int(d.next), d.word)
	}
}
