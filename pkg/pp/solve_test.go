package pp

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// noisyProblems returns one solver of each kind, with the data and eps
// multiplied by scale.
func noisyProblems(ctx context.Context, seed int, scale float64) map[string]func(*Settings) *Result {
	r := seeded(seed)
	a := gaussianMatrix(r, 30, 80)
	b := product(a, sparseVector(r, 80, 5))
	floats.Scale(scale, b)
	m := lowRankMatrix(r, 24, 20, 2)
	m.Scale(scale, m)
	gaps := withGaps(r, m, 0.4)
	floats.AddScaled(m.RawMatrix().Data, scale, sparseVector(r, 480, 20))
	return map[string]func(*Settings) *Result{
		"BP":   func(s *Settings) *Result { return must(BasisPursuit(ctx, a, b, 0, s)) },
		"BPDN": func(s *Settings) *Result { return must(BasisPursuit(ctx, a, b, scale, s)) },
		"SPCP": func(s *Settings) *Result { return &must(SPCP(ctx, m, 0, scale, s)).Result },
		"SMC":  func(s *Settings) *Result { return &must(SMC(ctx, gaps, scale, s)).Result },
	}
}

func TestEveryIterateIsFeasible(t *testing.T) {
	for seed := range 3 {
		for name, solve := range noisyProblems(t.Context(), seed, 1) {
			for _, plain := range []bool{false, true} {
				for _, record := range solve(&Settings{Plain: plain, History: true, MaxIter: 60}).History {
					if !(record.Violation < 1e-13) {
						t.Fatalf("%s: iteration %d has violation %g", name, record.Iteration, record.Violation)
					}
				}
			}
		}
	}
}

func TestRescalingTheDataChangesNothing(t *testing.T) {
	for seed := range 3 {
		for name, solve := range noisyProblems(t.Context(), seed, 1) {
			want := solve(nil)
			for _, scale := range []float64{1e-6, 1e6} {
				got := noisyProblems(t.Context(), seed, scale)[name](nil)
				if got.Iterations != want.Iterations || got.Status != Converged {
					t.Errorf("%s times %g: %v after %d iterations, want %d", name, scale, got.Status, got.Iterations, want.Iterations)
				}
				floats.Scale(1/scale, got.X)
				wantNear(t, name, got.X, want.X, 1e-6)
			}
		}
	}
}

func TestDefaultsReachThePlainOptimumSooner(t *testing.T) {
	for name, solve := range noisyProblems(t.Context(), 0, 1) {
		fast, plain := solve(&Settings{Tol: 1e-8}), solve(&Settings{Tol: 1e-8, Plain: true})
		wantNear(t, name, fast.X, plain.X, 1e-5)
		if fast.Iterations >= plain.Iterations {
			t.Errorf("%s: %d iterations, plain %d", name, fast.Iterations, plain.Iterations)
		}
	}
}

func TestAWarmStartContinuesTheRun(t *testing.T) {
	for name, solve := range noisyProblems(t.Context(), 1, 1) {
		first := solve(&Settings{Tol: 1e-8})
		if again := solve(&Settings{Start: first.Z, Alpha: first.Alpha}); again.Iterations != 1 {
			t.Errorf("%s: %d iterations from the solution", name, again.Iterations)
		}
	}
}

func TestAShortStepIsNotMistakenForConvergence(t *testing.T) {
	for name, solve := range noisyProblems(t.Context(), 1, 1) {
		if got := solve(&Settings{Alpha: 1e-9, MaxIter: 5}); got.Status != IterationLimit {
			t.Errorf("%s: %v", name, got.Status)
		}
	}
}

func TestPlainIsThePapersIteration(t *testing.T) {
	r := seeded(2)
	p := Problem{L1{}, denseSet(gaussianMatrix(r, 5, 12), gaussian(r, 5), 0.3)}
	z, prox := make([]float64, 12), make([]float64, 12)
	for range 25 {
		x := projection(p.Set, z)
		for i := range z {
			prox[i] = math.Copysign(max(math.Abs(2*x[i]-z[i])-0.1, 0), 2*x[i]-z[i])
			z[i] += prox[i] - x[i]
		}
	}
	got := must(Solve(t.Context(), p, &Settings{Plain: true, Alpha: 0.1, MaxIter: 25, Tol: -1}))
	wantNear(t, "z", got.Z, z, 1e-13)
}

