package media

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

func TestPngSuiteEqualsGosDecoder(t *testing.T) {
	for _, path := range sharedFiles(t, "formats/pngsuite/*.png") {
		want := must(png.Decode(bytes.NewReader(must(os.ReadFile(path)))))
		got, err := ReadImage(path, Limits{})
		check(t, err)
		if largest, _ := difference(got, want); largest != 0 {
			t.Errorf("%s differs by %v", filepath.Base(path), largest)
		}
	}
}

// Each case has ImageMagick write a kind of file, and read it back as the
// reference.
func TestEveryKindOfImageEqualsImageMagicks(t *testing.T) {
	dir := t.TempDir()
	check(t, WriteImage(filepath.Join(dir, "rgb.png"), ramp(37, 23, 3, 16)))
	check(t, WriteImage(filepath.Join(dir, "rgba.png"), ramp(37, 23, 4, 16)))
	const tiles = " -define tiff:tile-geometry=16x16 -define tiff:endian=msb -compress lzw"
	for _, c := range []struct {
		recipe          string
		channels, depth int
		slack           float64
	}{
		{"rgb.png -interlace PNG PNG:x", 3, 16, 0},
		{"rgba.png -colorspace gray -depth 8 PNG:x", 2, 8, 0},
		{"rgba.png -colors 9 PNG8:x", 3, 8, 0},
		{"rgb.png -colorspace gray -depth 2 PNG:x", 1, 8, 0},
		{"rgb.png -monochrome -transparent black -define png:color-type=0 PNG:x", 2, 8, 0},
		{"rgb.png JPEG:x", 3, 8, 0},
		{"rgb.png -interlace JPEG JPEG:x", 3, 8, 0},
		{"rgb.png -colorspace gray JPEG:x", 1, 8, 0},
		{"rgb.png -colorspace cmyk JPEG:x", 3, 8, 2},
		{"rgb.png -depth 8 TIFF64:x", 3, 8, 0},
		{"rgb.png -orient RightTop TIFF:x", 3, 16, 0},
		{"rgb.png -depth 8 -orient BottomLeft TIFF:x", 3, 8, 0},
		{"rgb.png -depth 8 -compress jpeg TIFF:x", 3, 8, 0},
		{"rgba.png -depth 8" + tiles + " TIFF:x", 4, 8, 0},
		{"rgba.png" + tiles + " TIFF:x", 4, 16, 0},
		{"rgba.png -depth 8 -define tiff:alpha=associated TIFF:x", 4, 8, 1},
		{"rgba.png -depth 8 -interlace plane TIFF:x", 4, 8, 0},
		{"rgb.png -interlace plane TIFF:x", 3, 16, 0},
		{"rgba.png -colorspace gray -depth 8 -orient LeftBottom TIFF:x", 2, 8, 0},
		{"rgba.png -colorspace gray TIFF:x", 2, 16, 0},
		{"rgb.png -colorspace gray -depth 4 TIFF:x", 1, 8, 0},
		{"rgb.png -colorspace gray -depth 12 TIFF:x", 1, 16, 0.1},
		{"rgb.png -colorspace gray -define quantum:polarity=min-is-white TIFF:x", 1, 16, 0},
		{"rgb.png -depth 8 -colors 2 -type palette TIFF:x", 3, 8, 1},
		{"rgb.png -depth 8 -colors 16 -type palette TIFF:x", 3, 8, 1},
		{"rgb.png -depth 8 -colorspace cmyk TIFF:x", 3, 8, 1},
		{"rgb.png -colorspace cmyk TIFF:x", 3, 16, 0.1},
		{"rgb.png -depth 8 -colors 99 -type palette -compress zstd TIFF64:x", 3, 8, 1},
		{"rgba.png -colorspace gray -depth 8" + tiles + " TIFF64:x", 2, 8, 0},
		{"rgb.png -depth 10 -interlace plane TIFF:x", 3, 16, 0.1},
		{"rgb.png -monochrome -compress group4 TIFF:x", 1, 8, 0},
		{"rgb.png WEBP:x", 3, 8, 0},
		{"rgba.png -define webp:lossless=true WEBP:x", 4, 8, 0},
		{"rgb.png BMP:x", 3, 8, 0},
		{"rgba.png BMP:x", 4, 8, 0},
		{"rgb.png BMP2:x", 3, 8, 0},
		{"rgb.png -colors 200 -type palette -compress rle BMP:x", 3, 8, 0},
		{"rgb.png -define bmp:subtype=RGB565 BMP:x", 3, 8, 1},
		{"rgb.png -interlace GIF GIF:x", 3, 8, 0},
		{"rgb.png PPM:x", 3, 16, 0},
		{"rgb.png -depth 4 -compress none PPM:x", 3, 8, 0},
		{"rgb.png -depth 10 PGM:x", 1, 16, 0},
		{"rgb.png PBM:x", 1, 8, 0},
		{"rgb.png -compress none PBM:x", 1, 8, 0},
	} {
		tool(t, dir, "imagemagick "+c.recipe)
		got, err := ReadImage(filepath.Join(dir, "x"), Limits{})
		if err != nil {
			t.Errorf("%s: %v", c.recipe, err)
			continue
		}
		samples := tool(t, dir, "imagemagick x -auto-orient -colorspace sRGB -depth 16 -endian MSB rgba:-")
		want := &image.NRGBA64{Pix: samples, Stride: 8 * got.Width, Rect: got.Bounds()}
		if largest, _ := difference(got, want); largest > c.slack || got.Channels != c.channels || got.Depth() != c.depth {
			t.Errorf("%s: %d channels of %d bits, off by %v", c.recipe, got.Channels, got.Depth(), largest)
		}
	}
	tool(t, dir, "imagemagick rgb.png -define quantum:format=floating-point -depth 32 -compress zip TIFF:x")
	_, err := ReadImage(filepath.Join(dir, "x"), Limits{})
	wantError(t, err, "floating-point", ".npy")
}

