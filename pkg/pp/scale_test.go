package pp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// scaledProblems has a solver for each entry point, function and kind of set, with
// the data and eps multiplied by scale.
func scaledProblems(ctx context.Context, r *rand.Rand, scale float64) map[string]func() (*Result, error) {
	a, orthonormal, x := gaussianMatrix(r, 16, 36), conditioned(r, 16, 36, 1), sparseVector(r, 36, 3)
	ill, m := conditioned(r, 16, 36, 1e9), lowRankMatrix(r, 10, 9, 1)
	floats.Scale(scale, x)
	m.Scale(scale, m)
	gaps := withGaps(r, m, 0.2)
	m.Set(3, 4, 9*scale)
	solve := func(f Function, set func([]float64, float64) (Set, error), a mat.Matrix, eps float64) func() (*Result, error) {
		return func() (*Result, error) {
			set, err := set(product(a, x), eps)
			if err != nil {
				return nil, err
			}
			return Solve(ctx, Problem{f, set}, nil)
		}
	}
	problems := map[string]func() (*Result, error){}
	for suffix, eps := range map[string]float64{"": 0, ", with eps": 0.1 * scale} {
		dense := must(NewOperator(a)).Set
		for name, problem := range map[string]func() (*Result, error){
			"BasisPursuit":    func() (*Result, error) { return BasisPursuit(ctx, a, product(a, x), eps, nil) },
			"ill-conditioned": solve(L1{}, must(NewOperator(ill)).Set, ill, eps/100),
			"GroupL2":         solve(GroupL2{2}, dense, a, eps),
			"Box":             solve(Box{L1{}, []float64{floats.Min(x)}, []float64{floats.Max(x)}}, dense, a, eps),
			"closed form":     solve(L1{}, productsOf(orthonormal).Set, orthonormal, eps),
			"search":          solve(L1{}, productsOf(a).Set, a, eps),
			"SPCP": func() (*Result, error) {
				got, err := SPCP(ctx, m, 0, eps, nil)
				if err != nil {
					return nil, err
				}
				return &got.Result, nil
			},
			"SMC": func() (*Result, error) {
				got, err := SMC(ctx, gaps, eps, nil)
				if err != nil {
					return nil, err
				}
				return &got.Result, nil
			},
		} {
			problems[name+suffix] = problem
		}
	}
	return problems
}

func TestDataOfExtremeScaleGiveTheSameAnswer(t *testing.T) {
	for seed := range 2 {
		for name, solve := range scaledProblems(t.Context(), seeded(seed), 1) {
			want := must(solve())
			for _, scale := range []float64{1e-280, 1e-170, 1e-80, 1e80, 1e160, 1e280} {
				got, err := scaledProblems(t.Context(), seeded(seed), scale)[name]()
				if err != nil || got.Status != Converged || !(got.Violation < 1e-10) || got.Rank != want.Rank || !slices.Equal(got.Support, want.Support) {
					t.Fatalf("seed %d, %s times %g: got %+v and %v", seed, name, scale, got, err)
				}
				floats.Scale(1/scale, got.X)
				wantNear(t, name, append(got.X, got.Objective/scale), append(want.X, want.Objective), 2e-5)
			}
		}
	}
}

func TestDataAtTheEndsOfFloat64AreRefused(t *testing.T) {
	for _, scale := range []float64{1e-310, 1e300} {
		for name, solve := range scaledProblems(t.Context(), seeded(0), scale) {
			if _, err := solve(); err == nil || !strings.Contains(err.Error(), "scale the data") {
				t.Errorf("%s times %g: got %v", name, scale, err)
			}
		}
	}
}

func TestAMatrixOfExtremeScaleGivesTheSameAnswer(t *testing.T) {
	forSeeds(t, 3, func(t *testing.T, r *rand.Rand) {
		a := gaussianMatrix(r, 16, 36)
		for _, noise := range []float64{0, 0.01} {
			b, eps := measured(r, a, sparseVector(r, 36, 3), noise)
			want := must(BasisPursuit(t.Context(), a, b, eps, nil))
			for _, scale := range []float64{1e-200, 1e200} {
				var scaled mat.Dense
				scaled.Scale(scale, a)
				for _, got := range []*Result{
					must(BasisPursuit(t.Context(), &scaled, b, eps, nil)),
					must(Solve(t.Context(), Problem{L1{}, must(productsOf(&scaled).Set(b, eps))}, nil)),
				} {
					wantNear(t, "x", floats.ScaleTo(got.X, scale, got.X), want.X, 2e-5)
					wantNear(t, "|Aᵀy|∞", []float64{floats.Norm(product(scaled.T(), got.Certificate.Dual), math.Inf(1))}, []float64{1}, 1e-9)
				}
			}
		}
	})
}

func TestAnExtremeEpsIsAsGoodAsZeroOrAsInfinity(t *testing.T) {
	r := seeded(1)
	ctx, a, b := t.Context(), gaussianMatrix(r, 4, 9), gaussian(r, 4)
	masses := mat.NewDense(2, 2, []float64{1, 0, 0, 2})
	video := Video{Frames: [][]uint8{{1, 2, 3, 90}, {1, 2, 3, 4}, {1, 2, 3, 4}}}
	for name, solve := range map[string]func(eps float64) Stats{
		"BasisPursuit": func(eps float64) Stats { return must(BasisPursuit(ctx, a, b, eps, nil)).Stats },
		"Products": func(eps float64) Stats {
			return must(Solve(ctx, Problem{L1{}, must(productsOf(a).Set(b, eps))}, nil)).Stats
		},
		"SPCP":      func(eps float64) Stats { return must(SPCP(ctx, a, 0, eps, nil)).Stats },
		"SMC":       func(eps float64) Stats { return must(SMC(ctx, a, eps, nil)).Stats },
		"VideoSPCP": func(eps float64) Stats { return must(VideoSPCP(ctx, video, 0, eps, nil)).Stats },
		"EMD": func(eps float64) Stats {
			return must(EMD(ctx, masses, mat.NewDense(2, 2, []float64{0, 3, 0, 0}), Manhattan, eps, nil)).Stats
		},
	} {
		for eps, want := range map[float64]float64{1e-320: solve(0).Objective, 1e-170: solve(0).Objective, 1e160: 0, math.MaxFloat64: 0} {
			if got := solve(eps); got.Status != Converged || !(math.Abs(got.Objective-want) <= 1e-4*max(want, 1)) || !(got.Violation < 1e-9) {
				t.Errorf("%s with eps %g: got %+v, want the objective %g", name, eps, got, want)
			}
		}
	}
}
