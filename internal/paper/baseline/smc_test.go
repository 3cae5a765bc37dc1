package baseline

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/pp"
)

const smcRows, smcCols = 14, 12

var smcNuclear = pp.Nuclear{Rows: smcRows, Cols: smcCols}

// smc returns a problem, and its M with NaN in the gaps.
func smc(r *rand.Rand) (Problem, *mat.Dense) {
	m := noisyLowRank(r, smcRows, smcCols)
	data := m.RawMatrix().Data
	p := Problem{F: NewNuclear(smcRows, smcCols), Eps: 1, Start: like(data)}
	var known Entries
	for i, v := range data {
		if r.IntN(3) == 0 {
			data[i] = math.NaN()
			continue
		}
		known, p.B, p.Start[i] = append(known, i), append(p.B, v), v
	}
	p.A = known
	return p, m
}

func TestVASALMSolvesSMC(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, m := smc(r)
		wantOptimum(t, NewVASALM(p, 0.5, 3), must(pp.SMC(t.Context(), m, p.Eps, tight)).Objective)
	})
}

// The appendix keeps N and Λ as whole matrices.
func TestVASALMFollowsTheAppendixStepByStep(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		const alpha, eta = 0.5, 3.0
		p, _ := smc(r)
		p.F = smcNuclear
		method := NewVASALM(p, alpha, eta)
		x, dual, noise, w, known := like(p.Start), like(p.Start), like(p.Start), like(p.Start), like(p.B)
		copy(x, p.Start)
		for range 20 {
			for i := range x {
				noise[i] = dual[i]/alpha + p.Start[i] - x[i]
			}
			p.A.Apply(known, noise)
			for _, i := range p.A.(Entries) {
				noise[i] *= min(1, p.Eps/euclid.Norm(known))
			}
			for i := range x {
				dual[i] -= alpha * (x[i] + noise[i] - p.Start[i])
				w[i] = x[i] + dual[i]/(eta*alpha)
			}
			floats.AddScaled(dual, alpha, x)
			p.F.Prox(x, w, 1/(eta*alpha))
			floats.AddScaled(dual, -alpha, x)

			must(method.Step())
			wantNear(t, "X", method.X(), x, 1e-12)
		}
	})
}

func TestSPGSolvesTheSmoothedProblemAndStaysFeasible(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		const mu = 0.5
		p, m := smc(r)
		set := must(pp.NewSMCSet(m, p.Eps))
		want := must(pp.Solve(t.Context(), pp.Problem{Function: smoothed{smcNuclear, mu}, Set: set}, tight))
		method := NewSPG(p, set, mu)
		wantAlwaysFeasible(t, method)
		converge(t, method)
		wantNear(t, "X", method.X(), want.X, 1e-6)
	})
}
