package container

import (
	"strings"
	"testing"
)

func endsEarly(data, container string) bool {
	return EndsEarly(strings.NewReader(data), int64(len(data)), container)
}

func TestAFileEndsEarlyWithoutItsLastByte(t *testing.T) {
	for container, data := range map[string]string{
		"mov":      "\x00\x00\x00\x08ftyp\x00\x00\x00\x01mdat\x00\x00\x00\x00\x00\x00\x00\x12..",
		"matroska": "\x1a\x45\xdf\xa3\x81.\x18\x53\x80\x67\x40\x02..",
		"avi":      "RIFF\x04\x00\x00\x00AVI RIFF\x04\x00\x00\x00AVIX",
		"mpegts":   strings.Repeat(".", 2*transportPacket),
		"gif":      "GIF89a;",
	} {
		if whole, cut := endsEarly(data, container), endsEarly(data[:len(data)-1], container); whole || !cut {
			t.Errorf("%s ends early: %v when whole, and %v when cut", container, whole, cut)
		}
	}
}

func TestAnOpenLengthOrATrailerIsNoCut(t *testing.T) {
	for container, data := range map[string]string{"matroska": "\x18\x53\x80\x67\xff..", "mov": "\x00\x00\x00\x08ftypa phone's trailer"} {
		if endsEarly(data, container) {
			t.Errorf("%s ends early", container)
		}
	}
}

func FuzzEndsEarly(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x08ftyp\x00\x00\x00\x01mdat\xff\xff\xff\xff\xff\xff\xff\xff"))
	f.Add([]byte("\x1a\x45\xdf\xa3\x81\x00\x18\x53\x80\x67\x01\xff\xff\xff\xff\xff\xff\xff"))
	f.Add([]byte("RIFF\x04\x00\x00\x00AVI "))
	f.Fuzz(func(t *testing.T, data []byte) {
		var head [16]byte
		copy(head[:], data)
		// A length that is too short for its own field would make no progress.
		if riff, element := riffLength(head), elementLength(head); riff > 0 && riff < 8 || element > 0 && element < 5 {
			t.Errorf("the lengths are %d and %d", riff, element)
		}
		for _, container := range []string{"mov", "matroska", "avi", "gif"} {
			endsEarly(string(data), container)
		}
	})
}
