package media

import (
	"encoding/binary"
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

// TIFF tags, which EXIF shares.
const (
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagThumbnail       = 513
	tagThumbnailLength = 514
	tagExifDirectory   = 0x8769
	tagExifWidth       = 0xa002
	tagExifHeight      = 0xa003
)

// A directory is a table of tags in a TIFF file or an EXIF block. Its values
// can be changed in place.
type directory struct {
	data   []byte
	order  binary.ByteOrder
	word   int            // bytes in an offset: 4, or 8 in BigTIFF
	values map[int][]byte // the bytes of each tag's first value
	next   []byte         // the offset of the following directory
}

// firstDirectory parses the first directory in data. What is out of bounds is
// left out, so a damaged directory is merely empty.
func firstDirectory(data []byte) directory {
	d := directory{data: data, order: binary.LittleEndian, word: 4}
	if len(data) < 16 {
		return d
	}
	if data[0] == 'M' {
		d.order = binary.BigEndian
	}
	if d.order.Uint16(data[2:]) == 43 {
		d.word = 8
	}
	return d.at(data[d.word : 2*d.word])
}

// at parses the directory that offset points to.
func (d directory) at(offset []byte) directory {
	d.values, d.next = map[int][]byte{}, nil
	countSize, entrySize := 2, 4+2*d.word
	if d.word == 8 {
		countSize = 8
	}
	start := d.number(offset)
	count := d.slice(start, countSize)
	if start == 0 || count == nil {
		return d
	}
	position := start + uint64(countSize)
	for range d.number(count) {
		entry := d.slice(position, entrySize)
		if entry == nil {
			return d
		}
		position += uint64(entrySize)
		tag, n, value := int(d.order.Uint16(entry)), d.number(entry[4:4+d.word]), entry[4+d.word:]
		size := valueSize(d.order.Uint16(entry[2:]))
		if _, repeated := d.values[tag]; repeated || size == 0 || n == 0 {
			continue
		}
		if n > uint64(d.word/size) {
			value = d.slice(d.number(value), size)
		}
		if value != nil {
			d.values[tag] = value[:size]
		}
	}
	d.next = d.slice(position, d.word)
	return d
}

// valueSize returns the bytes in a number of a TIFF type, or 0 for other types.
func valueSize(tiffType uint16) int {
	switch tiffType {
	case 1, 6:
		return 1
	case 3, 8:
		return 2
	case 4, 9, 13:
		return 4
	case 5, 16, 17:
		return 8
	}
	return 0
}

func (d directory) slice(offset uint64, size int) []byte {
	if offset > uint64(len(d.data)) || size > len(d.data)-int(offset) {
		return nil
	}
	return d.data[offset:][:size]
}

func (d directory) number(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(d.order.Uint16(b))
	case 4:
		return uint64(d.order.Uint32(b))
	case 8:
		return d.order.Uint64(b)
	}
	return 0
}

func (d directory) get(tag, otherwise int) int {
	if value, ok := d.values[tag]; ok {
		return int(min(d.number(value), 1<<32))
	}
	return otherwise
}

// set changes a tag, if it is there.
func (d directory) set(tag, n int) {
	value := d.values[tag]
	for i := range value {
		shift := 8 * i
		if d.order == binary.BigEndian {
			shift = 8 * (len(value) - 1 - i)
		}
		value[i] = byte(n >> shift)
	}
}

// swap exchanges two tags' values, if both are there.
func (d directory) swap(a, b int) {
	x, y := d.values[a], d.values[b]
	if len(x) == len(y) {
		for i := range x {
			x[i], y[i] = y[i], x[i]
		}
	}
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