func TestBasisPursuitEqualsALinearProgram(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, r *rand.Rand) {
		a, b := gaussianMatrix(r, 6, 15), gaussian(r, 6)
		want := leastL1(a, b, nil, nil, nil)
		got := must(BasisPursuit(t.Context(), a, b, 0, &Settings{Tol: 1e-9}))
		wantNear(t, "the objective", []float64{got.Objective}, []float64{want}, 1e-7)
	})
}

func TestPlantedSolutionsAreRecovered(t *testing.T) {
	forSeeds(t, 3, func(t *testing.T, r *rand.Rand) {
		a, x := gaussianMatrix(r, 50, 150), sparseVector(r, 150, 8)
		wantNear(t, "x", must(BasisPursuit(t.Context(), a, product(a, x), 0, nil)).X, x, 1e-5)

		low, sparse := lowRankMatrix(r, 70, 60, 2), sparseVector(r, 4200, 150)
		gaps := withGaps(r, low, 0.5)
		completed := must(SMC(t.Context(), gaps, 0, nil))
		wantNear(t, "the completion", completed.X, low.RawMatrix().Data, 1e-4)
		for i, v := range gaps.RawMatrix().Data {
			if !math.IsNaN(v) && completed.X[i] != v {
				t.Fatalf("known entry %d changed", i)
			}
		}

		var m mat.Dense
		m.Add(low, mat.NewDense(70, 60, sparse))
		split := must(SPCP(t.Context(), &m, 0, 0, nil))
		wantNear(t, "L", split.LowRank.RawMatrix().Data, low.RawMatrix().Data, 1e-4)
		wantNear(t, "S", split.Sparse.RawMatrix().Data, sparse, 1e-4)
	})
}

func TestASolutionAtTheOriginIsFound(t *testing.T) {
	ctx, m, zeros := t.Context(), gaussianMatrix(seeded(3), 4, 5), mat.NewDense(4, 5, nil)
	for i, got := range []*Result{
		must(BasisPursuit(ctx, m, make([]float64, 4), 0, nil)),
		must(BasisPursuit(ctx, m, []float64{1, 0, 0, 0}, 2, nil)),
		&must(SPCP(ctx, zeros, 0, 0, nil)).Result,
		&must(SPCP(ctx, m, 0, 100, nil)).Result,
		&must(SMC(ctx, zeros, 0, nil)).Result,
		&must(SMC(ctx, m, 100, nil)).Result,
	} {
		if got.Status != Converged || !(got.Objective < 1e-6) {
			t.Errorf("case %d: %v with objective %g", i, got.Status, got.Objective)
		}
	}
}

// poisoned is a user's function whose prox goes wrong.
type poisoned struct{ L1 }

func (poisoned) Prox(dst, _ []float64, _ float64) { dst[0] = math.NaN() }

