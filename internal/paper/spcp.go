package paper

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/paper/baseline"
	"github.com/proxproj/proxproj/pkg/pp"
)

// The paper's settings for stable principal component pursuit, in a form that
// suits a video of any size.
const (
	spcpIterations = 30
	spcpNoise      = 0.1  // eps, for each sample, as a share of M's deviation
	spcpStep       = 0.02 // of |M|: about the 3e4 used for 518400×250
	spcpPenalty    = 0.3  // VASALM's alpha times PP's step: 1e-5 times 3e4
	spcpSlack      = 0.1  // PSPG's delta as a share of the optimum

	spcpBytes = 160 // for each sample
)

// SPCP is to split a grey video into its background and what moves.
func SPCP(clip Clip) Case {
	return Case{input: clip.String(), bytes: spcpBytes * clip.samples(), pose: func(ctx context.Context, _ *rand.Rand) (*instance, error) {
		frames, err := clip.read()
		if err != nil {
			return nil, err
		}
		return poseSPCP(ctx, frames)
	}}
}

// poseSPCP takes the frames as M's rows, where the paper has them as columns.
func poseSPCP(ctx context.Context, frames [][]uint8) (*instance, error) {
	rows, cols := len(frames), len(frames[0])
	n := rows * cols
	start := make([]float64, 2*n) // L = M, S = 0
	for i, frame := range frames {
		for j, v := range frame {
			start[i*cols+j] = float64(v)
		}
	}
	m, root := start[:n], math.Sqrt(float64(n))
	eps, lambda := spcpNoise*stat.PopStdDev(m, nil)*root, 1/math.Sqrt(float64(max(rows, cols)))
	if !(eps > 0) {
		return nil, errors.New("the video is one flat shade of grey, so there is nothing to separate")
	}
	posed := func(nuclear pp.Function) baseline.Problem {
		f := pp.Sum{{Function: nuclear, Len: n}, {Function: pp.L1{}, Len: n, Weight: lambda}}
		return baseline.Problem{F: f, A: baseline.Halves{}, B: m, Eps: eps, Start: start}
	}
	size := euclid.Norm(m)
	oneCall := func(ctx context.Context, s *pp.Settings) (pp.Stats, float64, error) {
		result, err := pp.VideoSPCP(ctx, pp.Video{Frames: frames}, lambda, eps, s)
		if err != nil {
			return pp.Stats{}, 0, err
		}
		return result.Stats, size, nil
	}
	optimum, _, err := oneCall(ctx, nil)
	if err != nil {
		return nil, err
	}

	alpha := spcpStep * size
	return &instance{
		Problem: posed(pp.Nuclear{Rows: rows, Cols: cols}),
		rules: rules{overEps: true, scale: size, maxIter: spcpIterations, objective: func(x []float64) float64 {
			return gramNuclearNorm(rows, cols, x[:n]) + lambda*floats.Norm(x[n:], 1)
		}},
		alpha:  alpha,
		newSet: func() (pp.Set, error) { return pp.NewSPCPSet(mat.NewDense(rows, cols, m), eps) },
		rivals: []rival{
			{"VASALM", func() (baseline.Method, error) {
				return baseline.NewVASALM(posed(baseline.NewNuclear(rows, cols)), spcpPenalty/alpha, vasalmEta), nil
			}},
			{"PSPG", func() (baseline.Method, error) {
				nuclear, mu := baseline.NewNuclear(rows, cols), spcpSlack*optimum.Objective/float64(min(rows, cols))
				return baseline.NewPSPG(posed(nuclear), nuclear, lambda, mu), nil
			}},
			{"PG", func() (baseline.Method, error) {
				// The paper gives no mu. At the limit no entry of L + S - M
				// exceeds mu lambda, so this is the largest that is sure to
				// end feasible.
				return baseline.NewPG(posed(baseline.NewNuclear(rows, cols)), eps/(lambda*root)), nil
			}},
		},
		oneCall: oneCall,
	}, nil
}