var writable = []string{"x.png", "x.jpg", "x.tif", "x.webp", "x.bmp", "x.gif", "x.ppm"}

func TestCutOffImagesAreErrors(t *testing.T) {
	for _, name := range writable {
		data := must(os.ReadFile(saved(t, name, noise(40, 30, 3, 8))))
		for _, n := range []int{0, 3, 20, len(data) / 2, len(data) * 9 / 10} {
			_, err := ReadImage(tempFile(t, name, data[:n]), Limits{})
			wantError(t, err, name)
		}
	}
}

func TestAJPEGThatLacksOnlyItsEndMarkerIsWhole(t *testing.T) {
	whole := saved(t, "x.jpg", ramp(40, 30, 3, 8))
	data := must(os.ReadFile(whole))
	m, err := ReadImage(tempFile(t, "x.jpg", data[:len(data)-2]), Limits{})
	if check(t, err); !bytes.Equal(m.Pix, must(ReadImage(whole, Limits{})).Pix) {
		t.Error("the pixels differ")
	}
	for n := range len(data) - 4 {
		if _, err := ReadImage(tempFile(t, "x.jpg", data[:n]), Limits{}); err == nil {
			t.Errorf("the first %d of %d bytes pass for a picture", n, len(data))
		}
	}
}

func TestOtherFilesGetAnErrorThatSaysWhatTheyAre(t *testing.T) {
	_, err := ReadImage(tempFile(t, "notes.png", []byte("BMW, 2024: not a picture at all")), Limits{})
	if wantError(t, err, "notes.png is not an image"); !errors.Is(err, ErrNotImage) {
		t.Errorf("%v is not ErrNotImage", err)
	}
	_, err = ReadImage(tempFile(t, "IMG_1.jpg", []byte("\x00\x00\x00\x0cJXL \r\n\x87\n")), Limits{})
	wantError(t, err, "JPEG XL", "convert it")
	if _, err = ReadImage(tempFile(t, "x.csv", nil), Limits{}); !errors.Is(err, ErrNotImage) || !strings.HasSuffix(err.Error(), "x.csv is empty") {
		t.Errorf("an empty file gives %v", err)
	}
	_, err = ReadImage(t.TempDir(), Limits{})
	wantError(t, err, "is a directory")
	if _, err = ReadImage("absent.png", Limits{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
}

// hugeHeaders are files of a few bytes that claim billions of pixels.
func hugeHeaders() map[string][]byte {
	big, little := binary.BigEndian.AppendUint32(nil, 100_000), binary.LittleEndian.AppendUint32(nil, 100_000)
	return map[string][]byte{
		"png":  append([]byte("\x89PNG\r\n\x1a\n"), mediatest.Chunk("IHDR", string(slices.Concat(big, big, []byte{8, 2, 0, 0, 0})))...),
		"jpeg": []byte("\xff\xd8\xff\xc0\x00\x0b\x08\xff\xdc\xff\xdc\x01\x01\x11\x00\xff\xd9"),
		"tiff": slices.Concat([]byte("II*\x00\x08\x00\x00\x00\x02\x00\x00\x01\x04\x00\x01\x00\x00\x00"), little, []byte("\x01\x01\x04\x00\x01\x00\x00\x00"), little),
		"bmp":  slices.Concat([]byte("BM"), make([]byte, 12), []byte{40, 0, 0, 0}, little, little, make([]byte, 28)),
		"gif":  []byte("GIF89a\xff\xff\xff\xff\x00\x00\x00;"),
		"pgm":  []byte("P5 100000 100000 255\n"),
		"webp": []byte("RIFF\x16\x00\x00\x00WEBPVP8X\x0a\x00\x00\x00\x00\x00\x00\x00\x00\x7d\x00\x00\x7d\x00"),
	}
}

func TestLimitsAreCheckedFromTheHeader(t *testing.T) {
	for name, data := range hugeHeaders() {
		if _, err := ReadImage(tempFile(t, name, data), Limits{}); !errors.Is(err, ErrPixelLimit) {
			t.Errorf("%s: %v", name, err)
		}
	}
	path := saved(t, "x.png", NewImage(1000, 1000, 3, 8))
	if _, err := ReadImage(path, Limits{Bytes: 1 << 20}); !errors.Is(err, ErrMemoryLimit) {
		t.Errorf("3 MB of pixels under a limit of 1 MiB give %v", err)
	}
	if info, err := StatImage(path, Limits{Pixels: 1000 * 1000}); err != nil || info != (ImageInfo{1000, 1000, 3, 8}) {
		t.Errorf("at the limit: %v, %v", info, err)
	}
}

func TestFoldersAreListedInNaturalOrder(t *testing.T) {
	dir, picture := t.TempDir(), must(os.ReadFile(saved(t, "x.png", noise(2, 2, 1, 8))))
	want := []string{"frame01.png", "Frame2.jpg", "frame9", "frame10.JPG", "frame10b.png", "frame99999999999999999999.png"}
	for _, name := range append([]string{"._frame2.jpg", ".hidden.png"}, want...) {
		check(t, os.WriteFile(filepath.Join(dir, name), picture, 0o666))
	}
	for _, name := range []string{"Thumbs.db", ".DS_Store", "notes.txt"} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("other"), 0o666))
	}
	check(t, os.Mkdir(filepath.Join(dir, "old.png"), 0o777))
	got := must(ListImages(dir))
	if !slices.EqualFunc(got, want, strings.HasSuffix) {
		t.Errorf("got %q", got)
	}
}

