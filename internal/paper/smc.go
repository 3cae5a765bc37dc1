package paper

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/paper/baseline"
	"github.com/proxproj/proxproj/pkg/pp"
)

// The paper's settings for stable matrix completion.
const (
	smcSide      = 1000
	smcNoise     = 0.25 // the standard deviation
	smcTol       = 1e-5
	smcStep      = 50
	smcPenalty   = 1e-2 // VASALM's alpha
	smcSmoothing = 10   // SPG's mu
	vasalmEta    = 3

	// smcMaxIter is eight times what the paper's slowest run needs.
	smcMaxIter = 2000
	// smcQuickShrink divides the side and the ranks, which keeps the known shares.
	smcQuickShrink = 10
	smcBytes       = 800 // for each entry
)

// smcRows are the rows of the paper's Table 1: a rank, and the known entries for
// each degree of freedom.
var smcRows = []struct{ rank, oversampling int }{{10, 5}, {50, 4}, {100, 3}}

// SMC is to complete noisy Gaussian matrices, with a case for each rank.
func SMC(quick bool) []Case {
	shrink := 1
	if quick {
		shrink = smcQuickShrink
	}
	var cases []Case
	n := smcSide / shrink
	input := fmt.Sprintf("matrices of %dx%d", n, n)
	for _, row := range smcRows {
		rank := row.rank / shrink
		cases = append(cases, Case{Rank: rank, input: input, bytes: int64(smcBytes * n * n), pose: func(_ context.Context, r *rand.Rand) (*instance, error) {
			return poseSMC(r, n, rank, row.oversampling*rank*(2*n-rank)), nil
		}})
	}
	return cases
}

func poseSMC(r *rand.Rand, n, rank, count int) *instance {
	var planted mat.Dense
	planted.Mul(gaussian(r, n, rank, 1), gaussian(r, rank, n, 1))
	known := r.Perm(n * n)[:count]
	slices.Sort(known)
	noise := gaussian(r, 1, count, smcNoise).RawRowView(0)

	p := baseline.Problem{
		F: pp.Nuclear{Rows: n, Cols: n}, A: baseline.Entries(known),
		B: make([]float64, count), Eps: euclid.Norm(noise), Start: make([]float64, n*n),
	}
	gaps := slices.Repeat([]float64{math.NaN()}, n*n)
	for k, i := range known {
		p.B[k] = planted.RawMatrix().Data[i] + noise[k]
		p.Start[i], gaps[i] = p.B[k], p.B[k]
	}
	m := mat.NewDense(n, n, gaps)
	newSet := func() (pp.Set, error) { return pp.NewSMCSet(m, p.Eps) }
	partial := func() baseline.Problem {
		q := p
		q.F = baseline.NewNuclear(n, n)
		return q
	}

	size := float64(n) / smcSide // singular values grow with the side, and so must steps
	return &instance{
		Problem: p,
		rules: rules{
			overEps: true, scale: planted.Norm(2), maxIter: smcMaxIter, tol: smcTol, costly: true,
			objective: func(x []float64) float64 { return gramNuclearNorm(n, n, x) },
		},
		alpha:  smcStep * size,
		newSet: newSet,
		rivals: []rival{
			{"VASALM", func() (baseline.Method, error) {
				return baseline.NewVASALM(partial(), smcPenalty/size, vasalmEta), nil
			}},
			{"SPG", func() (baseline.Method, error) {
				set, err := newSet()
				return baseline.NewSPG(partial(), set, smcSmoothing*size), err
			}},
		},
		oneCall: func(ctx context.Context, s *pp.Settings) (pp.Stats, float64, error) {
			result, err := pp.SMC(ctx, m, p.Eps, s)
			if err != nil {
				return pp.Stats{}, 0, err
			}
			return result.Stats, euclid.Norm(p.B), nil
		},
	}
}
