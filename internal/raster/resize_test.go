package raster

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestResizeSharesEachPixelByArea(t *testing.T) {
	if got := (Plane[float64]{3, 1, []float64{2, 4, 8}}).Resize(2, 2); !floats.EqualApprox(got.Pix, []float64{2, 5, 2, 5}, 1e-15) {
		t.Errorf("got %v", got.Pix)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		p := NewPlane[float64](1+rng.IntN(30), 1+rng.IntN(30))
		for i := range p.Pix {
			p.Pix[i] = rng.Float64()
		}
		if got := p.Resize(1+rng.IntN(60), 1+rng.IntN(60)); math.Abs(floats.Sum(got.Pix)-floats.Sum(p.Pix)) > 1e-10 {
			t.Fatalf("%dx%d to %dx%d changes the total", p.W, p.H, got.W, got.H)
		}
	}
}

func TestSampleInterpolatesAndRepeatsTheEdges(t *testing.T) {
	p := Plane[float64]{3, 2, []float64{0, 1, 2, 10, 11, 12}}
	for _, c := range [][3]float64{{0.25, 0.5, 5.25}, {2, 1, 12}, {-3, 0.5, 5}, {1.5, 7, 11.5}} {
		if got := p.Sample(c[0], c[1]); got != c[2] {
			t.Errorf("at %v, %v: got %v, want %v", c[0], c[1], got, c[2])
		}
	}
}
