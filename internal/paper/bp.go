package paper

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/paper/baseline"
	"github.com/proxproj/proxproj/pkg/pp"
)

// The paper's settings for basis pursuit.
const (
	bpRows       = 500  // A has four times as many columns
	bpDensity    = 0.05 // the share of the signal that is not zero
	bpIterations = 2000
	bpStep       = 0.1

	bpQuickRows = 100
	bpBytes     = 100 // for each entry of A
)

// BasisPursuit is to recover a sparse Gaussian signal from Gaussian measurements.
func BasisPursuit(quick bool) Case {
	rows := bpRows
	if quick {
		rows = bpQuickRows
	}
	cols := 4 * rows
	input := fmt.Sprintf("a matrix of %dx%d", rows, cols)
	return Case{input: input, bytes: int64(bpBytes * rows * cols), pose: func(_ context.Context, r *rand.Rand) (*instance, error) {
		return poseBP(r, rows, cols)
	}}
}

func poseBP(r *rand.Rand, rows, cols int) (*instance, error) {
	// The rivals' steps depend on the scale of A, whose entries have the standard
	// deviation 1/rows at the paper's size. This keeps |AᵀA| as it is there.
	a := gaussian(r, rows, cols, math.Pow(float64(rows), -0.75)*math.Pow(bpRows, -0.25))
	signal := make([]float64, cols)
	for i := range signal {
		if r.Float64() < bpDensity {
			signal[i] = r.NormFloat64()
		}
	}
	p := baseline.Problem{F: pp.L1{}, A: baseline.Dense(a.RawMatrix()), B: make([]float64, rows), Start: make([]float64, cols)}
	p.A.Apply(p.B, signal)

	var gram mat.Dense
	gram.Mul(a, a.T())
	norm := gram.Norm(2) // Frobenius, as in the author's code
	lambda := 100 * norm
	var least mat.VecDense
	if err := least.SolveVec(&gram, mat.NewVecDense(rows, p.B)); err != nil {
		return nil, err
	}
	firstSize := math.Sqrt(floats.Dot(least.RawVector().Data, p.B)) // of PP's first x, Aᵀ(AAᵀ)⁻¹b
	return &instance{
		Problem: p,
		rules:   rules{scale: 1, maxIter: bpIterations, objective: p.F.Value},
		alpha:   bpStep,
		newSet: func() (pp.Set, error) {
			op, err := pp.NewOperator(a)
			if err != nil {
				return nil, err
			}
			return op.Set(p.B, 0)
		},
		rivals: []rival{
			{"LB", func() (baseline.Method, error) { return baseline.NewBregman(p, 2/norm, 2*norm), nil }},
			{"LMM", func() (baseline.Method, error) { return baseline.NewLMM(p, 1/(lambda*norm), lambda), nil }},
			{"PDHG", func() (baseline.Method, error) { return baseline.NewPDHG(p, 1/(lambda*norm), lambda), nil }},
		},
		oneCall: func(ctx context.Context, s *pp.Settings) (pp.Stats, float64, error) {
			result, err := pp.BasisPursuit(ctx, a, p.B, 0, s)
			if err != nil {
				return pp.Stats{}, 0, err
			}
			return result.Stats, firstSize, nil
		},
	}, nil
}

// gaussian returns a matrix of independent entries with mean zero.
func gaussian(r *rand.Rand, rows, cols int, deviation float64) *mat.Dense {
	data := make([]float64, rows*cols)
	for i := range data {
		data[i] = deviation * r.NormFloat64()
	}
	return mat.NewDense(rows, cols, data)
}
