// Package container tells whether a video file is cut off. FFmpeg takes the end of
// a file for the end of the recording; the container's outermost lengths know better.
package container

import (
	"encoding/binary"
	"io"
	"math/bits"
)

const (
	transportPacket = 188     // bytes, in MPEG-TS
	maxMinorBox     = 1 << 20 // bytes in an MP4 box besides the media and the index
)

// A partLength reads the length of the part that begins with head. It returns 0
// if the length is left open or head is no such part.
type partLength func(head [16]byte) uint64

// EndsEarly reports whether a file is shorter than its container, which goes by
// FFmpeg's name, says.
func EndsEarly(f io.ReaderAt, size int64, container string) bool {
	var head [16]byte
	var length partLength
	switch container {
	case "mov":
		length = boxLength
	case "matroska":
		length = elementLength
	case "avi":
		length = riffLength
	case "mpegts": // packets are bare, or have a timecode or error correction
		return size%transportPacket != 0 && size%(transportPacket+4) != 0 && size%(transportPacket+16) != 0
	case "gif":
		_, _ = f.ReadAt(head[:2], size-2)
		return head[1] != ';' && head[0] != ';'
	default:
		return false
	}
	for left := uint64(size); left > 0; {
		clear(head[:])
		_, _ = f.ReadAt(head[:], size-int64(left))
		n := length(head)
		if n == 0 || n > left {
			return n > left
		}
		left -= n
	}
	return false
}

func boxLength(head [16]byte) uint64 {
	if kind := string(head[4:8]); kind != "mdat" && kind != "moof" && kind != "moov" && binary.BigEndian.Uint32(head[:]) > maxMinorBox {
		return 0 // a phone's private trailer
	}
	if n := binary.BigEndian.Uint32(head[:]); n != 1 {
		return uint64(n)
	}
	return binary.BigEndian.Uint64(head[8:])
}

func riffLength(head [16]byte) uint64 {
	if string(head[:4]) != "RIFF" {
		return 0
	}
	return 8 + uint64(binary.LittleEndian.Uint32(head[4:]))
}

// elementLength reads Matroska's header or segment. Its length is an EBML
// variable-size integer: width-1 zeros, a one, and 7*width bits of value, so width
// bytes in all. A value of all ones leaves the length open.
func elementLength(head [16]byte) uint64 {
	if id := string(head[:4]); id != "\x1a\x45\xdf\xa3" && id != "\x18\x53\x80\x67" || head[4] == 0 {
		return 0
	}
	width := bits.LeadingZeros8(head[4]) + 1
	open := uint64(1)<<(7*width) - 1
	n := binary.BigEndian.Uint64(head[4:]) >> (64 - 8*width) & open
	if n == open {
		return 0
	}
	return 4 + uint64(width) + n
}
