package jpeg

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

func encoded(t testing.TB) []byte {
	var file bytes.Buffer
	mediatest.Check(t, jpeg.Encode(&file, &image.Gray{Pix: mediatest.Noise(16, 8, 1, 8).Pix, Stride: 16, Rect: image.Rect(0, 0, 16, 8)}, nil))
	return file.Bytes()
}

func TestMetadataIsRewrittenForTheUprightImage(t *testing.T) {
	const jfif = "JFIF\x00\x01\x01\x01"
	data := mediatest.WithSegment(encoded(t), markerExif, exif.Prefix+mediatest.EXIF(pixel.Clockwise))
	h := mediatest.Must(Parse(mediatest.WithSegment(data, markerJFIF, jfif+"xxyy\x00\x00")))
	if got := mediatest.Shape(h); got != "16x8x1, 8 bits" || h.Orientation != pixel.Clockwise || !h.Lossy {
		t.Errorf("got %+v", h)
	}
	h.Metadata.Settle(h.Orientation)
	var out bytes.Buffer
	mediatest.Check(t, Write(&out, mediatest.WithSegment(encoded(t), markerJFIF, jfif+"zzzz\x00\x00"), h.Metadata))
	if text := out.String(); mediatest.Must(Parse(out.Bytes())).Orientation != pixel.Upright || !strings.Contains(text, jfif+"yyxx") || strings.Count(text, jfif) != 1 {
		t.Errorf("the output is %q", text)
	}
}

func TestAFileWithoutItsEndIsWholeOnlyIfWhatFollowsDoesNotMatter(t *testing.T) {
	data := encoded(t)
	h := mediatest.Must(Parse(data[:len(data)-2]))
	for _, matters := range []bool{false, true} {
		_, err := h.Decode(mediatest.Codecs(func(data []byte, _ *still.Header) (*pixel.Buffer, error) {
			if !matters {
				data = nil
			}
			return &pixel.Buffer{Pix: data}, nil
		}))
		if errors.Is(err, fault.ErrCutOff) != matters {
			t.Errorf("what follows matters: %v, and the error is %v", matters, err)
		}
	}
}

func TestWhatCannotBeDecodedIsRefused(t *testing.T) {
	for want, data := range map[string]string{
		"12 bits":    "\xff\xd8\xff\xc1\x00\x0b\x0c\x00\x01\x00\x01\x01\x01\x11\x00\xff\xd9",
		"cut off":    "\xff\xd8\xff\xc2\x00\x0b\x08\x00\x01\x00\x01\x01\x01\x11\x00", // progressive
		"no picture": "\xff\xd8\xff\xd9",
	} {
		_, err := Parse([]byte(data))
		mediatest.WantError(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	mediatest.Fuzz(f, Parse, []string{"\xff\xd8\xff"}, encoded(f), mediatest.WithSegment(encoded(f), markerExif, exif.Prefix+mediatest.EXIF(pixel.Clockwise)))
}
