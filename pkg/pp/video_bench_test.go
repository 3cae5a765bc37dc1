package pp

import (
	"fmt"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/machine/par"
)

// benchFootage has rank 1 at any size, and is quick to make: frames are stretches
// of one long strip of noise, whose peaks are the outliers, over one background.
func benchFootage(frames, samples int) Video {
	r := seeded(1)
	still, noise := gaussian(r, samples), gaussian(r, 2*samples)
	var video Video
	for range frames {
		frame, from := make([]uint8, samples), r.IntN(samples)
		for j := range frame {
			if n := noise[from+j]; n < 2 {
				frame[j] = uint8(110 + 15*still[j] + 2*n)
			}
		}
		video.Frames = append(video.Frames, frame)
	}
	return video
}

// BenchmarkVideoSPCP runs five iterations on a base size, on ten times its
// pixels, which is the paper's size, and on ten times its frames.
func BenchmarkVideoSPCP(b *testing.B) {
	for _, size := range [][2]int{{250, 51_840}, {250, 518_400}, {2500, 51_840}} {
		b.Run(fmt.Sprintf("%dx%d", size[0], size[1]), func(b *testing.B) {
			video := benchFootage(size[0], size[1])
			var result *VideoResult
			for b.Loop() {
				result = must(VideoSPCP(b.Context(), video, 0, 2*video.noise(), &Settings{Tol: -1, MaxIter: 5}))
			}
			b.ReportMetric(float64(result.Rank()), "rank")
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*size[0]*size[1]), "ns/sample")
		})
	}
}

// BenchmarkVideoStep sets an iteration's traffic beside that of a bare copy. An
// iteration reads five bytes a sample twice, and writes four.
func BenchmarkVideoStep(b *testing.B) {
	const frames, samples = 250, 518_400
	video := benchFootage(frames, samples)
	b.Run("step", func(b *testing.B) {
		it := newVideoIteration(video, 0.0014, 2*video.noise(), &Settings{Relaxation: defaultRelaxation})
		defer it.m.Close()
		b.SetBytes(14 * frames * samples)
		for b.Loop() {
			must(it.Step())
		}
	})
	b.Run("copy", func(b *testing.B) {
		from := slices.Repeat([]byte{1}, 2*frames*samples)
		to := slices.Clone(from)
		b.SetBytes(4 * frames * samples)
		for b.Loop() {
			par.For(frames, func(_, i int) { copy(to[2*i*samples:], from[2*i*samples:][:2*samples]) })
		}
	})
}
