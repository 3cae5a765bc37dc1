package dct

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// basis is the textbook orthonormal DCT-II.
func basis(k, j, n int) float64 {
	return math.Sqrt(float64(min(k+1, 2))/float64(n)) * math.Cos(math.Pi*float64(k*(2*j+1))/float64(2*n))
}

func TestTransform2DMatchesTheDefinitionAtEverySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for cols := 1; cols <= 100; cols++ {
		rows := 1 + cols*7%19
		x := make([]float64, rows*cols)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		g := NewTransform2D(rows, cols)
		got := append([]float64(nil), x...)
		g.Forward(got)
		for range 40 {
			at, want := rng.IntN(len(x)), 0.0
			for i, v := range x {
				want += v * basis(g.down.frequencies[at/cols], i/cols, rows) * basis(g.across.frequencies[at%cols], i%cols, cols)
			}
			if math.Abs(got[at]-want) > 1e-12 {
				t.Fatalf("%dx%d: coefficient %d is %v, want %v", rows, cols, at, got[at], want)
			}
		}
		if g.Inverse(got); !floats.EqualApprox(got, x, 1e-12) {
			t.Fatalf("%dx%d: Inverse does not undo Forward", rows, cols)
		}
	}
}
