package exif

import (
	"regexp"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// Prefix begins an EXIF block in JPEG, and wrongly in some other files.
const Prefix = "Exif\x00\x00"

// TakeOrientation returns the orientation in an EXIF block, and edits the block
// to describe the upright image. It also erases the thumbnail, which would show
// the picture as it was before any change.
func TakeOrientation(block []byte) pixel.Orientation {
	d := FirstDirectory(block)
	o := pixel.Orientation(d.Get(TagOrientation, int(pixel.Upright)))
	d.Set(TagOrientation, int(pixel.Upright))
	if o.SwapsAxes() {
		d.swap(TagWidth, TagHeight)
		d.swap(TagXResolution, TagYResolution)
		d.at(d.values[TagExifDirectory]).swap(TagExifWidth, TagExifHeight)
	}
	thumbnail := d.at(d.next)
	clear(d.slice(uint64(thumbnail.Get(TagThumbnail, 0)), thumbnail.Get(TagThumbnailLength, 0)))
	clear(d.next)
	return o
}

var xmpOrientation = regexp.MustCompile(`(tiff:Orientation(?:="|='|>))[2-8]`)

// ResetXMPOrientation returns a copy of text in which XMP's duplicate of the
// EXIF orientation, if there is one, is upright.
func ResetXMPOrientation(text []byte) []byte {
	return xmpOrientation.ReplaceAll(text, []byte("${1}1"))
}

// OrientResolution exchanges the halves of xy, a horizontal and a vertical
// resolution, if o exchanges the axes.
func OrientResolution(xy []byte, o pixel.Orientation) {
	if o.SwapsAxes() {
		copy(xy, slices.Concat(xy[len(xy)/2:], xy[:len(xy)/2]))
	}
}
