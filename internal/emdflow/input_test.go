package emdflow

import (
	"reflect"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

func TestFittingBringsAWideAndATallGridToOneSize(t *testing.T) {
	grid := func(w int, pix ...float64) raster.Plane[float64] {
		return raster.Plane[float64]{W: w, H: len(pix) / w, Pix: pix}
	}
	wide, tall := grid(3, 1, 2, 3), grid(1, 1, 2)
	for fit, want := range map[Fit][2]raster.Plane[float64]{
		Resize: {wide, grid(3, 1, 1, 1)},
		Pad:    {grid(3, 1, 2, 3, 0, 0, 0), grid(3, 1, 0, 0, 2, 0, 0)},
	} {
		if a, b := fit.fit(wide, tall); !reflect.DeepEqual([2]raster.Plane[float64]{a, b}, want) {
			t.Errorf("%s: got %v and %v, want %v", fit, a, b, want)
		}
	}
}
