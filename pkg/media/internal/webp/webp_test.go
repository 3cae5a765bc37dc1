package webp

import (
	"encoding/binary"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// file returns an extended WebP of 5x3 pixels, with one more chunk.
func file(kind, body string) []byte {
	chunk := func(kind, body string) string {
		return kind + string(binary.LittleEndian.AppendUint32(nil, uint32(len(body)))) + body + "\x00"[:len(body)%2]
	}
	return []byte(chunk("RIFF", "WEBP"+chunk("VP8X", "\x00\x00\x00\x00\x04\x00\x00\x02\x00\x00")+chunk("odd ", "x")+chunk(kind, body)))
}

func TestChunksDescribeThePicture(t *testing.T) {
	const lossy = "VP8 " // a type has four characters
	for kind, noted := range map[string]func(*still.Header) bool{
		"EXIF": func(h *still.Header) bool { return h.Orientation == pixel.Clockwise },
		"ICCP": func(h *still.Header) bool { return h.Metadata.Profile != nil },
		lossy:  func(h *still.Header) bool { return h.Lossy },
	} {
		if h := mediatest.Must(Parse(file(kind, mediatest.EXIF(pixel.Clockwise)))); mediatest.Shape(h) != "5x3x4, 8 bits" || !noted(h) {
			t.Errorf("%s gives %+v", kind, h)
		}
	}
}

func TestWhatCannotBeDecodedIsRefused(t *testing.T) {
	whole := file("VP8L", "pixels")
	for want, data := range map[string][]byte{"animated": file("ANIM", ""), "cut off": whole[:len(whole)-1], "header is damaged": whole[:20]} {
		_, err := Parse(data)
		mediatest.WantError(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	mediatest.Fuzz(f, Parse, []string{"RIFF"}, file("EXIF", mediatest.EXIF(pixel.Clockwise)))
}
