package pages

import (
	"slices"
	"testing"
)

func TestArraysOfAnySizeAreWritableZeros(t *testing.T) {
	for _, n := range []int{0, 5, 1<<18 - 1, 1 << 18, 1 << 19, 1<<20 + 3} {
		borrowed, release := Borrow[float32](n)
		for _, x := range [][]float32{borrowed, Make[float32](n)} {
			if !slices.Equal(x, make([]float32, n)) {
				t.Fatalf("%d elements for %d zeros", len(x), n)
			}
			for i := range x {
				x[i] = 1
			}
		}
		release()
	}
}
