package scene

import (
	"context"
	"fmt"
	"math"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	maxRank = 8 // terms of L that are kept: later ones follow leaves and waves

	// lambdaShare of the paper's weight keeps the rank, and so the time, low.
	lambdaShare = 0.7

	leastNoise = 1.0  // grey levels: compression freezes noise but does not remove it
	solveTol   = 1e-3 // the masks do not change beyond this
)

// A solution is the outcome of SPCP.
type solution struct {
	Solve

	background lowRank // the leading terms of L, with orthonormal weights
}

// solve splits the clip by SPCP. Hidden pixels are first replaced with the
// guess: someone who stands still is as low in rank as the wall behind, and
// would enter L. Leaving them unobserved instead gives the same masks in more
// iterations, and darkens the places that are seldom seen.
//
// What SPCP finds is chiefly the weights over time, and in a long shot a sample of
// the pixels fixes those. It takes all if the user gives lambda or eps, which
// depend on the size of the matrix.
func solve(ctx context.Context, c clip, guess lowRank, hidden []raster.Mask, o Options) (solution, error) {
	n, stride := len(c.frames), 1
	if o.Lambda == 0 && o.Eps == nil {
		stride = sampleStride(n, guess.samples)
	}
	if len(o.Settings.Start) != guess.samples {
		o.Settings.Start = guess.mean()
	}
	picked, frames := pick(c.w*c.h, stride), make([][]uint8, n)
	scratch := make([]uint8, par.Workers()*guess.samples)
	noise := noiseLevel(n, func(i int) []uint8 { return uncover(make([]uint8, guess.samples), c.frames[i], hidden[i], guess, i) })
	par.For(n, func(worker, i int) {
		frames[i] = gather(uncover(scratch[worker*guess.samples:], c.frames[i], hidden[i], guess, i), picked)
	})
	s, err := pursue(ctx, pp.Video{Frames: frames}, gather(o.Settings.Start, picked), noise, o)
	if err == nil && stride > 1 {
		s.background = extend(s.background, picked, c, guess, hidden)
	}
	return s, err
}

// pursue splits a video by SPCP, from a guess at its background.
func pursue(ctx context.Context, video pp.Video, start []float64, noise float64, o Options) (solution, error) {
	n := len(video.Frames)
	lambda, settings := o.Lambda, o.Settings
	if lambda == 0 {
		lambda = lambdaShare / math.Sqrt(float64(max(n, len(start))))
	}
	eps := max(noise, leastNoise) * math.Sqrt(float64(n*len(start)))
	if o.Eps != nil {
		eps = *o.Eps
	}
	if settings.Tol == 0 {
		settings.Tol = solveTol
	}
	settings.Start = start
	result, err := pp.VideoSPCP(ctx, video, lambda, eps, &settings)
	if err != nil {
		return solution{}, fmt.Errorf("modelling the background: %w", err)
	}
	return solution{Solve{result.Stats, eps, result.Rank()}, leading(result, n, len(start))}, nil
}

// uncover returns the samples of frame i with the guess in its hidden pixels, in dst.
func uncover(dst []uint8, frame raster.Image, hidden raster.Mask, guess lowRank, i int) []uint8 {
	dst, row := dst[:copy(dst, frame.Pix)], make([]float32, 3*frame.W)
	for _, r := range hidden.Runs() {
		first, part := 3*(int(r.Y)*frame.W+int(r.X0)), row[:3*(r.X1-r.X0)]
		guess.render(part, i, first)
		rows.Narrow(dst[first:][:len(part)], part)
	}
	return dst
}

// leading returns the first maxRank terms of L. If L is zero, as for a black
// clip, it returns one term with equal weights.
func leading(r *pp.VideoResult, frames, samples int) lowRank {
	rank := min(r.Rank(), maxRank)
	l := newLowRank(frames, max(rank, 1), samples)
	for i := range frames {
		l.weightsOf(i)[0] = 1 / simd.Sqrt(float32(frames))
		copy(l.weightsOf(i)[:rank], r.Weights.Data[i*r.Weights.Stride:])
	}
	for k := range rank {
		copy(l.picture(k), r.Basis.Data[k*r.Basis.Stride:])
	}
	return l
}

// noiseLevel estimates the noise's standard deviation from the median change
// between near frames. It takes each pixel's change less its neighbour's, as
// light changes both alike.
func noiseLevel(n int, frame func(i int) []uint8) float64 {
	const normalMedian = 0.6745 // of the magnitude of a standard normal variable
	var counts [511]int
	total := 0
	lag := min(2, n-1) // some cameras repeat each frame
	for _, i := range spaced(0, n-lag, stretches) {
		now, later := frame(i), frame(i+lag)
		for s := 3; s < len(now); s++ {
			d := int(later[s]) - int(now[s]) - (int(later[s-3]) - int(now[s-3]))
			counts[max(d, -d)]++
			total++
		}
	}
	if total == 0 {
		return 0
	}
	d, left := 0, total/2
	for ; counts[d] <= left; d++ {
		left -= counts[d]
	}
	median := float64(d) - 0.5 + float64(left)/float64(counts[d]) // d stands for d ± 0.5
	return max(median, 0) / normalMedian / 2                      // four samples add up to twice the deviation
}
