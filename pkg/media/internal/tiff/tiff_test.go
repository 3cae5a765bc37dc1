package tiff

import (
	"encoding/binary"
	"io"
	"maps"
	"slices"
	"testing"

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

func TestSamplesComeOutAsGreyOrRGBAtFullScale(t *testing.T) {
	for name, c := range map[string]struct {
		tags
		stored, want []uint16
		bands        int
	}{
		"12 bits, white is zero": {tags{bits: 12, model: whiteIsZero}, []uint16{0xaaa}, []uint16{0x5555}, 0},
		"unnamed alpha":          {tags{bits: 16, samples: 2}, []uint16{100, 0x5555}, []uint16{100, 0x5555}, 0},
		"premultiplied":          {tags{bits: 16, samples: 2, exif.TagExtraSamples: premultiplied}, []uint16{100, 0x5555}, []uint16{300, 0x5555}, 0},
		"another band":           {tags{bits: 16, samples: 2, exif.TagExtraSamples: unspecified}, []uint16{100, 7}, []uint16{100, 7}, 1},
	} {
		h := mediatest.Must(Parse(file(c.tags)))
		got := mediatest.Must(h.Decode(still.Codecs{TIFF: func(_ *io.SectionReader, _ int64, dst *pixel.Buffer) error {
			copy(dst.Pix16, c.stored)
			return nil
		}}))
		if !slices.Equal(got.Pix16, c.want) || h.Metadata.Bands != c.bands {
			t.Errorf("%s: %v with %d bands, want %v", name, got.Pix16, h.Metadata.Bands, c.want)
		}
	}
}

func TestAChainOfPagesThatLoopsEnds(t *testing.T) {
	data := file(nil)
	data[len(data)-4] = 8
	if h := mediatest.Must(Parse(data)); h.Pages != 1 {
		t.Errorf("there are %d pages", h.Pages)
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

func FuzzParse(f *testing.F) {
	mediatest.Fuzz(f, Parse, []string{"II", "MM"}, file(nil), file(tags{bits: 16, samples: 4, model: cmyk}),
		file(tags{bits: 8, samples: 2, exif.TagExtraSamples: premultiplied, exif.TagOrientation: 6}))
}
