package dct

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

func TestStripMatchesTheDefinitionWithEveryKernel(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for set, loops := range kernelSets[:simd.Best+1] {
		for width := Lanes; width <= 300; width = StripWidth(width + 1) {
			s, stride, scratch := newStrip(width, loops), width+5, make([]Vector[float32], width)
			x := make([]float32, Lanes*stride)
			for i := range x {
				x[i] = float32(rng.NormFloat64())
			}
			got := slices.Clone(x)
			s.Forward(got, stride, scratch)
			for k := range width {
				row, want := rng.IntN(Lanes)*stride, 0.0
				for j, v := range x[row:][:width] {
					want += float64(v) * basis(s.Frequency(k), j, width)
				}
				if math.Abs(float64(got[row+k])-want) > 1e-5 {
					t.Fatalf("kernels %d, width %d: coefficient %d is %v, want %v", set, width, k, got[row+k], want)
				}
			}
			s.Inverse(got, stride, scratch)
			for i := range x {
				if math.Abs(float64(got[i]-x[i])) > 1e-5 {
					t.Fatalf("kernels %d, width %d: sample %d came back as %v, want %v", set, width, i, got[i], x[i])
				}
			}
		}
	}
}

func BenchmarkStrip(b *testing.B) {
	for set, loops := range kernelSets[:simd.Best+1] {
		for _, width := range []int{256, 512, 2048} {
			b.Run(fmt.Sprintf("kernels=%d/width=%d", set, width), func(b *testing.B) {
				s, stride := newStrip(width, loops), width+Lanes
				x, scratch := make([]float32, Lanes*stride), make([]Vector[float32], width)
				for b.Loop() {
					s.Forward(x, stride, scratch)
					s.Inverse(x, stride, scratch)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*width*Lanes), "ns/sample")
			})
		}
	}
}

// BenchmarkGonum does the work of BenchmarkStrip with gonum, whose quarter-wave
// transform is the DCT-II but for its scale.
func BenchmarkGonum(b *testing.B) {
	for _, width := range []int{256, 512, 2048} {
		b.Run(fmt.Sprintf("width=%d", width), func(b *testing.B) {
			t, x := fourier.NewQuarterWaveFFT(width), make([]float64, Lanes*width)
			for b.Loop() {
				for row := range slices.Chunk(x, width) {
					t.CosCoefficients(row, t.CosSequence(row, row))
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*width*Lanes), "ns/sample")
		})
	}
}
