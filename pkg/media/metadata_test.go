package media

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const jpegExif = 0xe1 // a marker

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

// tagged returns a JPEG, stored on its side, with all kinds of metadata and with
// thumbnails.
func tagged(t *testing.T) (path string, profile []byte) {
	t.Helper()
	// The profile is longer than a segment.
	profile = append(native.Profile(still.Color{Primaries: still.DisplayP3}, false), make([]byte, 70_000)...)
	binary.BigEndian.PutUint32(profile, uint32(len(profile)))
	data := must(os.ReadFile(saved(t, "x.jpg", ramp(32, 16, 3, 8))))
	copy(data[bytes.Index(data, []byte("JFIF"))+7:], "\x01\x01\x2c\x02\x58") // 300 by 600 dpi
	for _, segment := range []string{
		"\xe1" + exif.Prefix + mediatest.EXIF(pixel.Clockwise),
		"\xe2ICC_PROFILE\x00\x02\x02" + string(profile[60_000:]), "\xe2ICC_PROFILE\x00\x01\x02" + string(profile[:60_000]),
		"\xe1http://ns.adobe.com/xap/1.0/\x00" + xmp("6"),
		"\xedPhotoshop 3.0\x008BIM\x04\x0c\x00\x00\x00\x00\x00\x0b" + mediatest.Thumbnail + "\x008BIM\x04\x04\x00\x00\x00\x00\x00\x0c\x1c\x02\x78\x00\x07caption",
	} {
		data = mediatest.WithSegment(data, segment[0], segment[1:])
	}
	return tempFile(t, "x.jpg", data), profile
}

func xmp(orientation string) string { return `<x tiff:Orientation="` + orientation + `"/>` }

func TestMetadataPassesThroughEveryFormatThatHoldsIt(t *testing.T) {
	path, profile := tagged(t)
	first := must(ReadImage(path, Limits{}))
	m := first
	for _, name := range []string{"y.jpg", "y.tif", "y.jpg", "y.png", "y.webp", "y.tif", "y.png", "y.jpg", "y.bmp"} {
		losses := strings.Join(must(CheckWrite(name, m)), "; ")
		path := saved(t, name, m)
		out, captioned := string(must(os.ReadFile(path))), m.Metadata.file.IPTC() != nil
		for want, loss := range map[string]string{"Cam\x00": "EXIF", xmp("1"): "XMP", "caption": "captions"} {
			if announced := strings.Contains(losses, loss); strings.Contains(out, want) == announced && (captioned || loss != "captions") ||
				announced && name != "y.bmp" && loss != "captions" {
				t.Errorf("%s: %q, with the losses %q", name, want, losses)
			}
		}
		if strings.Contains(out, mediatest.Thumbnail) {
			t.Errorf("%s holds the old thumbnail", name)
		}
		if got := tool(t, filepath.Dir(path), "imagemagick "+name+" icc:-"); !bytes.Equal(got, profile) {
			t.Errorf("%s: ImageMagick finds a profile of %d bytes", name, len(got))
		}
		m = must(ReadImage(path, Limits{}))
		if _, mean := difference(m, first); m.Width != 16 || mean > 2 || m.Metadata.file.Resolution != (still.Resolution{X: 600, Y: 300, PerInch: true}) {
			t.Errorf("%s is %v at %v, and off by %v", name, m.Bounds(), m.Metadata.file.Resolution, mean)
		}
	}
	if losses := fmt.Sprint(must(CheckWrite("y.ppm", first))); !strings.Contains(losses, "colour profile") || !strings.Contains(losses, "resolution") {
		t.Errorf("writing PPM loses %s", losses)
	}
	if gray := must(os.ReadFile(saved(t, "y.png", first.Convert(1, 8)))); bytes.Contains(gray, []byte("iCCP")) {
		t.Error("a grey image carries an RGB profile")
	}
}

func TestPNGKeepsItsOwnChunksAndNoOldOrientation(t *testing.T) {
	chunks := map[string]string{"pHYs": "\x00\x00\x2e\x23\x00\x00\x2e\x23\x01", "tEXt": "Author\x00Ada", "gAMA": "\x00\x00\xb1\x8f"}
	data := must(os.ReadFile(saved(t, "x.png", noise(4, 4, 3, 8))))
	for kind, body := range chunks {
		data = mediatest.WithChunk(data, kind, body)
	}
	deflated := func(text string) string {
		var out bytes.Buffer
		z := zlib.NewWriter(&out)
		must(z.Write([]byte(text)))
		check(t, z.Close())
		return out.String()
	}
	for _, chunk := range [][2]string{
		{"iTXt", "XML:com.adobe.xmp\x00\x01\x00\x00\x00" + deflated(xmp("6"))},
		{"zTXt", "Raw profile type xmp\x00\x00" + deflated(fmt.Sprintf("\nxmp\n 25\n%x\n", xmp("6")))},
	} {
		file := mediatest.WithChunk(mediatest.WithChunk(data, "eXIf", mediatest.EXIF(pixel.Clockwise)), chunk[0], chunk[1])
		out := must(os.ReadFile(saved(t, "y.png", must(ReadImage(tempFile(t, "x.png", file), Limits{})))))
		for kind, body := range chunks {
			if !bytes.Contains(out, mediatest.Chunk(kind, body)) {
				t.Errorf("the output lacks %s", kind)
			}
		}
		if !bytes.Contains(out, []byte(xmp("1"))) || bytes.Contains(out, []byte(chunk[1])) {
			t.Errorf("the XMP of %s is not upright", chunk[0])
		}
	}
}