// Each parser is also fuzzed in its own package. Here the real codecs run, since
// a header that passes must be safe for them.
func FuzzReadImage(f *testing.F) {
	for _, name := range writable {
		f.Add(must(os.ReadFile(saved(f, name, noise(5, 3, 4, 8)))))
	}
	for _, data := range hugeHeaders() {
		f.Add(data)
	}
	f.Add(mediatest.WithSegment(must(os.ReadFile(saved(f, "x.jpg", noise(5, 3, 1, 8)))), jpegExif, exif.Prefix+mediatest.EXIF(pixel.Clockwise)))
	f.Add(mediatest.WithChunk(must(os.ReadFile(saved(f, "x.png", noise(5, 3, 1, 8)))), "eXIf", mediatest.EXIF(pixel.Clockwise)))
	for _, path := range must(filepath.Glob("testdata/*.*")) {
		f.Add(must(os.ReadFile(path)))
	}
	f.Add([]byte("P1 # bits\n3 1\n0 10"))
	f.Add([]byte("P2 2 1 1000 7 1000"))
	f.Fuzz(func(t *testing.T, data []byte) {
		format := sniff(data)
		if format == nil || format.parse == nil {
			return
		}
		h, err := format.header("x", slices.Clone(data), Limits{Pixels: 1 << 14})
		if err != nil {
			return
		}
		m, err := decode("x", h)
		if err == nil {
			mediatest.CheckAgainstHeader(t, m.buffer(), h)
		}
	})
}

func TestJPEGFramesNeedNoHuffmanTablesAndDamageIsToldOf(t *testing.T) {
	picture := image.NewGray(image.Rect(0, 0, 64, 64))
	for i := range picture.Pix {
		picture.Pix[i] = uint8(i * i >> 7)
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, picture, nil); err != nil {
		t.Fatal(err)
	}
	read := func(data []byte) *Image {
		path := filepath.Join(t.TempDir(), "frame.jpg")
		if err := os.WriteFile(path, data, 0o666); err != nil {
			t.Fatal(err)
		}
		m, err := ReadImage(path, Limits{})
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	data := file.Bytes()
	// Webcams leave out the standard tables, which are those that Go writes.
	tables, scan := bytes.Index(data, []byte{0xff, 0xc4}), bytes.Index(data, []byte{0xff, 0xda})
	if m := read(slices.Concat(data[:tables], data[scan:])); !bytes.Equal(m.Pix, read(data).Pix) || m.Warnings() != nil {
		t.Errorf("without its tables the picture differs, with the warnings %q", m.Warnings())
	}
	if w := read(slices.Concat(data[:(scan+len(data))/2], data[len(data)-2:])).Warnings(); len(w) != 1 || !strings.Contains(w[0], "is damaged") {
		t.Errorf("with half of its pixels gone, the warnings are %q", w)
	}
}
