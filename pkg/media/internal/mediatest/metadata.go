package mediatest

import (
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// Thumbnail stands for the preview in [EXIF].
const Thumbnail = "old preview"

// EXIF returns a block with an orientation, a camera's make and a thumbnail.
func EXIF(o pixel.Orientation) string {
	return "MM\x00*\x00\x00\x00\x08\x00\x02" +
		"\x01\x0f\x00\x02\x00\x00\x00\x04Cam\x00" +
		"\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string([]byte{byte(o)}) + "\x00\x00" +
		"\x00\x00\x00\x26\x00\x02" +
		"\x02\x01\x00\x04\x00\x00\x00\x01\x00\x00\x00\x44" +
		"\x02\x02\x00\x04\x00\x00\x00\x01\x00\x00\x00\x0b" +
		"\x00\x00\x00\x00" + Thumbnail
}

// WithSegment returns a JPEG file with one more segment, in front.
func WithSegment(file []byte, marker byte, body string) []byte {
	return slices.Concat(file[:2], binary.BigEndian.AppendUint16([]byte{0xff, marker}, uint16(len(body)+2)), []byte(body), file[2:])
}

// Chunk returns a PNG chunk.
func Chunk(kind, body string) []byte {
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), kind+body...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}

// WithChunk returns a PNG file with one more chunk, after the header.
func WithChunk(file []byte, kind, body string) []byte {
	const headerEnd = 8 + 12 + 13 // the signature, and IHDR's frame and body
	return slices.Concat(file[:headerEnd], Chunk(kind, body), file[headerEnd:])
}
