package gif

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

func encoded(t testing.TB, m *pixel.Buffer) []byte {
	var file bytes.Buffer
	mediatest.Check(t, Encode(&file, m))
	return file.Bytes()
}

func TestFewColoursAreKeptExactlyAndManyClosely(t *testing.T) {
	// 256 even cubes of RGB have a side of 40, and are off by 10 on average.
	for side, allowed := range map[int]int{16: 0, 100: 11} {
		m := mediatest.Noise(side, side, 3, 8)
		got, sum := mediatest.Must(mediatest.Must(Parse(encoded(t, m))).Decode(still.Codecs{})), 0
		for i, v := range got.Pix {
			sum += int(max(v, m.Pix[i]) - min(v, m.Pix[i]))
		}
		if got.Channels != 3 || sum > allowed*len(m.Pix) {
			t.Errorf("%d pixels in %d channels are off by %d in all", side*side, got.Channels, sum)
		}
	}
}

func TestTheCanvasAroundAFrameIsTransparent(t *testing.T) {
	var file bytes.Buffer
	frame := image.NewPaletted(image.Rect(1, 0, 2, 1), color.Palette{color.White})
	mediatest.Check(t, gif.EncodeAll(&file, &gif.GIF{Image: []*image.Paletted{frame}, Delay: []int{0}, Config: image.Config{Width: 3, Height: 1}}))
	if got := mediatest.Must(mediatest.Must(Parse(file.Bytes())).Decode(still.Codecs{})); !bytes.Equal(got.Pix, []uint8{0, 0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0}) {
		t.Errorf("got %v", got.Pix)
	}
}

func TestAnAnimationStoresWhatChangedAndKeepsTime(t *testing.T) {
	a, changed := Animation{Rate: 30}, mediatest.Noise(8, 8, 3, 8)
	var file bytes.Buffer
	mediatest.WantError(t, a.Encode(&file), "no frames")
	changed.Pix[3*(2*8+5)]++
	for _, m := range []*pixel.Buffer{mediatest.Noise(8, 8, 3, 8), changed, changed} {
		a.Add(m)
	}
	mediatest.Check(t, a.Encode(&file))
	if got := mediatest.Must(gif.DecodeAll(&file)); got.Image[1].Rect != image.Rect(5, 2, 6, 3) || !slices.Equal(got.Delay, []int{3, 4, 3}) {
		t.Errorf("the second frame covers %v, and the delays are %v", got.Image[1].Rect, got.Delay)
	}
}

func FuzzParse(f *testing.F) {
	mediatest.Fuzz(f, Parse, []string{"GIF8"}, encoded(f, mediatest.Noise(5, 3, 3, 8)))
}
