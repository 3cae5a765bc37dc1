package png

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"runtime"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

func encoded(t testing.TB, m *pixel.Buffer, metadata ...still.Metadata) []byte {
	var file bytes.Buffer
	mediatest.Check(t, Encode(&file, m, append(metadata, still.Metadata{})[0]))
	return file.Bytes()
}

func TestTheHeaderIsReadAndAnyCutIsAnError(t *testing.T) {
	for channels := 1; channels <= 4; channels++ {
		for _, depth := range []int{8, 16} {
			data := encoded(t, mediatest.Noise(5, 3, channels, depth))
			if got, want := mediatest.Shape(mediatest.Must(Parse(data))), fmt.Sprintf("5x3x%d, %d bits", channels, depth); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
			for n := len(Signature); n < len(data); n++ {
				if _, err := Parse(data[:n]); err == nil {
					t.Errorf("%d of %d bytes pass", n, len(data))
				}
			}
		}
	}
}

func TestAGreyKeyBecomesAlpha(t *testing.T) {
	m := &pixel.Buffer{Width: 3, Height: 1, Channels: 1, Pix: []uint8{6, 7, 8}}
	h := mediatest.Must(Parse(mediatest.WithChunk(encoded(t, m), "tRNS", "\x00\x07")))
	got := mediatest.Must(h.Decode(mediatest.Codecs(func([]byte, *still.Header) (*pixel.Buffer, error) { return m, nil })))
	if !bytes.Equal(got.Pix, []uint8{6, 255, 7, 0, 8, 255}) {
		t.Errorf("got %v", got.Pix)
	}
}

func TestMetadataIsRewrittenForTheUprightImage(t *testing.T) {
	m := mediatest.Noise(5, 3, 3, 8)
	h := mediatest.Must(Parse(mediatest.WithChunk(mediatest.WithChunk(encoded(t, m), "eXIf", mediatest.EXIF(pixel.Clockwise)), "pHYs", "xxxxyyyy\x00")))
	h.Metadata.Settle(h.Orientation)
	out := encoded(t, m, h.Metadata)
	if h.Orientation != pixel.Clockwise || mediatest.Must(Parse(out)).Orientation != pixel.Upright || !bytes.Contains(out, mediatest.Chunk("pHYs", "yyyyxxxx\x00")) {
		t.Errorf("the orientation is %d, and the output %q", h.Orientation, out)
	}
}

func TestManyStripsAreValidAndTheSameOnAnyNumberOfCores(t *testing.T) {
	m := mediatest.Noise(600, 1100, 2, 16)
	clear(m.Pix16[len(m.Pix16)/2:][:9000]) // rows that repeat, wholly and mostly
	many := encoded(t, m)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !bytes.Equal(many, encoded(t, m)) {
		t.Error("the files differ")
	}
	if got := mediatest.Must(png.Decode(bytes.NewReader(many))).(*image.NRGBA64); !bytes.Equal(got.Pix, pixel.AppendBigEndian(nil, m.Convert(4, 16).Pix16)) {
		t.Error("Go's decoder finds other pixels")
	}
}

func FuzzParse(f *testing.F) {
	data := encoded(f, mediatest.Noise(5, 3, 1, 8))
	mediatest.Fuzz(f, Parse, []string{Signature}, data, mediatest.WithChunk(data, "tRNS", "\x00\x07"),
		mediatest.WithChunk(data, "tEXt", "Raw profile type exif\x00\nexif\n 2\n4d4d\n"), mediatest.WithChunk(data, "iTXt", xmpKeyword+"\x00\x01\x00\x00\x00x"), mediatest.WithChunk(data, "eXIf", mediatest.EXIF(pixel.Clockwise)))
}