func TestBadInputIsAnErrorThatNamesTheCause(t *testing.T) {
	ctx, nan := t.Context(), math.NaN()
	a, b := mat.NewDense(1, 2, []float64{1, 2}), []float64{1}
	bad := mat.NewDense(1, 2, []float64{1, nan})
	with := func(f Function, s *Settings) error { return failure(Solve(ctx, Problem{f, denseSet(a, b, 0)}, s)) }
	for want, err := range map[string]error{
		"A[0,1] is NaN":           failure(BasisPursuit(ctx, bad, b, 0, nil)),
		"A is empty":              failure(BasisPursuit(ctx, &mat.Dense{}, b, 0, nil)),
		"b[0] is NaN":             failure(BasisPursuit(ctx, a, []float64{nan}, 0, nil)),
		"1x2 but b has 2":         failure(BasisPursuit(ctx, a, []float64{1, 2}, 0, nil)),
		"eps is -1":               failure(BasisPursuit(ctx, a, b, -1, nil)),
		"M[0,1] is NaN":           failure(SPCP(ctx, bad, 0, 0, nil)),
		"lambda is -2":            failure(SPCP(ctx, a, -2, 0, nil)),
		"eps is NaN":              failure(SMC(ctx, a, nan, nil)),
		"M[0,0] is +Inf":          failure(SMC(ctx, mat.NewDense(1, 1, []float64{math.Inf(1)}), 0, nil)),
		"every entry":             failure(SMC(ctx, mat.NewDense(1, 1, []float64{nan}), 0, nil)),
		"Set is nil":              failure(Solve(ctx, Problem{}, nil)),
		"Function is nil":         with(nil, nil),
		"3 weights but needs 2":   with(L1{[]float64{1, 1, 1}}, nil),
		"weight 1 of L1 is -1":    with(L1{[]float64{1, -1}}, nil),
		"groups of 0":             with(GroupL2{}, nil),
		"Nuclear is 2x2":          with(Nuclear{Rows: 2, Cols: 2}, nil),
		"cover 1 entries":         with(Sum{{L1{}, 1, 0}}, nil),
		"iteration 1 produced Na": with(poisoned{}, nil),
		"Start has 1":             with(L1{}, &Settings{Start: b}),
		"Relaxation is 2":         with(L1{}, &Settings{Relaxation: 2}),
		"Alpha is -1":             with(L1{}, &Settings{Alpha: -1}),
		"MaxIter is -1":           with(L1{}, &Settings{MaxIter: -1}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestNilAndEmptyArgumentsAreErrors(t *testing.T) {
	ctx, a, b := t.Context(), mat.NewDense(1, 2, []float64{1, 2}), []float64{1}
	var none *mat.Dense
	for _, m := range []mat.Matrix{nil, none, none.T(), (*mat.VecDense)(nil), (*mat.SymDense)(nil), &mat.Dense{}, &mat.VecDense{}, mat.Transpose{}} {
		for i, err := range []error{
			failure(BasisPursuit(ctx, m, b, 0, nil)), failure(NewOperator(m)), failure(NewOperatorContext(ctx, m)),
			failure(SPCP(ctx, m, 0, 0, nil)), failure(NewSPCPSet(m, 0)), failure(SMC(ctx, m, 0, nil)), failure(NewSMCSet(m, 0)),
			failure(EMD(ctx, m, a, Manhattan, 0, nil)), failure(EMD(ctx, a, m, Manhattan, 0, nil)), failure(NewEMDSet(m, m, 0)),
		} {
			if err == nil || !strings.Contains(err.Error(), "nil") && !strings.Contains(err.Error(), "empty") {
				t.Errorf("call %d with %#v: got %v", i, m, err)
			}
		}
	}

	var noContext context.Context
	set, video := denseSet(a, b, 0), Video{Frames: [][]uint8{{1}}}
	with := func(f Function) error { return failure(Solve(ctx, Problem{f, set}, nil)) }
	for want, errs := range map[string][]error{
		"context is nil": {
			failure(BasisPursuit(noContext, a, b, 0, nil)), failure(NewOperatorContext(noContext, a)), failure(SPCP(noContext, a, 0, 0, nil)),
			failure(SMC(noContext, a, 0, nil)), failure(EMD(noContext, a, a, Manhattan, 0, nil)), failure(VideoSPCP(noContext, video, 0, 0, nil)),
			failure(Solve(noContext, Problem{L1{}, set}, nil)), failure(Run(noContext, &halving{}, nil)),
		},
		"b has 0 entries": {failure(BasisPursuit(ctx, a, nil, 0, nil)), failure(must(NewOperator(a)).Set(nil, 0)), failure(productsOf(a).Set(nil, 0))},
		"Operator is nil": {failure((*Operator)(nil).Set(b, 0)), failure(new(Operator).Set(nil, 0))},
		"Function is nil": {with((*L1)(nil)), with(Sum{{Len: 2}}), with(NonNegative((*L1)(nil)))},
		"cover 0 entries": {with(Sum(nil))},
		"Stepper is nil":  {failure(Run(ctx, nil, nil))},
		"needs both":      {failure(Products{}.Set(nil, 0))},
		"Products is 0x0": {failure(Products{Mul: set.Project, MulTrans: set.Project}.Set(nil, 0))},
		"video is empty":  {failure(VideoSPCP(ctx, Video{}, 0, 0, nil)), failure(VideoSPCP(ctx, Video{Frames: [][]uint8{nil}}, 0, 0, nil))},
	} {
		for i, err := range errs {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("call %d: got %v, want an error with %q", i, err, want)
			}
		}
	}
}

func failure[T any](_ T, err error) error { return err }
