// Package exif reads and edits the image file directories (IFDs) of EXIF and TIFF.
package exif

import (
	"encoding/binary"
	"slices"
)

// TIFF tags, which EXIF shares.
const (
	TagWidth           = 256
	TagHeight          = 257
	TagBitsPerSample   = 258
	TagCompression     = 259
	TagPhotometric     = 262
	TagFillOrder       = 266
	TagStripOffsets    = 273
	TagOrientation     = 274
	TagSamplesPerPixel = 277
	TagRowsPerStrip    = 278
	TagStripBytes      = 279
	TagXResolution     = 282
	TagYResolution     = 283
	TagPlanar          = 284
	TagPredictor       = 317
	TagColorMap        = 320
	TagExtraSamples    = 338
	TagSampleFormat    = 339
	TagThumbnail       = 513
	TagThumbnailLength = 514
	TagProfile         = 0x8773
	TagExifDirectory   = 0x8769
	TagExifWidth       = 0xa002
	TagExifHeight      = 0xa003
)

// A Directory is a table of tags in a TIFF file or an EXIF block. Its values
// can be changed in place.
type Directory struct {
	data           []byte
	order          binary.ByteOrder
	word           int            // bytes in an offset: 4, or 8 in BigTIFF
	values         map[int][]byte // the bytes of each tag's first value
	count, entries []byte         // the table itself
	next           []byte         // the offset of the following directory
}

// FirstDirectory parses the first directory in data. What is out of bounds is
// left out, so a damaged directory is merely empty.
func FirstDirectory(data []byte) Directory {
	d := Directory{data: data, order: binary.LittleEndian, word: 4}
	if len(data) < 16 {
		return d
	}
	if data[0] == 'M' {
		d.order = binary.BigEndian
	}
	if d.order.Uint16(data[2:]) == '+' { // BigTIFF's mark, where TIFF has '*'
		d.word = 8
	}
	return d.at(data[d.word : 2*d.word])
}

// at parses the directory that offset points to.
func (d Directory) at(offset []byte) Directory {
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
		size := valueSize[d.order.Uint16(entry[2:])]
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

// valueSize is the bytes in each of TIFF's types of BYTE, SHORT, LONG and RATIONAL.
var valueSize = map[uint16]int{1: 1, 6: 1, 7: 1, 3: 2, 8: 2, 4: 4, 9: 4, 13: 4, 5: 8, 16: 8, 17: 8}

func (d Directory) slice(offset uint64, size int) []byte {
	if offset > uint64(len(d.data)) || size > len(d.data)-int(offset) {
		return nil
	}
	return d.data[offset:][:size]
}

// number reads an unsigned integer of up to 8 bytes. None make 0.
func (d Directory) number(b []byte) uint64 {
	var wide [8]byte
	if d.order == binary.BigEndian {
		copy(wide[8-len(b):], b)
	} else {
		copy(wide[:], b)
	}
	return d.order.Uint64(wide[:])
}

// Has reports whether a tag is there.
func (d Directory) Has(tag int) bool { return d.values[tag] != nil }

// Get returns the first value of a tag, or otherwise if it is not there.
func (d Directory) Get(tag, otherwise int) int {
	if value, ok := d.values[tag]; ok {
		return int(min(d.number(value), 1<<32))
	}
	return otherwise
}

// Set changes a tag, if it is there.
func (d Directory) Set(tag, n int) { d.put(d.values[tag], n) }

func (d Directory) put(value []byte, n int) {
	copy(value, binary.LittleEndian.AppendUint64(nil, uint64(n)))
	if d.order == binary.BigEndian {
		slices.Reverse(value)
	}
}

// KeepOnly removes all other tags, and the following directories, from the
// data. It leaves d out of date.
func (d Directory) KeepOnly(tags []int) {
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
func (d Directory) swap(a, b int) {
	if x, y := d.values[a], d.values[b]; len(x) == len(y) {
		for i := range x {
			x[i], y[i] = y[i], x[i]
		}
	}
}
