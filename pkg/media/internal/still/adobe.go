package still

import (
	"bytes"
	"encoding/binary"
	"iter"
	"regexp"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// staleProperties are XMP's previews, and its pointers to what follows the picture
// in a phone's file: the gain map, the depth map, the original and the film.
const staleProperties = `(?:x[am]p:Thumbnails|xmpNote:HasExtendedXMP|G?Container:Directory|hdrgm:\w+|GImage:\w+|GDepth:\w+|G?Camera:(?:MotionPhoto|MicroVideo)\w*)`

var (
	xmpOrientation = regexp.MustCompile(`(tiff:Orientation\s*(?:=\s*["']|>\s*))[2-8]`)
	xmpAttachment  = regexp.MustCompile(`hdrgm:Version|GDepth:|Camera:(?:MotionPhoto|MicroVideo)\W+1`)
	xmpStale       = regexp.MustCompile(`(?s)\s` + staleProperties + `\s*=\s*(?:"[^"]*"|'[^']*')|<` + staleProperties + `\b[^>]*/>|<` + staleProperties + `\b.*?</` + staleProperties + `>`)

	// xmpAxes exchanges the names of properties that come in pairs.
	xmpAxes  = regexp.MustCompile(`tiff:(?:ImageWidth|ImageLength|[XY]Resolution)|exif:Pixel[XY]Dimension`)
	xmpPairs = []string{"tiff:ImageWidth", "tiff:ImageLength", "tiff:XResolution", "tiff:YResolution", "exif:PixelXDimension", "exif:PixelYDimension"}
)

func cleanXMP(text []byte, o pixel.Orientation) []byte {
	text = xmpStale.ReplaceAll(xmpOrientation.ReplaceAll(text, []byte("${1}1")), nil)
	if o.SwapsAxes() {
		text = xmpAxes.ReplaceAllFunc(text, func(name []byte) []byte { return []byte(xmpPairs[slices.Index(xmpPairs, string(name))^1]) })
	}
	return text
}

// Photoshop's image resources.
const (
	resourceResolution  = 0x3ed
	resourceIPTC        = 0x404
	firstPath, pathName = 0x7d0, 0xbb7
)

// staleResources are the two kinds of thumbnail, and copies of the profile, EXIF and XMP.
var staleResources = []int{0x409, 0x40c, 0x40f, 0x422, 0x423, 0x424}

type resource struct {
	id          int
	data, whole []byte
}

// resources yields those that are whole.
func resources(rest []byte) iter.Seq[resource] {
	return func(yield func(resource) bool) {
		for len(rest) > 6 && bytes.HasPrefix(rest, []byte("8BIM")) {
			start := 6 + (int(rest[6])+2)&^1 + 4 // after the name, which is padded, and the size
			if start > len(rest) || int(binary.BigEndian.Uint32(rest[start-4:])) > len(rest)-start {
				return
			}
			end := start + int(binary.BigEndian.Uint32(rest[start-4:]))
			r := resource{int(binary.BigEndian.Uint16(rest[4:])), rest[start:end], slices.Concat(rest[:end], make([]byte, end%2))}
			if rest = rest[min(len(r.whole), len(rest)):]; !yield(r) {
				return
			}
		}
	}
}

func cleanResources(all []byte, o pixel.Orientation) (kept []byte) {
	for r := range resources(all) {
		placed := r.id == resourceResolution || r.id >= firstPath && r.id <= pathName
		if !slices.Contains(staleResources, r.id) && (!placed || !o.Turns()) {
			kept = append(kept, r.whole...)
		}
	}
	return kept
}

// IPTC returns the captions among the Photoshop resources, or nil.
func (d Metadata) IPTC() []byte {
	for r := range resources(d.Photoshop) {
		if r.id == resourceIPTC {
			return r.data
		}
	}
	return nil
}

// SetIPTC adds captions, unless there are some.
func (d *Metadata) SetIPTC(data []byte) {
	if len(data) > 0 && d.IPTC() == nil {
		head := binary.BigEndian.AppendUint32([]byte("8BIM\x04\x04\x00\x00"), uint32(len(data)))
		d.Photoshop = slices.Concat(head, data, make([]byte, len(data)%2), d.Photoshop)
	}
}
