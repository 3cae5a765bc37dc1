package pp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// wantProof checks a certificate as a user would, from A, b and eps alone.
func wantProof(t *testing.T, name string, got *Result, a mat.Matrix, b []float64, eps float64, weights []float64) {
	t.Helper()
	c := got.Certificate
	// The rounding of Aᵀy and of <b, y> follows the size of their terms.
	var slack, value float64
	for i, y := range c.Dual {
		slack += 1e-14 * math.Abs(y) * floats.Norm(mat.Row(nil, i, a), 2)
		value += y * b[i]
	}
	for j, v := range product(a.T(), c.Dual) {
		if !(math.Abs(v) <= weight(weights, j)+1e-12+slack) {
			t.Errorf("%s: entry %d of Aᵀy is %.15g", name, j, v)
		}
	}
	if value -= eps * floats.Norm(c.Dual, 2); !(c.LowerBound <= value+(1e-9+slack)*got.Objective) {
		t.Errorf("%s: the bound is %.15g but y proves %.15g", name, c.LowerBound, value)
	}
	wantNear(t, name+": the gap", []float64{c.Gap}, []float64{1 - c.LowerBound/got.Objective}, 1e-14)
}

func TestTheCertificateBracketsTheLinearProgramWheneverTheRunStops(t *testing.T) {
	forSeeds(t, 15, func(t *testing.T, r *rand.Rand) {
		a, b, weights := gaussianMatrix(r, 6, 15), gaussian(r, 6), gaussian(r, 15)
		floats.Mul(weights, weights)
		for _, weights := range [][]float64{nil, weights} {
			want := leastL1(a, b, weights, nil, nil)
			for _, s := range []Settings{{MaxIter: 1}, {MaxIter: 20}, {MaxIter: 20, Plain: true, Alpha: 1e-12}, {Tol: 1e-3}, {}} {
				for name, set := range map[string]Set{"dense": denseSet(a, b, 0), "products": must(productsOf(a).Set(b, 0))} {
					got := must(Solve(t.Context(), Problem{L1{weights}, set}, &s))
					wantProof(t, name, got, a, b, 0, weights)
					if lower := got.Certificate.LowerBound; !(lower > 0 && lower <= want*(1+1e-12) && want <= got.Objective*(1+1e-8)) {
						t.Errorf("%s, %+v: %.12g is not between %.12g and %.12g", name, s, want, lower, got.Objective)
					}
					if weights == nil && s.MaxIter == 0 && !(got.Status == Converged && got.Certificate.Gap <= max(s.Tol, 1e-6)) {
						t.Errorf("%s, %+v: %v with the gap %g", name, s, got.Status, got.Certificate.Gap)
					}
				}
			}
		}
	})
}

// awkwardMatrices have 60 columns, and can recover any 3 of them.
func awkwardMatrices(r *rand.Rand) map[string]*mat.Dense {
	blur := mat.NewDense(60, 60, nil)
	blur.Apply(func(i, j int, _ float64) float64 { return math.Exp(-float64((i-j)*(i-j)) / 18) }, blur)
	matrices := map[string]*mat.Dense{
		"wide": gaussianMatrix(r, 36, 60), "tall": gaussianMatrix(r, 90, 60), "blur": blur,
		"wide, of low rank": lowRankMatrix(r, 45, 60, 30), "tall, of low rank": lowRankMatrix(r, 80, 60, 30),
		"uneven rows": unevenRows(r, gaussianMatrix(r, 36, 60), 40), "uneven, of low rank": unevenRows(r, lowRankMatrix(r, 70, 60, 30), 20),
	}
	for _, condition := range []float64{1e5, 1e8, 1e12, 1e16} {
		matrices[fmt.Sprint("wide, ", condition)] = conditioned(r, 48, 60, condition)
		matrices[fmt.Sprint("tall, ", condition)] = conditioned(r, 70, 60, condition)
	}
	return matrices
}

// The planted x is feasible, so no optimum and no bound may lie above it.
func TestAwkwardMatricesAreSolvedAndProved(t *testing.T) {
	forSeeds(t, 3, func(t *testing.T, r *rand.Rand) {
		matrices, x := awkwardMatrices(r), sparseVector(r, 60, 3)
		planted, seed := floats.Norm(x, 1), r.Int()
		for name, a := range matrices {
			op := must(NewOperator(a))
			for _, noise := range []float64{0, 0.01} {
				b, eps := measured(seeded(seed), a, x, noise)
				name := fmt.Sprint(name, ", noise ", noise)
				for _, got := range []*Result{
					must(BasisPursuit(t.Context(), a, b, eps, nil)),
					must(Solve(t.Context(), Problem{L1{}, must(op.Set(b, eps))}, nil)),
				} {
					wantProof(t, name, got, a, b, eps, nil)
					if got.Status != Converged || !(got.Violation < 1e-13 && got.Certificate.Gap <= 1e-6) {
						t.Errorf("%s: %v with the violation %g and the gap %g", name, got.Status, got.Violation, got.Certificate.Gap)
					}
					if !(got.Certificate.LowerBound <= planted*(1+1e-12)) {
						t.Errorf("%s: the bound is %.3g above the planted objective", name, got.Certificate.LowerBound/planted-1)
					}
					if eps == 0 {
						wantNear(t, name, got.X, x, 1e-4)
					}
				}
			}
		}
	})
}

