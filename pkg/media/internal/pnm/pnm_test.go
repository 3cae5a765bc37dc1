package pnm

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

func read(data []byte) (*pixel.Buffer, error) {
	h, err := Parse(data)
	if err != nil {
		return nil, err
	}
	return h.Decode(still.Codecs{})
}

var files = map[string][]uint16{
	"P1 # bits\n3 1\n0 10":          {0xffff, 0, 0xffff},
	"P2 2 1 1000 200 1000":          {0x3333, 0xffff},
	"P3 1 1 15 0 1 15":              {0, 0x1111, 0xffff},
	"P4 2 2\n\x80\x40":              {0, 0xffff, 0xffff, 0},
	"P5 2 1 1023\n\x01\x55\x03\xff": {0x5555, 0xffff},
	"P6 1 1 255\n\x20\x01\xff":      {0x2020, 0x0101, 0xffff},
}

func TestSamplesAreScaledByTheMaximum(t *testing.T) {
	for text, want := range files {
		m := mediatest.Must(read([]byte(text)))
		if got := m.Convert(m.Channels, 16).Pix16; !slices.Equal(got, want) {
			t.Errorf("%q gives %x, want %x", text, got, want)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	for _, m := range []*pixel.Buffer{mediatest.Noise(5, 3, 1, 8), mediatest.Noise(5, 3, 3, 16)} {
		var file bytes.Buffer
		mediatest.Check(t, Encode(&file, m))
		if got := mediatest.Must(read(file.Bytes())); !reflect.DeepEqual(got, m) {
			t.Errorf("wrote %v, read %v", m, got)
		}
	}
}

func TestDamageIsAnError(t *testing.T) {
	for text, want := range map[string]string{
		"P5 1 1 65536\n..": "header is damaged", "P5 2 2 255\n...": "cut off", "P2 2 1 9 1 10": "sample 2", "P2 2 1 9 1  ": "sample 2",
	} {
		_, err := read([]byte(text))
		mediatest.WantError(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	for text := range files {
		f.Add([]byte(text))
	}
	mediatest.Fuzz(f, Parse, Magic())
}
