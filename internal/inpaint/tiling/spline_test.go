package tiling

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/pkg/pp"
)

func TestSplineByPartsIsTheSplineOfTheWhole(t *testing.T) {
	const width, height = 640, 90
	m, missing := lanes.NewImage(width, height, 2), make([]bool, width*height)
	gaps := []image.Rectangle{image.Rect(0, 0, 5, 6), image.Rect(632, 80, 640, 90), image.Rect(20, 75, 600, 78)}
	for k := range 6 { // pairs on each side of the grid's lines, from touching to independent
		gaps = append(gaps, image.Rect(64*k+58, 20, 64*k+66, 30), image.Rect(64*k+66+k, 26, 64*k+78, 40))
	}
	for i := range missing {
		x, y := i%width, i/width
		missing[i] = slices.ContainsFunc(gaps, image.Pt(x, y).In)
		for c := range m.Channels {
			m.Pixel(x, y)[c] = float32(0.5 + 0.5*math.Sin(float64(x)/3+float64(c))*math.Cos(float64(y)/4))
		}
	}
	if parts := splitGaps(missing, width); len(parts) < 8 {
		t.Fatalf("the gaps make only %d parts", len(parts))
	}
	whole := &lanes.Image{Shape: m.Shape, Pix: slices.Clone(m.Pix)}
	for range 4 {
		relax(whole, missing, 0, splineSteps)
	}
	if _, err := Spline(t.Context(), m, missing, Options{Settings: pp.Settings{Tol: 1e-5}}); err != nil {
		t.Fatal(err)
	}
	for y := range height {
		for i, want := range whole.Row(whole.Pix, y) {
			if got := m.Row(m.Pix, y)[i]; !(math.Abs(float64(got-want)) < 1e-3) {
				t.Fatalf("at %d, %d the parts give %v and the whole %v", i/m.Channels, y, got, want)
			}
		}
	}
}
