package media

import (
	"regexp"
	"slices"
)

// Metadata is what a PNG or JPEG file says besides its pixels: colour profile,
// EXIF, XMP, resolution and text. It is written back when the output has the
// format that it came from, with the orientation reset to upright.
type Metadata struct {
	format     string  // "PNG", "JPEG", "TIFF" or "WebP"
	gray       bool    // whether the image was grey, as its colour profile then is
	hasProfile bool    // whether the file had an ICC profile
	blocks     []block // in the file's order
}

// A block is a PNG chunk or a JPEG segment.
type block struct {
	kind    string // a chunk's type, or a segment's marker byte
	data    []byte
	profile bool // it describes the colours
}

// blocksFor returns the blocks that still apply to m in the given format.
func (d Metadata) blocksFor(format string, m *Image) []block {
	var blocks []block
	for _, b := range d.blocks {
		if d.format == format && (!b.profile || d.gray == (m.Channels < 3)) {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// takeOrientation returns the orientation in an EXIF block, and edits the block
// to describe the upright image. It also erases the thumbnail, which would show
// the picture as it was before any change.
func takeOrientation(exif []byte) orientation {
	d := firstDirectory(exif)
	o := orientation(d.get(tagOrientation, int(upright)))
	d.set(tagOrientation, int(upright))
	if width, _ := o.size(1, 2); width == 2 {
		d.swap(tagWidth, tagHeight)
		d.swap(tagXResolution, tagYResolution)
		d.at(d.values[tagExifDirectory]).swap(tagExifWidth, tagExifHeight)
	}
	thumbnail := d.at(d.next)
	clear(d.slice(uint64(thumbnail.get(tagThumbnail, 0)), thumbnail.get(tagThumbnailLength, 0)))
	clear(d.next)
	return o
}

var xmpOrientation = regexp.MustCompile(`(tiff:Orientation(?:="|='|>))[2-8]`)

// resetXMPOrientation returns a copy of text in which XMP's duplicate of the
// EXIF orientation, if there is one, is upright.
func resetXMPOrientation(text []byte) []byte {
	return xmpOrientation.ReplaceAll(text, []byte("${1}1"))
}

// turnResolution exchanges the halves of xy, a horizontal and a vertical
// resolution, if o exchanges the axes.
func turnResolution(xy []byte, o orientation) {
	if width, _ := o.size(1, 2); width == 2 {
		copy(xy, slices.Concat(xy[len(xy)/2:], xy[:len(xy)/2]))
	}
}
