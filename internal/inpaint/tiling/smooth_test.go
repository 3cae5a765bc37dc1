package tiling

import (
	"image"
	"math"
	"testing"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
)

// fillHole fills a hole in the surface f, and returns the image.
func fillHole(side int, hole image.Rectangle, f func(x, y float64) float64) *lanes.Image {
	m, missing := lanes.NewImage(side, side, 1), make([]bool, side*side)
	for i := range missing {
		x, y := i%side, i/side
		if missing[i] = image.Pt(x, y).In(hole); !missing[i] {
			m.Pixel(x, y)[0] = float32(f(float64(x), float64(y)))
		}
	}
	fillSmoothly(m, missing)
	return m
}

func TestASmallHoleInABiharmonicSurfaceIsRestored(t *testing.T) {
	bowl := func(x, y float64) float64 { return ((x-9)*(x-9) + x*y + 2*(y-12)*(y-12)) / 1000 }
	m := fillHole(20, image.Rect(7, 8, 12, 13), bowl)
	for i := range m.Width * m.Height {
		x, y := i%m.Width, i/m.Width
		if got, want := float64(m.Pixel(x, y)[0]), bowl(float64(x), float64(y)); math.Abs(got-want) > 2e-4 {
			t.Errorf("pixel %d, %d is %g, want %g", x, y, got, want)
		}
	}
}

func TestASteepRimDoesNotOvershootAcrossALargeHole(t *testing.T) {
	// A biharmonic fill would carry the slope of 0.1 on, to a height of about 3.
	cone := func(x, y float64) float64 { return max(0, 6-0.1*max(math.Abs(x-63.5), math.Abs(y-63.5))) }
	m := fillHole(128, image.Rect(12, 12, 116, 116), cone)
	if got := m.Pixel(64, 64)[0]; got < 0 || got > 1 {
		t.Errorf("the middle is %g, but the known pixels lie between 0 and 0.75", got)
	}
}
