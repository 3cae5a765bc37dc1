package pp

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/blas/blas32"
)

// Video is an 8-bit matrix M whose rows are frames.
type Video struct {
	// Frames all have the same length. What their samples mean (grey levels,
	// interleaved colours, a part of the picture) does not matter.
	Frames [][]uint8

	// Missing, if not nil, has the shape of Frames and marks samples that were
	// not observed. They count in neither the constraint nor |S|₁.
	Missing [][]bool
}

// VideoResult is a video split into a low-rank background L and a sparse
// foreground S, in a compact form:
//
//	L = Weights Basis,  S = shrink(M - L, Threshold).
type VideoResult struct {
	Stats

	// Weights is frames×rank, with orthonormal columns. Basis is rank×samples.
	Weights, Basis blas32.General

	// Threshold is how far a sample may differ from L and still count as noise.
	Threshold float64
}

// Rank returns the rank of L.
func (r *VideoResult) Rank() int { return r.Basis.Rows }

// LowRank stores one frame of L in dst, which has a frame's length.
func (r *VideoResult) LowRank(dst []float32, frame int) {
	out := blas32.Vector{N: r.Basis.Cols, Inc: 1, Data: dst[:r.Basis.Cols]}
	clear(out.Data)
	for k, w := range r.Weights.Data[frame*r.Weights.Stride:][:r.Rank()] {
		blas32.Axpy(w, blas32.Vector{N: out.N, Inc: 1, Data: r.Basis.Data[k*r.Basis.Stride:]}, out)
	}
}

// VideoSPCP solves the problem of [SPCP] for a video, in float32 and with four
// bytes a sample beside the video itself. Time and memory are linear in the
// frames and the samples, at a given rank.
//
// The iteration is the paper's. The answer is not its X but its thresholded L,
// with the best S for that L: a pair that is feasible too, exactly low-rank and
// sparse, and nearer the optimum. The gap is the relative change of that pair's
// objective over the last two iterations. Tol defaults to 1e-4, and rounding
// hides changes below about 1e-6. Settings.Start is one frame: a guess at the
// background, in place of the temporal median. The step is fixed.
func VideoSPCP(ctx context.Context, video Video, lambda, eps float64, settings *Settings) (*VideoResult, error) {
	began := time.Now()
	const defaultVideoTol = 1e-4
	s, err := settings.resolve(ctx, defaultVideoTol, defaultRelaxation)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(video.check(), checkNonNegative("eps", eps)); err != nil {
		return nil, err
	}
	samples := len(video.Frames[0])
	if lambda, err = sparseWeight(lambda, len(video.Frames), samples); err != nil {
		return nil, err
	}
	if s.Start != nil && len(s.Start) != samples {
		return nil, fmt.Errorf("pp: Start has %d entries but a frame has %d", len(s.Start), samples)
	}
	const ampleEps = 1e15 // admits any video, and its square fits a float32
	it := newVideoIteration(video, lambda, min(eps, ampleEps), &s)
	defer it.m.Close()
	stats, err := Run(ctx, it, s.remaining(began))
	if stats.Status == 0 {
		return nil, err
	}
	result := &VideoResult{Stats: stats, Threshold: it.measuredT}
	result.Weights, result.Basis = it.m.LowRank()
	return result, err
}

func (v Video) check() error {
	if len(v.Frames) == 0 || len(v.Frames[0]) == 0 {
		return errors.New("pp: the video is empty")
	}
	if v.Missing != nil && len(v.Missing) != len(v.Frames) {
		return fmt.Errorf("pp: Missing has %d frames but Frames has %d", len(v.Missing), len(v.Frames))
	}
	for i, frame := range v.Frames {
		if len(frame) != len(v.Frames[0]) {
			return fmt.Errorf("pp: frame %d has %d samples but frame 0 has %d", i, len(frame), len(v.Frames[0]))
		}
		if v.Missing != nil && len(v.Missing[i]) != len(frame) {
			return fmt.Errorf("pp: Missing[%d] has %d samples but its frame has %d", i, len(v.Missing[i]), len(frame))
		}
	}
	return nil
}
