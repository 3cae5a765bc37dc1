package still

import (
	"math"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

func TestXMPKeepsNothingThatIsNowFalse(t *testing.T) {
	d := Metadata{XMP: []byte(`<r tiff:Orientation = '6' exif:PixelXDimension="4" GCamera:MotionPhoto="1" dc:title="kept">` +
		"<xmp:Thumbnails>\n<i>old</i></xmp:Thumbnails><tiff:ImageLength>3</tiff:ImageLength><Container:Directory/></r>")}
	d.Settle(pixel.Clockwise)
	if want := `<r tiff:Orientation = '1' exif:PixelYDimension="4" dc:title="kept"><tiff:ImageWidth>3</tiff:ImageWidth></r>`; string(d.XMP) != want || !d.Attachments {
		t.Errorf("got %s", d.XMP)
	}
}

func TestEveryWholeResolutionSurvivesPixelsAMetre(t *testing.T) {
	for dpi := 1.0; dpi <= 9600; dpi++ {
		want := Resolution{dpi, 2 * dpi, true}
		if x, y, _ := want.Whole(Metres, math.MaxInt32); NewResolution(float64(x), float64(y), Metres) != want {
			t.Fatalf("%v dpi become %d and %d pixels a metre, and do not come back", dpi, x, y)
		}
	}
}

// ITU-R BT.2408 gives the samples of 18% grey, at 26 nits, and of white, at 203.
func TestHDRIsShownAtItsReferenceLevels(t *testing.T) {
	for transfer, samples := range map[int][2]float64{PQ: {0.38, 0.58}, HLG: {0.38, 0.75}} {
		c := Color{Transfer: transfer}
		if grey, white := c.Shown(samples[0]), c.Shown(samples[1]); math.Abs(grey-0.5*26/203) > 0.005 || math.Abs(white-0.5) > 0.005 || c.Shown(1) > 1 {
			t.Errorf("transfer %d shows grey as %v and white as %v", transfer, grey, white)
		}
	}
}

func FuzzSettle(f *testing.F) {
	f.Add([]byte("8BIM\x04\x0c\x00\x00\x00\x00\x00\x03old\x008BIM\x04\x04\x01n\x00\x00\x00\x01c"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d := Metadata{Photoshop: data, XMP: data}
		d.SetEXIF(data)
		d.Settle(pixel.Clockwise)
		for r := range resources(d.Photoshop) {
			if r.id == 0x40c {
				t.Error("a thumbnail is left")
			}
		}
	})
}
