package scene

import (
	"context"
	"fmt"
	"math"

	"github.com/proxproj/proxproj/internal/par"
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	maxRank     = 8.0
	lambdaShare = 0.5
	epsShare    = 1.0
	leastNoise  = 1.0
	solveTol    = 1e-3
	useMissing  = 1.0
)

// A solution is the outcome of SPCP.
type solution struct {
	background lowRank // the leading part of L, with orthonormal weights
	stats      pp.Stats
	eps        float64
	rank       int
}

// solve splits the clip by SPCP. The hidden pixels are left unobserved: someone
// who stands still is as low in rank as the wall behind, and would enter L.
func solve(ctx context.Context, c clip, guess lowRank, hidden []raster.Mask, o Options) (solution, error) {
	n := len(c.frames)
	video := pp.Video{Frames: make([][]uint8, n), Missing: make([][]bool, n)}
	par.For(n, func(_, i int) {
		video.Frames[i], video.Missing[i] = c.frames[i].Pix, make([]bool, guess.samples)
		if useMissing == 0 {
			video.Frames[i] = append([]uint8(nil), c.frames[i].Pix...)
			g := make([]float32, guess.samples)
			guess.render(g, i, 0)
			for s := range g {
				if hidden[i].Pix[s/3] == 1 {
					video.Frames[i][s] = raster.Byte(g[s])
				}
			}
			return
		}
		for _, r := range hidden[i].Runs() {
			for s := 3 * r.X0; s < 3*r.X1; s++ {
				video.Missing[i][3*c.w*int(r.Y)+int(s)] = true
			}
		}
	})

	lambda, settings := o.Lambda, o.Settings
	if lambda == 0 {
		lambda = float64(lambdaShare) / math.Sqrt(float64(max(n, guess.samples)))
	}
	eps := float64(epsShare) * max(noiseLevel(c), float64(leastNoise)) * math.Sqrt(float64(n*guess.samples))
	if o.Eps != nil {
		eps = *o.Eps
	}
	if settings.Tol == 0 {
		settings.Tol = float64(solveTol)
	}
	start := make([]float32, guess.samples)
	guess.mix(start, guess.meanWeights(), 0)
	settings.Start = make([]float64, len(start))
	for s, v := range start {
		settings.Start[s] = float64(v)
	}
	result, err := pp.VideoSPCP(ctx, video, lambda, eps, &settings)
	if err != nil {
		return solution{}, fmt.Errorf("modelling the background: %w", err)
	}
	return solution{leading(result, n, guess.samples), result.Stats, eps, result.Rank()}, nil
}

// leading returns the first maxRank terms of L. If L is zero, as for a black
// clip, it returns one term with equal weights.
func leading(r *pp.VideoResult, frames, samples int) lowRank {
	rank := min(r.Rank(), int(maxRank))
	l := newLowRank(frames, max(rank, 1), samples)
	for i := range frames {
		l.weightsOf(i)[0] = 1 / sqrt(float32(frames))
		for k := range rank {
			l.weightsOf(i)[k] = r.Weights.Data[i*r.Weights.Stride+k]
		}
	}
	for k := range rank {
		copy(l.picture(k), r.Basis.Data[k*r.Basis.Stride:])
	}
	return l
}

// noiseLevel estimates the standard deviation of the samples' noise from the
// differences between frames a few apart, leaving out the largest tenth.
func noiseLevel(c clip) float64 {
	const pairs, lag = 16, 4
	var counts [256]int
	total := 0
	gap := min(lag, len(c.frames)-1)
	for _, i := range spaced(0, len(c.frames)-gap, pairs) {
		later := c.frames[i+gap].Pix
		for s, v := range c.frames[i].Pix {
			counts[max(v, later[s])-min(v, later[s])]++
		}
		total += len(later)
	}
	kept, squares := total-total/10, 0
	for d, left := 0, kept; left > 0; d++ {
		squares += min(counts[d], left) * d * d
		left -= counts[d]
	}
	// The inner nine tenths of a normal distribution have 0.62 of its variance.
	return math.Sqrt(float64(squares) / float64(kept) / 0.62 / 2)
}
