// Package exif reads and extends the image file directories (IFDs) of EXIF and TIFF.
package exif

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
)

// TIFF tags, which EXIF shares.
const (
	TagSubfileType      = 254
	TagWidth            = 256
	TagHeight           = 257
	TagBitsPerSample    = 258
	TagCompression      = 259
	TagPhotometric      = 262
	TagDescription      = 270
	TagStripOffsets     = 273
	TagOrientation      = 274
	TagSamplesPerPixel  = 277
	TagStripBytes       = 279
	TagXResolution      = 282
	TagYResolution      = 283
	TagResolutionUnit   = 296
	TagColorMap         = 320
	TagExtraSamples     = 338
	TagSampleFormat     = 339
	TagThumbnail        = 513
	TagThumbnailLength  = 514
	TagXMP              = 700
	TagIPTC             = 33723
	TagPhotoshop        = 34377
	TagExifDirectory    = 34665
	TagProfile          = 34675
	TagGPSDirectory     = 34853
	TagMakerNote        = 37500
	TagExifWidth        = 40962
	TagExifHeight       = 40963
	TagInteropDirectory = 40965
	TagGDALMetadata     = 42112
)

// Types of value.
const (
	Byte      = 1
	ASCII     = 2
	Short     = 3
	Long      = 4
	Rational  = 5
	Undefined = 7
)

// valueSize is the bytes in a value of each type.
var valueSize = map[int]int{Byte: 1, ASCII: 1, Short: 2, Long: 4, Rational: 8, 6: 1, Undefined: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}

// A Directory is a table of tags in a TIFF file or an EXIF block. What is out of
// bounds is left out, so a damaged directory is merely empty.
type Directory struct {
	Offset int64 // in the file

	file    *io.SectionReader
	order   byteOrder
	word    int // bytes in an offset: 4, or 8 in BigTIFF
	entries map[int]entry
	table   []byte // the entries as they are stored
	next    int64  // where the offset of the following directory is, or 0
}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// An entry says where a tag's values are.
type entry struct {
	kind, count int
	at          int64
}

// FirstDirectory parses the first directory in data.
func FirstDirectory(data []byte) Directory { return Open(bytes.NewReader(data), int64(len(data))) }

// Open parses the first directory of a file, and reads no more than is asked for.
func Open(file io.ReaderAt, size int64) Directory {
	d := Directory{file: io.NewSectionReader(file, 0, size), order: binary.LittleEndian, word: 4}
	head := d.read(0, 8)
	if head == nil || head[0] != head[1] || head[0] != 'I' && head[0] != 'M' {
		return d
	}
	if head[0] == 'M' {
		d.order = binary.BigEndian
	}
	if d.order.Uint16(head[2:]) == '+' { // BigTIFF's mark, where TIFF has '*'
		d.word = 8
	}
	return d.At(d.number(d.read(int64(d.word), d.word)))
}

// At parses the directory at another offset of the same file.
func (d Directory) At(offset int64) Directory {
	d.Offset, d.entries, d.table, d.next = offset, nil, nil, 0
	countSize, entrySize := 2, 4+2*d.word
	if d.word == 8 {
		countSize = 8
	}
	count := d.number(d.read(offset, countSize))
	if offset == 0 || count == 0 || count > math.MaxUint16 {
		return d
	}
	start := offset + int64(countSize)
	d.entries, d.table = map[int]entry{}, d.read(start, int(min(count, (d.file.Size()-start)/int64(entrySize)))*entrySize)
	for i := 0; i < len(d.table); i += entrySize {
		stored := d.table[i:][:entrySize]
		tag, kind, n := int(d.order.Uint16(stored)), int(d.order.Uint16(stored[2:])), d.number(stored[4:][:d.word])
		size, at := int64(valueSize[kind]), start+int64(i+4+d.word)
		if d.Has(tag) || size == 0 || n == 0 {
			continue
		}
		if n > int64(d.word)/size {
			at = d.number(stored[4+d.word:])
		}
		if at < d.file.Size() && n <= (d.file.Size()-at)/size {
			d.entries[tag] = entry{kind, int(n), at}
		}
	}
	d.next = start + count*int64(entrySize)
	return d
}

// NextOffset returns that of the following directory, or 0 after the last.
func (d Directory) NextOffset() int64 {
	if d.next == 0 {
		return 0
	}
	return d.number(d.read(d.next, d.word))
}

// Sub returns the directory that a tag points to.
func (d Directory) Sub(tag int) Directory { return d.At(int64(d.Get(tag, 0))) }

func (d Directory) read(offset int64, size int) []byte {
	if offset > d.file.Size()-int64(size) {
		return nil
	}
	data := make([]byte, size)
	if n, _ := d.file.ReadAt(data, offset); n < size {
		return nil
	}
	return data
}

// number reads an unsigned integer of up to 8 bytes. None make 0.
func (d Directory) number(b []byte) int64 {
	var wide [8]byte
	if d.order == binary.BigEndian {
		copy(wide[8-len(b):], b)
	} else {
		copy(wide[:], b)
	}
	return int64(min(d.order.Uint64(wide[:]), math.MaxInt64/2))
}

// Has reports whether a tag is there.
func (d Directory) Has(tag int) bool { return d.entries[tag].count > 0 }

// Get returns the first value of a tag, or otherwise if it is not there.
func (d Directory) Get(tag, otherwise int) int {
	if e, ok := d.entries[tag]; ok {
		return int(min(d.number(d.read(e.at, valueSize[e.kind])), 1<<32))
	}
	return otherwise
}

// List returns all the values of a tag.
func (d Directory) List(tag int) (values []int) {
	size := valueSize[d.entries[tag].kind]
	for data := d.Bytes(tag); len(data) > 0; data = data[size:] {
		values = append(values, int(d.number(data[:size])))
	}
	return values
}

// Bytes returns the values of a tag as they are stored, or nil.
func (d Directory) Bytes(tag int) []byte {
	if e, ok := d.entries[tag]; ok {
		return d.read(e.at, e.count*valueSize[e.kind])
	}
	return nil
}

// Fraction returns the value of a tag that should be a rational, or 0.
func (d Directory) Fraction(tag int) float64 {
	e := d.entries[tag]
	if e.kind != Rational {
		return float64(d.Get(tag, 0))
	}
	if divisor := d.number(d.read(e.at+4, 4)); divisor > 0 {
		return float64(d.number(d.read(e.at, 4))) / float64(divisor)
	}
	return 0
}
