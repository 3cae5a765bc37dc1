package tiff

import (
	"bytes"
	"encoding/binary"
	"image"
	"maps"
	"slices"
	"testing"

	"golang.org/x/image/tiff"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

type tags map[int]uint16

// file returns the directory of a picture of one pixel.
func file(more tags) []byte {
	all := tags{exif.TagWidth: 1, exif.TagHeight: 1}
	maps.Copy(all, more)
	entries := []uint16{uint16(len(all))}
	for _, tag := range slices.Sorted(maps.Keys(all)) {
		const short = 3
		entries = append(entries, uint16(tag), short, 1, 0, all[tag], 0)
	}
	return mediatest.Must(binary.Append([]byte("II*\x00\x08\x00\x00\x00"), binary.LittleEndian, append(entries, 0, 0)))
}

const bits, samples, model = exif.TagBitsPerSample, exif.TagSamplesPerPixel, exif.TagPhotometric

func TestEachLayoutGoesToItsLibraryAndComesOutAsGreyOrRGB(t *testing.T) {
	for name, c := range map[string]struct {
		tags
		library      string
		stored, want []uint16
	}{
		"RGB":             {tags{bits: 16, samples: 3, model: rgb}, "OpenCV", []uint16{1, 2, 3}, []uint16{1, 2, 3}},
		"planar RGB":      {tags{bits: 16, samples: 3, model: rgb, exif.TagPlanar: 2}, "FFmpeg", []uint16{1, 2, 3}, []uint16{1, 2, 3}},
		"grey with alpha": {tags{bits: 16, samples: 2}, "FFmpeg", []uint16{100, 0x5555}, []uint16{100, 0x5555}},
		"premultiplied":   {tags{bits: 16, samples: 2, exif.TagExtraSamples: premultiplied}, "FFmpeg", []uint16{100, 0x5555}, []uint16{300, 0x5555}},
		"CMYK":            {tags{bits: 16, samples: 4, model: cmyk}, "OpenCV", []uint16{0, 0xffff, 0xaaaa, 0xaaaa}, []uint16{0x5555, 0, 0x5555 / 3}},
	} {
		stored, library := &pixel.Buffer{Width: 1, Height: 1, Channels: len(c.stored), Pix16: c.stored}, ""
		got := mediatest.Must(mediatest.Must(Parse(file(c.tags))).Decode(still.Codecs{
			OpenCV: func([]byte, *still.Header) (*pixel.Buffer, error) { library = "OpenCV"; return stored, nil },
			FFmpeg: func(string, []byte, *still.Header) (*pixel.Buffer, error) { library = "FFmpeg"; return stored, nil },
		}))
		if library != c.library || !slices.Equal(got.Pix16, c.want) {
			t.Errorf("%s: %v from %s, want %v from %s", name, got.Pix16, library, c.want, c.library)
		}
	}
}

func TestWhatCannotBeDecodedIsRefused(t *testing.T) {
	for want, tags := range map[string]tags{
		"no header": {exif.TagWidth: 0}, "over 16 bits (32)": {bits: 32}, "signed": {exif.TagSampleFormat: 2}, "5 channels": {samples: 5, model: rgb},
	} {
		_, err := Parse(file(tags))
		mediatest.WantError(t, err, want)
	}
}

func TestAlphaIsWrittenUnassociated(t *testing.T) {
	m := mediatest.Noise(5, 3, 4, 16)
	var out bytes.Buffer
	mediatest.Check(t, EncodeWithAlpha(&out, m))
	if got, ok := mediatest.Must(tiff.Decode(&out)).(*image.NRGBA64); !ok || !bytes.Equal(got.Pix, pixel.AppendBigEndian(nil, m.Pix16)) {
		t.Errorf("it reads back as %v", got)
	}
}

func FuzzParse(f *testing.F) {
	mediatest.Fuzz(f, Parse, []string{"II", "MM"}, file(nil), file(tags{bits: 16, samples: 4, model: cmyk}),
		file(tags{bits: 8, samples: 2, exif.TagExtraSamples: premultiplied, exif.TagOrientation: 6}))
}
