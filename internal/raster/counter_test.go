package raster

import (
	"image"
	"math/rand/v2"
	"testing"
)

func TestACounterCountsAnyRectangle(t *testing.T) {
	const width, height = 13, 9
	rng, marked := rand.New(rand.NewPCG(1, 2)), make([]bool, width*height)
	for i := range marked {
		marked[i] = rng.IntN(3) == 0
	}
	counter := NewCounter(marked, width)
	for range 200 {
		r, want := image.Rect(rng.IntN(width+1), rng.IntN(height+1), rng.IntN(width+1), rng.IntN(height+1)), 0
		for y := r.Min.Y; y < r.Max.Y; y++ {
			want += Count(marked[y*width:][r.Min.X:r.Max.X])
		}
		if got := counter.In(r.Min, r.Size()); got != want {
			t.Fatalf("%v holds %d, want %d", r, got, want)
		}
	}
}