// The files are ramp's picture of 128x64, saved by heif-enc and by avifenc --irot 3
// --depth 10 --cicp 12/13/1. Their EXIF says "Cam", 128x64 and "rotate 90".
func TestHEICAndAVIFAreReadWithTheirMetadata(t *testing.T) {
	for name, c := range map[string]struct {
		want  *pixel.Buffer
		chunk string // that says the colours in a PNG
	}{
		"ramp.heic":   {ramp(128, 64, 3, 8).buffer(), "iCCP"},
		"turned.avif": {ramp(128, 64, 3, 16).buffer().Oriented(pixel.Clockwise, nil), "cICP\x0c\x0d"},
	} {
		path := filepath.Join("testdata", name)
		m := must(ReadImage(path, Limits{}))
		if _, mean := difference(m, fromBuffer(c.want, Metadata{})); mean > 1.5 || m.Channels != c.want.Channels || m.Depth() != c.want.Depth() {
			t.Errorf("%s: %d channels of %d bits, off by %v", name, m.Channels, m.Depth(), mean)
		}
		d := exif.FirstDirectory(m.Metadata.file.EXIF)
		if width := d.Sub(exif.TagExifDirectory).Get(exif.TagExifWidth, 0); width != m.Width || d.Orientation() != pixel.Upright {
			t.Errorf("%s: EXIF has the width %d and the orientation %d", name, width, d.Orientation())
		}
		if png := string(must(os.ReadFile(saved(t, "x.png", m)))); !strings.Contains(png, c.chunk) || !strings.Contains(png, "Cam") {
			t.Errorf("%s: the PNG lacks %q or the EXIF", name, c.chunk)
		}
		data := must(os.ReadFile(path))
		_, err := ReadImage(tempFile(t, name, data[:len(data)-20]), Limits{})
		wantError(t, err, name, "cut off")
		if _, err := ReadImage(path, Limits{Pixels: 128*64 - 1}); !errors.Is(err, ErrPixelLimit) {
			t.Errorf("%s past the limit: %v", name, err)
		}
	}
}

func TestInksAreConvertedByTheirProfileIfTheyHaveOne(t *testing.T) {
	// A press on which solid cyan is black, and solid black has a lightness of 50: a
	// table of 2 points a side from CMYK to Lab, between straight curves.
	identity := make([]byte, 256)
	for i := range identity {
		identity[i] = byte(i)
	}
	table := slices.Concat([]byte("mft1\x00\x00\x00\x00\x04\x03\x02\x00"), bytes.Repeat([]byte("\x00\x01"+strings.Repeat("\x00", 14)), 3)[:36],
		bytes.Repeat(identity, 4), bytes.Repeat([]byte{255, 128, 128, 128, 128, 128}, 4), bytes.Repeat([]byte{0, 128, 128}, 8), bytes.Repeat(identity, 3))
	profile := make([]byte, 128)
	copy(profile[8:], "\x02\x10\x00\x00prtrCMYKLab ")
	copy(profile[36:], "acsp")
	profile = append(binary.BigEndian.AppendUint32(append(profile, "\x00\x00\x00\x01A2B0\x00\x00\x00\x90"...), uint32(len(table))), table...)
	binary.BigEndian.PutUint32(profile, uint32(len(profile)))
	dir := filepath.Dir(tempFile(t, "press.icc", profile))
	for _, name := range []string{"x.tif", "x.jpg"} {
		tool(t, dir, "imagemagick -size 8x8 xc:black -colorspace cmyk -depth 8 -profile press.icc "+name)
		const grey = 119 // sRGB's for that lightness
		if m := must(ReadImage(filepath.Join(dir, name), Limits{})); meanDifference(m.Pix[:3], []uint8{grey, grey, grey}) > 2 || m.Metadata.file.Profile != nil {
			t.Errorf("%s: solid black is %v", name, m.Pix[:3])
		}
	}
}
