package scene

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
)

// lowRank is a background that changes: each frame's is a weighted sum of a
// few pictures of the canvas.
type lowRank struct {
	rank, samples int
	weights       []float32 // frames x rank
	basis         []float32 // rank x samples
}

func newLowRank(frames, rank, samples int) lowRank {
	return lowRank{rank, samples, make([]float32, frames*rank), make([]float32, rank*samples)}
}

func (l lowRank) weightsOf(frame int) []float32 { return l.weights[frame*l.rank:][:l.rank] }

func (l lowRank) picture(k int) []float32 { return l.basis[k*l.samples:][:l.samples] }

// render sets dst to the samples of a frame's background that begin at first.
func (l lowRank) render(dst []float32, frame, first int) { l.mix(dst, l.weightsOf(frame), first) }

// mix sets dst to the weighted sum of the pictures' samples that begin at first.
func (l lowRank) mix(dst, weights []float32, first int) {
	clear(dst)
	blas32.Implementation().Sgemv(blas.Trans, l.rank, len(dst), 1, l.basis[first:], l.samples, weights, 1, 1, dst, 1)
}

func (l lowRank) meanWeights() []float32 {
	mean := make([]float32, l.rank)
	for k, w := range l.weights {
		mean[k%l.rank] += w / float32(len(l.weights)/l.rank)
	}
	return mean
}
