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
	wide, tall := grid(3, 1, 2, 3), grid(2, 1, 1, 2, 2)
	for fit, want := range map[Fit][2]raster.Plane[float64]{
		Resize: {wide, grid(3, 2, 2, 2)},
		Pad:    {grid(3, 1, 2, 3, 0, 0, 0), grid(3, 1, 1, 0, 2, 2, 0)},
	} {
		a, b := &input{Plane: wide}, &input{Plane: tall}
		if fit.fit([]*input{a, b}); !reflect.DeepEqual([2]raster.Plane[float64]{a.Plane, b.Plane}, want) {
			t.Errorf("%s: got %v and %v, want %v", fit, a.Plane, b.Plane, want)
		}
	}
}
