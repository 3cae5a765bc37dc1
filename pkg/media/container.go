package media

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"os"
)

// FFmpeg takes the end of a file for the end of the recording. The lengths in a
// container's outermost structure tell the two apart.

const transportPacket = 188

// A partLength reads the length of the part that begins with head. It returns 0
// if the length is left open or head is no such part.
type partLength func(head [16]byte) uint64

// endsEarly reports whether a file is shorter than its container says.
func endsEarly(path, container string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return false
	}
	var head [16]byte
	var length partLength
	switch container {
	case "mov":
		length = boxLength
	case "matroska":
		length = elementLength
	case "avi":
		length = riffLength
	case "mpegts": // packets are plain, or have a timecode or error correction
		size := info.Size()
		return size%transportPacket != 0 && size%(transportPacket+4) != 0 && size%(transportPacket+16) != 0
	case "gif":
		_, _ = f.ReadAt(head[:2], info.Size()-2)
		return head[1] != ';' && head[0] != ';'
	default:
		return false
	}
	for left := uint64(info.Size()); left > 0; {
		clear(head[:])
		_, _ = f.ReadAt(head[:], info.Size()-int64(left))
		n := length(head)
		if n == 0 || n > left {
			return n > left
		}
		left -= n
	}
	return false
}

func boxLength(head [16]byte) uint64 {
	if kind := string(head[4:8]); kind != "mdat" && kind != "moof" && kind != "moov" && binary.BigEndian.Uint32(head[:]) > 1<<20 {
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

// elementLength reads Matroska's header or segment, whose length has as many
// bytes as it has leading zeros, plus one. All ones leave it open.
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

// explainNotVideo says why FFmpeg could not open a file.
func explainNotVideo(path string, limits Limits) error {
	if IsImage(path) {
		if _, err := StatImage(path, limits); err != nil {
			return err
		}
		return fmt.Errorf("%s is one image, and a video needs several frames; give a video file or a folder of frames", path)
	}
	var head [8]byte
	if f, err := os.Open(path); err == nil {
		defer f.Close()
		_, _ = f.Read(head[:])
	}
	if string(head[4:]) == "ftyp" {
		return fmt.Errorf("cannot read %s: the index of this MP4 file is missing or damaged, as when a recording or a copy is cut off", path)
	}
	return fmt.Errorf("%s is %w in a known format", path, errNotVideo)
}
