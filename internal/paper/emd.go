package paper

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/paper/baseline"
	"github.com/proxproj/proxproj/pkg/pp"
)

// The paper's settings for the earth mover's distance.
const (
	emdSide       = 256
	emdIterations = 20_000
	emdEps        = 1e-10
	emdStep       = 1e-4 // of PP and G-Prox; its reciprocal is both rivals' dual step

	// divergenceNorm bounds |AᵀA| on any grid.
	divergenceNorm = 8

	emdQuickIterations = 1000
	emdBytes           = 400 // for each cell
)

// EMD is to move one unit of mass onto another at the least Manhattan cost.
func EMD(pair Pair, quick bool) Case {
	return Case{input: pair.String(), bytes: emdBytes * pair.cells(), pose: func(context.Context, *rand.Rand) (*instance, error) {
		source, target, err := pair.read()
		if err != nil {
			return nil, err
		}
		in := poseEMD(source, target)
		if quick {
			in.maxIter = emdQuickIterations
		}
		return in, nil
	}}
}

func poseEMD(source, target *mat.Dense) *instance {
	rows, cols := source.Dims()
	p := baseline.Problem{
		F: pp.L1{}, A: baseline.Divergence{Rows: rows, Cols: cols},
		B:   floats.SubTo(make([]float64, rows*cols), source.RawMatrix().Data, target.RawMatrix().Data),
		Eps: emdEps, Start: make([]float64, 2*rows*cols),
	}
	newSet := func() (pp.Set, error) { return pp.NewEMDSet(source, target, emdEps) }
	alpha := emdStep * emdSide / math.Sqrt(float64(rows*cols)) // a cell's flux falls as the grid grows
	return &instance{
		Problem: p,
		rules:   rules{scale: 1, maxIter: emdIterations, objective: p.F.Value},
		alpha:   alpha,
		newSet:  newSet,
		rivals: []rival{
			{"PDHG", func() (baseline.Method, error) { return baseline.NewPDHG(p, alpha/divergenceNorm, 1/alpha), nil }},
			{"G-Prox", func() (baseline.Method, error) {
				set, err := newSet()
				if err != nil {
					return nil, err
				}
				feasible := p
				feasible.Start = make([]float64, len(p.Start))
				set.Project(feasible.Start, p.Start)
				kernel, err := pp.NewEMDSet(source, source, emdEps)
				return baseline.NewGProx(feasible, kernel, alpha, 1/alpha), err
			}},
		},
		oneCall: func(ctx context.Context, s *pp.Settings) (pp.Stats, float64, error) {
			result, err := pp.EMD(ctx, source, target, pp.Manhattan, emdEps, s)
			if err != nil {
				return pp.Stats{}, 0, err
			}
			return result.Stats, euclid.Norm(result.Flux), nil
		},
	}
}
