package baseline

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/proxproj/proxproj/pkg/pp"
)

// basisPursuit returns a problem, its A, and a bound on |AᵀA|.
func basisPursuit(r *rand.Rand) (Problem, *mat.Dense, float64) {
	a := mat.NewDense(5, 12, gaussian(r, 60))
	p := Problem{F: pp.L1{}, A: Dense(a.RawMatrix()), B: gaussian(r, 5), Start: make([]float64, 12)}
	return p, a, a.Norm(2) * a.Norm(2)
}

func linearProgram(t *testing.T, a *mat.Dense, b []float64) float64 {
	t.Helper()
	var minus, split mat.Dense // x = positive part - negative part
	minus.Scale(-1, a)
	split.Augment(a, &minus)
	optimum, _, err := lp.Simplex(slices.Repeat([]float64{1}, split.RawMatrix().Cols), &split, b, 1e-10, nil)
	if err != nil {
		t.Fatal(err)
	}
	return optimum
}

func TestLMMReachesTheOptimumOfALinearProgram(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, a, norm := basisPursuit(r)
		wantOptimum(t, NewLMM(p, 1/norm, 1), linearProgram(t, a, p.B))
	})
}

func TestPDHGReachesTheOptimumOfALinearProgram(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, a, norm := basisPursuit(r)
		wantOptimum(t, NewPDHG(p, 1/norm, 1), linearProgram(t, a, p.B))
	})
}

func TestBregmanWithALargeMuReachesTheOptimumOfALinearProgram(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, a, norm := basisPursuit(r)
		wantOptimum(t, NewBregman(p, 2/norm, 50*norm), linearProgram(t, a, p.B))
	})
}

// elastic is |x|₁ + ridge |x|²/2.
type elastic struct{ ridge float64 }

func (f elastic) Value(x []float64) float64 { return floats.Norm(x, 1) + f.ridge*floats.Dot(x, x)/2 }

func (f elastic) Prox(dst, x []float64, alpha float64) {
	pp.L1{}.Prox(dst, x, alpha)
	floats.Scale(1/(1+alpha*f.ridge), dst)
}

func TestBregmanWithASmallMuSolvesItsRegularisedProblem(t *testing.T) {
	forSeeds(t, func(r *rand.Rand) {
		p, a, norm := basisPursuit(r)
		alpha, mu := 2/norm, 0.1*norm
		set := must(must(pp.NewOperator(a)).Set(p.B, 0))
		want := must(pp.Solve(t.Context(), pp.Problem{Function: elastic{1 / (alpha * mu)}, Set: set}, tight))
		m := NewBregman(p, alpha, mu)
		converge(t, m)
		wantNear(t, "x", m.X(), want.X, 1e-7)
	})
}
