package scene

import (
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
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

func (l lowRank) meanWeights() []float32 {
	mean, frames := make([]float32, l.rank), len(l.weights)/l.rank
	for i := range frames {
		rows.AddScaled(mean, 1/float32(frames), l.weightsOf(i))
	}
	return mean
}

// mean returns the background in the mean light, as a start for a solve.
func (l lowRank) mean() []float64 {
	picture, start := make([]float32, l.samples), make([]float64, l.samples)
	l.mix(picture, l.meanWeights(), 0)
	for s, v := range picture {
		start[s] = float64(v)
	}
	return start
}

// brightness is the light under the given weights, relative to the mean. The
// first weight follows it.
func (l lowRank) brightness(weights []float32) float32 {
	const limit = mostGain * mostGain
	if mean := l.meanWeights()[0]; mean != 0 {
		return min(max(weights[0]/mean, 1.0/limit), limit)
	}
	return 1
}

// render sets dst to the samples of a frame's background that begin at first.
func (l lowRank) render(dst []float32, frame, first int) { l.mix(dst, l.weightsOf(frame), first) }

// image returns the background for the given weights, on a canvas of w x h.
func (l lowRank) image(weights []float32, w, h int) raster.Image {
	values, img := make([]float32, l.samples), raster.NewImage(w, h)
	l.mix(values, weights, 0)
	rows.Narrow(img.Pix, values)
	return img
}

// mix sets dst to the weighted sum of the pictures' samples that begin at first.
func (l lowRank) mix(dst, weights []float32, first int) {
	rows.Mix(dst, weights, l.basis[first:], l.samples)
}

// addFrames adds W'x to so many samples of the basis, from first on. load sets x to
// those of a frame. Taking several frames at a time spares passes over the basis.
func (l lowRank) addFrames(first, length int, load func(i int, x []float32)) {
	const batch, piece = 8, 512 // whose samples stay in the nearest cache
	xs, weights := make([]float32, batch*length), make([]float32, batch*l.rank)
	for i, frames := 0, len(l.weights)/l.rank; i < frames; i += batch {
		n := min(batch, frames-i)
		for j := range n {
			load(i+j, xs[j*length:][:length])
			for k, w := range l.weightsOf(i + j) {
				weights[k*batch+j] = w
			}
		}
		for at := 0; at < length; at += piece {
			for k := range l.rank {
				rows.AddMix(l.picture(k)[first+at:first+min(at+piece, length)], weights[k*batch:][:n], xs[at:], length)
			}
		}
	}
}
