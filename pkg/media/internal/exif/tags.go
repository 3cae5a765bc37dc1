package exif

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
)

// A Tag is an entry apart from any file.
type Tag struct {
	ID, Type int
	Data     []byte // big-endian
	Sub      []Tag  // in place of Type and Data, if it points to a directory
}

// NewShort returns a tag of one small number.
func NewShort(id, value int) Tag {
	return Tag{ID: id, Type: Short, Data: binary.BigEndian.AppendUint16(nil, uint16(value))}
}

// NewFraction returns a tag of one rational.
func NewFraction(id int, value float64) Tag {
	divisor := 1.0
	for value*divisor != math.Round(value*divisor) && value*divisor < math.MaxInt32/10 && divisor < 1e9 {
		divisor *= 10
	}
	data := binary.BigEndian.AppendUint32(nil, uint32(min(math.Round(value*divisor), math.MaxUint32)))
	return Tag{ID: id, Type: Rational, Data: binary.BigEndian.AppendUint32(data, uint32(divisor))}
}

// descriptive are the tags of a first directory that describe the picture, and
// not how it is stored: names, camera, date, authors, rating and Windows's texts.
var descriptive = []int{
	269, TagDescription, 271, 272, 285, 305, 306, 315, 316, 18246, 33432, TagExifDirectory, TagGPSDirectory, 40091, 40092, 40093, 40094, 40095,
}

// Descriptive returns the tags that belong in EXIF. A maker's note is not among
// them, as many hold offsets that are wrong once it is moved.
func (d Directory) Descriptive() []Tag { return d.Tags(descriptive...) }

// Tags returns those of the given tags that are there.
func (d Directory) Tags(ids ...int) []Tag {
	budget := d.file.Size() // which tags that share their bytes could exceed many times over
	return d.tags(ids, 0, &budget)
}

func (d Directory) tags(ids []int, depth int, budget *int64) (tags []Tag) {
	const deepest, firstBigType = 2, 13 // first, EXIF, interoperability; types that only point or count
	for _, id := range ids {
		switch e := d.entries[id]; {
		case id == TagExifDirectory || id == TagGPSDirectory || id == TagInteropDirectory:
			if sub := d.Sub(id); depth < deepest {
				if inner := sub.tags(slices.Sorted(maps.Keys(sub.entries)), depth+1, budget); inner != nil {
					tags = append(tags, Tag{ID: id, Sub: inner})
				}
			}
		case e.count > 0 && e.kind < firstBigType && id != TagMakerNote:
			if *budget -= int64(e.count * valueSize[e.kind]); *budget >= 0 {
				tags = append(tags, Tag{ID: id, Type: e.kind, Data: d.reordered(d.Bytes(id), e.kind)})
			}
		}
	}
	return tags
}

// reordered converts values between the file's byte order and big-endian.
func (d Directory) reordered(data []byte, kind int) []byte {
	size := valueSize[kind]
	if kind == Rational || kind == 10 { // the signed one
		size /= 2
	}
	if data = slices.Clone(data); d.order != binary.BigEndian {
		for value := range slices.Chunk(data, size) {
			slices.Reverse(value)
		}
	}
	return data
}

// Add returns a TIFF file or an EXIF block, which may be empty, with more tags in
// its first directory. That is written anew at the end, so that nothing else
// moves. It may reuse data, which is not BigTIFF.
func Add(data []byte, tags []Tag) []byte {
	if len(tags) == 0 {
		return data
	}
	d := FirstDirectory(data)
	if d.table == nil || d.word != 4 {
		data = []byte("MM\x00*\x00\x00\x00\x00")
		d = FirstDirectory(data)
	}
	data, offset := d.appendDirectory(data, d.table, tags)
	d.order.PutUint32(data[4:], offset)
	return data
}

func (d Directory) appendDirectory(data, stored []byte, tags []Tag) (_ []byte, offset uint32) {
	const entrySize = 12
	entries := map[int][]byte{}
	for entry := range slices.Chunk(stored, entrySize) {
		entries[int(d.order.Uint16(entry))] = entry
	}
	align := func() uint32 {
		data = append(data, make([]byte, len(data)%2)...)
		return uint32(len(data))
	}
	for _, t := range tags {
		value := make([]byte, 4)
		switch {
		case t.Sub != nil:
			data, offset = d.appendDirectory(data, nil, t.Sub)
			d.order.PutUint32(value, offset)
			t.Type, t.Data = Long, value
		case len(t.Data) > len(value):
			d.order.PutUint32(value, align())
			data = append(data, d.reordered(t.Data, t.Type)...)
		default:
			copy(value, d.reordered(t.Data, t.Type))
		}
		entry := d.order.AppendUint16(d.order.AppendUint16(nil, uint16(t.ID)), uint16(t.Type))
		entries[t.ID] = append(d.order.AppendUint32(entry, uint32(len(t.Data)/valueSize[t.Type])), value...)
	}
	offset = align()
	data = d.order.AppendUint16(data, uint16(len(entries)))
	for _, id := range slices.Sorted(maps.Keys(entries)) {
		data = append(data, entries[id]...)
	}
	return append(data, 0, 0, 0, 0), offset
}
