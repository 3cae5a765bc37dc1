package baseline

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/svt"
	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	spcpRows, spcpCols = 10, 14
	spcpSize           = spcpRows * spcpCols
	spcpLambda         = 0.3
)

func spcpFunction(nuclear pp.Function) pp.Function {
	return pp.Sum{{Function: nuclear, Len: spcpSize}, {Function: pp.L1{}, Len: spcpSize, Weight: spcpLambda}}
}

// spcp returns a problem with outliers, and its M.
func spcp(r *rand.Rand) (Problem, *mat.Dense) {
	m := noisyLowRank(r, spcpRows, spcpCols)
	b := m.RawMatrix().Data
	for range 10 {
		b[r.IntN(spcpSize)] += 5
	}
	return Problem{F: spcpFunction(NewNuclear(spcpRows, spcpCols)), A: Halves{}, B: b, Eps: 1, Start: slices.Concat(b, like(b))}, m
}

func TestVASALMSolvesSPCP(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, m := spcp(r)
		wantOptimum(t, NewVASALM(p, 0.5, 3), must(pp.SPCP(t.Context(), m, spcpLambda, p.Eps, tight)).Objective)
	})
}

func TestPSPGSolvesTheSmoothedProblemAndStaysFeasible(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		// With the largest eps, some steps leave the constraint slack.
		for _, eps := range []float64{1e-3, 1, 8} {
			const mu = 0.5
			p, m := spcp(r)
			p.Eps = eps
			f := spcpFunction(smoothed{pp.Nuclear{Rows: spcpRows, Cols: spcpCols}, mu})
			want := must(pp.Solve(t.Context(), pp.Problem{Function: f, Set: must(pp.NewSPCPSet(m, eps))}, tight))
			method := NewPSPG(p, NewNuclear(spcpRows, spcpCols), spcpLambda, mu)
			wantAlwaysFeasible(t, method)
			converge(t, method)
			wantNear(t, "the smoothed objective", []float64{f.Value(method.X())}, []float64{want.Objective}, 1e-8)
		}
	})
}

// At the optimum, Y = (M - L - S)/mu is a subgradient of both terms: |Y|₂ <= 1,
// |Y|∞ <= lambda, and <Y, L + S> is the objective.
func TestPGMeetsTheOptimalityConditionsOfThePenalisedProblem(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		const mu = 0.5
		p, _ := spcp(r)
		method := NewPG(p, mu)
		objective := converge(t, method).Objective
		sum := like(p.B)
		p.A.Apply(sum, method.X())
		y := floats.SubTo(like(sum), p.B, sum)
		floats.Scale(1/mu, y)
		got := []float64{
			svt.Values(mat.NewDense(spcpRows, spcpCols, y))[0],
			max(floats.Max(y), -floats.Min(y)) / spcpLambda,
			floats.Dot(y, sum) / objective,
		}
		wantNear(t, "the conditions", got, []float64{1, 1, 1}, 1e-6)
	})
}
