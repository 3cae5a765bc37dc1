package inpaint

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

// speckled returns the same random pixels in both forms.
func speckled(width, height int, share float64) ([]bool, raster.Mask) {
	rng, marked, mask := rand.New(rand.NewPCG(1, 2)), make([]bool, width*height), raster.NewMask(width, height)
	for i := range marked {
		if marked[i] = rng.Float64() < share; marked[i] {
			mask.Pix[i] = 1
		}
	}
	return marked, mask
}

func TestGrowIsADilationAtAnyDistance(t *testing.T) {
	for distance, radius := range map[int]int{1: 1, 4: 4, math.MaxInt: 50} {
		marked, mask := speckled(50, 30, 0.01)
		grow(marked, mask.W, distance)
		mask.Dilate(radius)
		if !slices.EqualFunc(marked, mask.Pix, func(m bool, v uint8) bool { return m == (v == 1) }) {
			t.Errorf("growing by %d is not a dilation", distance)
		}
	}
}

func BenchmarkGrow(b *testing.B) {
	for _, distance := range []int{2, 16} {
		marked, mask := speckled(1000, 1000, 0.5)
		b.Run(fmt.Sprint("grow/", distance), func(b *testing.B) {
			for b.Loop() {
				grow(slices.Clone(marked), mask.W, distance)
			}
		})
		b.Run(fmt.Sprint("Dilate/", distance), func(b *testing.B) {
			for b.Loop() {
				raster.Mask{W: mask.W, H: mask.H, Pix: slices.Clone(mask.Pix)}.Dilate(distance)
			}
		})
	}
}
