package paper

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	_ "github.com/proxproj/proxproj/internal/cli/openblas"
	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func pose(ctx context.Context, c Case) *instance { return must(c.pose(ctx, c.random(1))) }

// outcome runs one trial, and checks its methods and that PP-default is ahead.
func outcome(t *testing.T, c Case, methods ...string) *Outcome {
	t.Helper()
	o := must(c.Run(t.Context(), Options{Trials: 1, Seed: 1}))
	var names []string
	for _, row := range o.Methods {
		names = append(names, row.Method)
		if row.CutOff > 0 {
			t.Errorf("%s was cut off", row.Method)
		}
	}
	if !slices.Equal(names, methods) {
		t.Fatalf("the methods are %v, want %v", names, methods)
	}
	if !(o.Match.Default < o.Match.Paper) {
		t.Errorf("PP-default is not ahead: %+v", o.Match)
	}
	return o
}

// wantFeasible checks every iterate of the methods at these places.
func wantFeasible(t *testing.T, o *Outcome, bound float64, places ...int) {
	t.Helper()
	for _, i := range places {
		for _, r := range o.Series[i].Records {
			if !(r.Violation <= bound) {
				t.Fatalf("%s has violation %g at iteration %d", o.Series[i].Name, r.Violation, r.Iteration)
			}
		}
	}
}

func wantObjectives(t *testing.T, o *Outcome, want, tol float64, places ...int) {
	t.Helper()
	for _, i := range places {
		if row := o.Methods[i]; !(math.Abs(row.Objective/want-1) <= tol) {
			t.Errorf("%s has objective %v, want %v within %g", row.Method, row.Objective, want, tol)
		}
	}
}

func TestInBasisPursuitOnlyPPIsFeasibleAndItConvergesWithinHundredsOfIterations(t *testing.T) {
	o := outcome(t, BasisPursuit(true), "PP", "LB", "LMM", "PDHG", "PP-default")
	wantFeasible(t, o, 1e-13, 0, 4)
	if r := o.Series[0].Records[899]; !(r.Residual < 1e-12) {
		t.Errorf("PP still moves by %g at iteration %d", r.Residual, r.Iteration)
	}
	for _, row := range o.Methods[1:4] {
		if row.Violation < 1e-10 {
			t.Errorf("%s has violation %g", row.Method, row.Violation)
		}
	}
	wantObjectives(t, o, o.Methods[0].Objective, 0.02, 1, 2, 3, 4)
}

func TestInSPCPTheProjectingMethodsAreFeasibleAndPSPGIsBehind(t *testing.T) {
	o := outcome(t, SPCP(SampleClip(QuickClip)), "PP", "VASALM", "PSPG", "PG", "PP-default")
	wantFeasible(t, o, 1e-12, 0, 2, 4)
	wantObjectives(t, o, o.Methods[4].Objective, 0.01, 0, 1)
	if ratio := o.Methods[2].Objective / o.Methods[0].Objective; !(ratio > 1 && ratio < 1+spcpSlack) {
		t.Errorf("PSPG's objective is %v times PP's", ratio)
	}
}

func TestInEMDPPStaysWithinEps(t *testing.T) {
	o := outcome(t, EMD(SamplePair(64), true), "PP", "PDHG", "G-Prox", "PP-default")
	wantFeasible(t, o, 1.001*emdEps, 0, 3)
	wantObjectives(t, o, o.Methods[0].Objective, 1e-4, 2, 3)
}

func TestOnThePapersCatsPPStaysWithinEpsAndNearsTheDistance(t *testing.T) {
	const folder = "../../../shared/data/grids/"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the paper's cats are absent")
	}
	in := pose(t.Context(), EMD(must(ReadPair(folder+"cat-standing.png", folder+"cat-crouched.png", PaperSide, media.Limits{})), false))
	in.maxIter = 100
	o := summarize(0, [][]run{{must(in.runPaper(t.Context()))}})
	wantFeasible(t, o, 1.001*emdEps, 0)
	wantObjectives(t, o, 56.79396, 0.01, 0)
}

func TestInSMCTheMethodsRankAsInThePaper(t *testing.T) {
	o := outcome(t, SMC(true)[1], "PP", "VASALM", "SPG", "PP-default")
	wantFeasible(t, o, 1e-13, 0, 2, 3)
	wantObjectives(t, o, o.Methods[3].Objective, 1e-3, 0, 1)
	paper, vasalm, spg, ours := o.Methods[0], o.Methods[1], o.Methods[2], o.Methods[3]
	if !slices.IsSorted([]float64{ours.Iterations, paper.Iterations, vasalm.Iterations, spg.Iterations}) ||
		!slices.IsSorted([]float64{ours.Objective, paper.Objective, spg.Objective}) {
		t.Errorf("got %+v", o.Methods)
	}
	for _, s := range o.Series[:3] {
		if first := slices.IndexFunc(s.Records, func(r pp.Record) bool { return r.Residual <= smcTol }); first != len(s.Records)-1 {
			t.Errorf("%s ran %d iterations but met the rule at %d", s.Name, len(s.Records), first+1)
		}
	}
}

// PP-default's residual is converted from the engine's. Given the paper's
// settings, the same conversion must give what the observer measures.
func TestTheEnginesMeasuresConvertToThePapers(t *testing.T) {
	for _, c := range []Case{BasisPursuit(true), SMC(true)[0]} {
		in := pose(t.Context(), c)
		in.maxIter = 5
		oneCall := in.oneCall
		in.oneCall = func(ctx context.Context, _ *pp.Settings) (pp.Stats, float64, error) {
			return oneCall(ctx, &pp.Settings{Plain: true, Alpha: in.alpha, Start: in.Start, MaxIter: in.maxIter, History: true})
		}
		converted := must(in.runDefault(t.Context())).records
		for i, want := range must(in.runPaper(t.Context())).records {
			got := converted[i]
			if !(math.Abs(got.Residual/want.Residual-1) < 1e-9 && math.Abs(got.Objective/want.Objective-1) < 1e-6) {
				t.Errorf("%s, iteration %d: got %+v, want %+v", c.input, i+1, got.Measures, want.Measures)
			}
		}
	}
}

func TestAHistoryDoesNotChangeTheRunOfPPDefault(t *testing.T) {
	for _, c := range []Case{BasisPursuit(true), SPCP(SampleClip(QuickClip)), EMD(SamplePair(64), true), SMC(true)[0]} {
		r := must(pose(t.Context(), c).runDefault(t.Context()))
		if last := r.last(); last.Iteration != r.stats.Iterations || math.Abs(last.Objective/r.stats.Objective-1) > 1e-6 {
			t.Errorf("%s: %+v with a history, %+v without", c.input, last, r.stats)
		}
	}
}

func TestTheGramMatrixGivesTheNuclearNormToSixDigits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	u, v := gaussian(r, 1, 20, 1).RawRowView(0), gaussian(r, 1, 50, 1).RawRowView(0)
	var w []float64 // u vᵀ, whose zero singular values are the hardest case
	for _, a := range u {
		for _, b := range v {
			w = append(w, a*b)
		}
	}
	if got, want := gramNuclearNorm(20, 50, w), euclid.Norm(u)*euclid.Norm(v); !(math.Abs(got/want-1) < 1e-6) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnInterruptIsNotTakenForTheStoppingRule(t *testing.T) {
	for at := range 4 {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := SMC(true)[0].Run(ctx, Options{Trials: 1, MaxIter: 2, Progress: func(_ string, done, _ int) {
			if done == at {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("method %d: got %v", at, err)
		}
	}
}
