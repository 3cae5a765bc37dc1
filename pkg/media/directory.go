package media

import (
	"encoding/binary"
	"slices"
)

// TIFF tags, which EXIF shares.
const (
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripBytes      = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagPredictor       = 317
	tagColorMap        = 320
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagThumbnail       = 513
	tagThumbnailLength = 514
	tagProfile         = 0x8773
	tagExifDirectory   = 0x8769
	tagExifWidth       = 0xa002
	tagExifHeight      = 0xa003
)

// A directory is a table of tags in a TIFF file or an EXIF block. Its values
// can be changed in place.
type directory struct {
	data           []byte
	order          binary.ByteOrder
	word           int            // bytes in an offset: 4, or 8 in BigTIFF
	values         map[int][]byte // the bytes of each tag's first value
	count, entries []byte         // the table itself
	next           []byte         // the offset of the following directory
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
	d.values, d.count, d.entries, d.next = map[int][]byte{}, nil, nil, nil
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
	d.count, d.entries = count, d.data[start+uint64(countSize):position]
	d.next = d.slice(position, d.word)
	return d
}

// valueSize returns the bytes in a number of a TIFF type, or 0 for other types.
func valueSize(tiffType uint16) int {
	switch tiffType {
	case 1, 6, 7:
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
func (d directory) set(tag, n int) { d.put(d.values[tag], n) }

func (d directory) put(value []byte, n int) {
	for i := range value {
		shift := 8 * i
		if d.order == binary.BigEndian {
			shift = 8 * (len(value) - 1 - i)
		}
		value[i] = byte(n >> shift)
	}
}

// keepOnly removes all other tags, and the following directories, from the
// data. It leaves d out of date.
func (d directory) keepOnly(tags []int) {
	kept, size := d.entries[:0], 4+2*d.word
	for entry := range slices.Chunk(d.entries, size) {
		if slices.Contains(tags, int(d.order.Uint16(entry))) {
			kept = append(kept, entry...)
		}
	}
	d.put(d.count, len(kept)/size)
	clear(d.entries[len(kept):])
	clear(d.next)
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
