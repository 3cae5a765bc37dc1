package spcp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

// noise returns 15 random frames, in which every sample is known or not by chance.
func noise(samples int, missingShare float64) (frames [][]uint8, missing [][]bool) {
	r := rand.New(rand.NewPCG(3, 4))
	frames, missing = make([][]uint8, 15), make([][]bool, 15)
	for i := range frames {
		for range samples {
			frames[i], missing[i] = append(frames[i], uint8(r.IntN(256))), append(missing[i], r.Float64() < missingShare)
		}
	}
	return frames, missing
}

func knownValues(dst []uint8, frames [][]uint8, missing [][]bool, j int) []uint8 {
	for i, frame := range frames {
		if !missing[i][j] {
			dst = append(dst, frame[j])
		}
	}
	return dst
}

func TestTheStartIsTheMedianOfTheKnownSamples(t *testing.T) {
	frames, missing := noise(3000, 0.2) // over several tiles, the last of them short
	m := New(frames, missing)
	defer m.Close()
	m.SetStill(nil)
	weights, basis := m.LowRank()
	for j, v := range basis.Data[:basis.Cols] {
		if got, want := weights.Data[0]*v, raster.Median(knownValues(nil, frames, missing, j)); math.Abs(float64(got)-float64(want)) > 1e-3 {
			t.Fatalf("sample %d is %v, want %v", j, got, want)
		}
	}
}

func BenchmarkMedian(b *testing.B) {
	frames, missing := noise(1<<16, 0)
	m, room := New(frames, missing), make([]uint8, 0, len(frames))
	defer m.Close()
	for name, median := range map[string]func(j int) int{
		"bits":   m.median,
		"raster": func(j int) int { return int(raster.Median(knownValues(room, frames, missing, j))) },
	} {
		b.Run(name, func(b *testing.B) {
			for j := 0; b.Loop(); j++ {
				median(j % m.samples)
			}
		})
	}
}
