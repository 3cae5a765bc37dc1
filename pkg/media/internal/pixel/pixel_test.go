package pixel_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

func TestEachOrientationIsAsEXIFDefinesIt(t *testing.T) {
	for o, want := range []string{"abc/def", "abc/def", "cba/fed", "fed/cba", "def/abc", "ad/be/cf", "da/eb/fc", "fc/eb/da", "cf/be/ad", "abc/def"} {
		// The second has two channels of 16 bits, of which it gives the last.
		narrow := pixel.View([]byte("abc.def."), 4, 3, 2, 1, 8).Oriented(pixel.Orientation(o), nil)
		wide := pixel.View([]byte("..aa..bb..cc....dd..ee..ff.."), 14, 3, 2, 2, 16).Oriented(pixel.Orientation(o), []int{1})
		for _, m := range []*pixel.Buffer{narrow, wide.Convert(1, 8)} {
			if got := bytes.Join(slices.Collect(slices.Chunk(m.Pix, m.Width)), []byte("/")); string(got) != want {
				t.Errorf("orientation %d gives %s, want %s", o, got, want)
			}
		}
	}
}

func TestFastConversionsEqualThePlainOne(t *testing.T) {
	for from := 1; from <= 4; from++ {
		m := mediatest.Noise(31, 7, from, 8)
		for to := 1; to <= 4; to++ {
			// The plain way rounds twice, to 16 bits and then to 8.
			fast, plain, largest, sum := m.Convert(to, 8).Pix, m.Convert(to, 16).Convert(to, 8).Pix, 0, 0
			for i := range plain {
				d := int(max(fast[i], plain[i]) - min(fast[i], plain[i]))
				largest, sum = max(largest, d), sum+d
			}
			if largest > 1 || float64(sum) > 0.02*float64(m.Width*m.Height) {
				t.Errorf("%d to %d channels: off by up to %d, and %d in all", from, to, largest, sum)
			}
		}
	}
	primaries := &pixel.Buffer{Width: 3, Height: 1, Channels: 3, Pix: []uint8{255, 0, 0, 0, 255, 0, 0, 0, 255}}
	if got := primaries.Convert(1, 8).Pix; !slices.Equal(got, []uint8{76, 150, 29}) {
		t.Errorf("red, green and blue are the greys %v", got)
	}
}
