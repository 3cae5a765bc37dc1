package media

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

const jpegExif, jpegProfile = 0xe1, 0xe2 // markers

func TestEachOrientationTurnsAsEXIFDefinesIt(t *testing.T) {
	stored := must(os.ReadFile(saved(t, "x.png", &Image{Width: 3, Height: 2, Channels: 1, Pix: []uint8("abcdef")})))
	for o, want := range map[pixel.Orientation]string{
		0: "abc/def", 1: "abc/def", 2: "cba/fed", 3: "fed/cba", 4: "def/abc",
		5: "ad/be/cf", 6: "da/eb/fc", 7: "fc/eb/da", 8: "cf/be/ad", 9: "abc/def",
	} {
		m := must(ReadImage(tempFile(t, "x.png", mediatest.WithChunk(stored, "eXIf", mediatest.EXIF(o))), Limits{}))
		again := must(ReadImage(saved(t, "y.png", m), Limits{}))
		for _, m := range []*Image{m, again} {
			if got := bytes.Join(slices.Collect(slices.Chunk(m.Pix, m.Width)), []byte("/")); string(got) != want {
				t.Errorf("orientation %d gives %s, want %s", o, got, want)
			}
		}
	}
}

func TestTheNineEXIFPhotosComeOutTheSameWayUp(t *testing.T) {
	paths := sharedFiles(t, "formats/exif/*.jpg")
	first := must(ReadImage(paths[0], Limits{}))
	for _, path := range paths[1:] {
		m := must(ReadImage(path, Limits{}))
		if m.Bounds() != first.Bounds() {
			t.Fatalf("%s is %v", path, m.Bounds())
		}
		sum := 0
		for i := 0; i < len(m.Pix); i += 100 {
			sum += int(max(m.Pix[i], first.Pix[i]) - min(m.Pix[i], first.Pix[i]))
		}
		// Each photo has its number written on it.
		if mean := float64(sum) / float64(len(m.Pix)/100); mean > 5 {
			t.Errorf("%s differs by %.1f on average", path, mean)
		}
	}
}

func TestJPEGKeepsItsMetadataAndStaysUpright(t *testing.T) {
	const profile, xmp = "ICC_PROFILE\x00\x01\x01wide gamut", "http://ns.adobe.com/xap/1.0/\x00<x tiff:Orientation="
	data := must(os.ReadFile(saved(t, "x.jpg", ramp(32, 16, 3, 8))))
	copy(data[bytes.Index(data, []byte("JFIF"))+7:], "\x01\x01\x2c\x02\x58") // 300 by 600 dpi
	data = mediatest.WithSegment(data, jpegExif, exif.Prefix+mediatest.EXIF(pixel.Clockwise))
	data = mediatest.WithSegment(mediatest.WithSegment(data, jpegProfile, profile), jpegExif, xmp+`"6"/>`)
	m := must(ReadImage(tempFile(t, "x.jpg", data), Limits{}))

	path := saved(t, "y.jpg", m)
	out := string(must(os.ReadFile(path)))
	for _, want := range []string{profile, "Cam\x00", xmp + `"1"/>`, "\x01\x02\x58\x01\x2c"} {
		if strings.Count(out, want) != 1 {
			t.Errorf("the output does not hold %q once", want)
		}
	}
	if strings.Contains(out, mediatest.Thumbnail) || strings.Count(out, "JFIF") != 1 {
		t.Error("the output holds the old thumbnail, or two JFIF segments")
	}
	if _, mean := difference(must(ReadImage(path, Limits{})), m); m.Width != 16 || mean > 2 {
		t.Errorf("the image is %v, and %v off when read back", m.Bounds(), mean)
	}
	if losses := must(CheckWrite("y.png", m)); len(losses) != 1 || !strings.Contains(losses[0], "colour profile") {
		t.Errorf("writing PNG loses %q", losses)
	}
}

func TestPNGKeepsItsMetadata(t *testing.T) {
	chunks := map[string]string{
		"iCCP": "name\x00\x00profile", "pHYs": "\x00\x00\x2e\x23\x00\x00\x2e\x23\x01", "tEXt": "Author\x00Ada", "gAMA": "\x00\x00\xb1\x8f",
	}
	data := must(os.ReadFile(saved(t, "x.png", noise(4, 4, 3, 8))))
	for kind, body := range chunks {
		data = mediatest.WithChunk(data, kind, body)
	}
	m := must(ReadImage(tempFile(t, "x.png", data), Limits{}))
	out := must(os.ReadFile(saved(t, "y.png", m)))
	for kind, body := range chunks {
		if !bytes.Contains(out, mediatest.Chunk(kind, body)) {
			t.Errorf("the output lacks %s", kind)
		}
	}
	if gray := must(os.ReadFile(saved(t, "y.png", m.Convert(1, 8)))); bytes.Contains(gray, []byte("iCCP")) {
		t.Error("a grey image carries an RGB profile")
	}
}