func TestARowOfRoundingErrorsIsNoConstraint(t *testing.T) {
	forSeeds(t, 5, func(t *testing.T, r *rand.Rand) {
		a, x := gaussianMatrix(r, 30, 60), sparseVector(r, 60, 3)
		for j := range 60 {
			a.Set(7, j, math.Sin(math.Pi*float64(j)))
		}
		b := product(a, x)
		b[7] = 0
		wantNear(t, "x", must(BasisPursuit(t.Context(), a, b, 0, nil)).X, x, 1e-5)
	})
}

func TestSmallRowsMayContradictTheRestWithinTheRoundingOfB(t *testing.T) {
	a := mat.NewDense(3, 2, []float64{1, 0, 0, 1, 1e-12, 1e-12})
	wantNear(t, "x", must(BasisPursuit(t.Context(), a, []float64{3, 4, 0}, 0, nil)).X, []float64{3, 4}, 1e-12)
	if _, err := BasisPursuit(t.Context(), a, []float64{3, 4, 1e-6}, 0, nil); !errors.Is(err, ErrInfeasible) {
		t.Errorf("got %v, want ErrInfeasible", err)
	}
}

func TestTheProxPointHasThePlantedSupportAndRank(t *testing.T) {
	forSeeds(t, 20, func(t *testing.T, r *rand.Rand) {
		a, x := gaussianMatrix(r, 60, 200), sparseVector(r, 200, 8)
		b := product(a, x)
		got := must(BasisPursuit(t.Context(), a, b, 0, nil))
		if !slices.Equal(got.Support, supportOf(x)) || !slices.Equal(got.Support, supportOf(got.Prox)) {
			t.Errorf("the support is %v, want %v", got.Support, supportOf(x))
		}
		wantNear(t, "Prox", got.Prox, x, 1e-5)
		wantNear(t, "ProxViolation", []float64{got.ProxViolation}, []float64{floats.Distance(product(a, got.Prox), b, 2) / floats.Norm(b, 2)}, 1e-14)
	})
	forSeeds(t, 4, func(t *testing.T, r *rand.Rand) {
		low, sparse := lowRankMatrix(r, 70, 60, 3), sparseVector(r, 4200, 120)
		var m mat.Dense
		m.Add(low, mat.NewDense(70, 60, sparse))
		split, completed := must(SPCP(t.Context(), &m, 0, 0, nil)), must(SMC(t.Context(), withGaps(r, low, 0.4), 0, nil))
		if !slices.Equal(supportOf(split.ProxSparse.RawMatrix().Data), supportOf(sparse)) ||
			!slices.Equal(split.Support, supportOf(append(make([]float64, 4200), sparse...))) || completed.Support != nil {
			t.Errorf("SPCP has a support of %d and SMC of %d, want 120 and 0", len(split.Support), len(completed.Support))
		}
		for m, got := range map[*mat.Dense]Result{split.ProxLowRank: split.Result, completed.ProxMatrix: completed.Result} {
			var svd mat.SVD
			svd.Factorize(m, mat.SVDNone)
			if got.Rank != 3 || svd.Rank(1e-13) != 3 || !(got.ProxViolation < 1e-5) {
				t.Errorf("Rank is %d, the rank %d and ProxViolation %g", got.Rank, svd.Rank(1e-13), got.ProxViolation)
			}
			wantNear(t, "L", m.RawMatrix().Data, low.RawMatrix().Data, 1e-4)
		}
	})
}

func TestALongSetUpObeysItsLimits(t *testing.T) {
	r := seeded(0)
	a, b := gaussianMatrix(r, 150, 400), gaussian(r, 150)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, eps := range []float64{0, 1} {
		if got, err := BasisPursuit(ended, a, b, eps, nil); got != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("canceled: got %v", err)
		}
		if got, err := BasisPursuit(t.Context(), a, b, eps, &Settings{Timeout: time.Nanosecond}); got != nil || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("out of time: got %v", err)
		}
	}
	if _, err := NewOperatorContext(ended, a); !errors.Is(err, context.Canceled) {
		t.Errorf("NewOperatorContext: got %v", err)
	}
	got := must(BasisPursuit(t.Context(), a.Slice(0, 5, 0, 12), b[:5], 0, &Settings{Timeout: time.Nanosecond}))
	if got.Status != TimeLimit || got.Violation > 1e-14 {
		t.Errorf("a brief set-up: got %+v", got.Stats)
	}
}

// BenchmarkBasisPursuit times the whole call, for a signal of which 5% is not zero.
func BenchmarkBasisPursuit(b *testing.B) {
	for _, c := range []struct {
		rows, rank int
		noise      float64
	}{{1000, 1000, 0}, {1000, 1000, 1e-3}, {1000, 900, 0}, {2000, 2000, 0}} {
		b.Run(fmt.Sprintf("%dx%d/rank=%d/noise=%g", c.rows, 4*c.rows, c.rank, c.noise), func(b *testing.B) {
			r := seeded(1)
			a, x := gaussianMatrix(r, c.rows, 4*c.rows), sparseVector(r, 4*c.rows, c.rows/5)
			for i := c.rank; i < c.rows; i++ {
				floats.AddTo(a.RawRowView(i), a.RawRowView(i-c.rank), a.RawRowView(i-c.rank+1))
			}
			y, eps := measured(r, a, x, c.noise)
			for b.Loop() {
				got := must(BasisPursuit(b.Context(), a, y, eps, nil))
				b.ReportMetric(float64(got.Iterations), "iterations")
				b.ReportMetric(1e6*floats.Distance(got.X, x, 2)/floats.Norm(x, 2), "error-ppm")
			}
		})
	}
}
