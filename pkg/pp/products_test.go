package pp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func productMatrices(r *rand.Rand) map[string]*mat.Dense {
	var tight, sparse mat.Dense
	tight.Scale(37, conditioned(r, 20, 40, 1))
	sparse.Apply(func(i, _ int, v float64) float64 { return math.Trunc(v/1.2) * float64(min(i, 1)) }, gaussianMatrix(r, 24, 40))
	return map[string]*mat.Dense{
		"orthogonal": &tight, "all but orthogonal": conditioned(r, 20, 40, 1+1e-7), "sparse, with an empty row": &sparse,
		"wide": gaussianMatrix(r, 20, 40), "tall": gaussianMatrix(r, 70, 40), "low rank": lowRankMatrix(r, 30, 40, 18),
		"uneven rows": unevenRows(r, gaussianMatrix(r, 20, 40), 10), "condition 30": conditioned(r, 20, 40, 30),
	}
}

// calling returns a with a function that runs before each product.
func calling(a Products, before func()) Products {
	mul, mulTrans := a.Mul, a.MulTrans
	a.Mul = func(dst, x []float64) { before(); mul(dst, x) }
	a.MulTrans = func(dst, y []float64) { before(); mulTrans(dst, y) }
	return a
}

func TestProductsProjectAsTheDenseMatrixDoes(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, r *rand.Rand) {
		matrices, seed := productMatrices(r), r.Int()
		for name, a := range matrices {
			r := seeded(seed)
			for _, noise := range []float64{0, 1e-3, 0.5} {
				x := gaussian(r, 40)
				b, eps := measured(r, a, x, noise)
				set, dense := must(productsOf(a).Set(b, 1.1*eps)), denseSet(a, b, 1.1*eps)
				for _, z := range [][]float64{gaussian(r, 40), x, gaussian(r, 40), make([]float64, 40)} {
					got := projection(set, z)
					wantNear(t, name, got, projection(dense, z), 1e-6)
					wantNear(t, name+": a violation", []float64{set.Violation(z)}, []float64{dense.Violation(z)}, 1e-13)
					if v := dense.Violation(got); !(v <= 1e-10) {
						t.Errorf("%s: the violation is %g", name, v)
					}
				}
			}
		}
	})
}

func TestProductsReachTheDenseOptimumAndAreFeasibleOnTheWay(t *testing.T) {
	forSeeds(t, 2, func(t *testing.T, r *rand.Rand) {
		matrices, x, seed := productMatrices(r), sparseVector(r, 40, 3), r.Int()
		for name, a := range matrices {
			for _, noise := range []float64{0, 0.01} {
				b, eps := measured(seeded(seed), a, x, noise)
				solve := func(s *Settings) *Result {
					return must(Solve(t.Context(), Problem{L1{}, must(productsOf(a).Set(b, eps))}, s))
				}
				got, want := solve(nil), must(BasisPursuit(t.Context(), a, b, eps, nil))
				wantProof(t, name, got, a, b, eps, nil)
				wantNear(t, name, []float64{got.Objective}, []float64{want.Objective}, 1e-6)
				if got.Status != Converged || !(got.Certificate.Gap <= 1e-6 && got.Violation <= 1e-10) {
					t.Errorf("%s: got %+v", name, got.Stats)
				}

				watched := solve(&Settings{MaxIter: 20, History: true})
				wantNear(t, name+": z with a History", watched.Z, solve(&Settings{MaxIter: 20}).Z, 0)
				if slices.ContainsFunc(watched.History, func(r Record) bool { return !(r.Violation <= 1e-10) }) {
					t.Errorf("%s: an iterate is not feasible: %+v", name, watched.History)
				}

				plain := &Settings{Plain: true, MaxIter: 10, Tol: -1}
				wantNear(t, name+": the plain z", solve(plain).Z, must(BasisPursuit(t.Context(), a, b, eps, plain)).Z, 1e-5)
			}
		}
	})
}

func TestOrthogonalRowsTakeTwoProductsAndAWarmSearchFewerThanACold(t *testing.T) {
	r := seeded(0)
	matrices, b, z := productMatrices(r), gaussian(r, 20), gaussian(r, 40)
	count := func(name string) (cold, warm int) {
		set := must(calling(productsOf(matrices[name]), func() { warm++ }).Set(b, 0.1))
		warm = 0
		projection(set, z)
		cold, warm = warm, 0
		projection(set, floats.AddScaledTo(make([]float64, 40), z, 1e-7, gaussian(r, 40)))
		return cold, warm
	}
	if cold, warm := count("orthogonal"); cold != 2 || warm != 2 {
		t.Errorf("the closed form takes %d and %d products", cold, warm)
	}
	if cold, warm := count("wide"); warm >= cold {
		t.Errorf("a search takes %d products from nothing and %d from nearby", cold, warm)
	}
}

func TestALimitWithinASearchLeavesAFeasibleResult(t *testing.T) {
	r := seeded(0)
	a, b := gaussianMatrix(r, 20, 40), gaussian(r, 20)
	synctest.Test(t, func(t *testing.T) {
		slow := calling(productsOf(a), func() { time.Sleep(time.Second) })
		for _, plain := range []bool{false, true} {
			for _, limit := range []time.Duration{5500 * time.Millisecond, 100500 * time.Millisecond, 400500 * time.Millisecond} {
				set := must(slow.Set(b, 0))
				timed, timedErr := Solve(t.Context(), Problem{L1{}, set}, &Settings{Timeout: limit, Plain: plain})
				set = must(slow.Set(b, 0))
				ctx, cancel := context.WithCancel(t.Context())
				start := time.Now()
				time.AfterFunc(limit, cancel)
				ended, endedErr := Solve(ctx, Problem{L1{}, set}, &Settings{Plain: plain})
				if late := time.Since(start) - limit; !errors.Is(endedErr, context.Canceled) || late > 10*time.Second {
					t.Errorf("got %v, %v products late", endedErr, late.Seconds())
				}
				switch {
				case limit < time.Minute: // within the first projection
					if timed != nil || ended != nil || !errors.Is(timedErr, context.DeadlineExceeded) {
						t.Errorf("after %v: got %v", limit, timedErr)
					}
				case timedErr != nil || timed.Status != TimeLimit || ended.Status != Canceled:
					t.Errorf("after %v: got %v and %v", limit, timedErr, ended.Status)
				case !(max(set.Violation(timed.X), set.Violation(ended.X)) <= 1e-10):
					t.Errorf("after %v: the violations are %g and %g", limit, timed.Violation, ended.Violation)
				}
			}
		}
	})
}

func TestProductsFindThatASetIsEmpty(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, r *rand.Rand) {
		for _, a := range []*mat.Dense{gaussianMatrix(r, 30, 10), lowRankMatrix(r, 20, 40, 10), mat.NewDense(9, 4, nil)} {
			for _, eps := range []float64{0, 0.1} {
				set := must(productsOf(a).Set(gaussian(r, a.RawMatrix().Rows), eps))
				if _, err := Solve(t.Context(), Problem{L1{}, set}, nil); !errors.Is(err, ErrInfeasible) {
					t.Errorf("got %v, want ErrInfeasible", err)
				}
				if x := projection(set, make([]float64, set.Dim())); !math.IsNaN(x[0]) {
					t.Errorf("the projection is %v", x)
				}
			}
		}
	})
}

func TestBadProductsAreAnErrorThatNamesTheCause(t *testing.T) {
	r := seeded(0)
	a, b := gaussianMatrix(r, 20, 20), gaussian(r, 20)
	wrong, broken := productsOf(a), productsOf(a)
	wrong.MulTrans, broken.Mul = wrong.Mul, func(dst, _ []float64) { dst[3] = math.NaN() }
	for want, err := range map[string]error{
		"not the transpose":   failure(wrong.Set(b, 0)),
		"Mul's dst[3] is NaN": failure(broken.Set(b, 0)),
		"eps is -1":           failure(productsOf(a).Set(b, -1)),
		"too ill-conditioned": failure(Solve(t.Context(), Problem{L1{}, must(productsOf(conditioned(r, 20, 20, 1e8)).Set(b, 0))}, nil)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// BenchmarkSparseProducts recovers 2% of a million entries through a matrix with
// eight random signs in each column.
func BenchmarkSparseProducts(b *testing.B) {
	const rows, cols, perColumn = 250_000, 1_000_000, 8
	r := seeded(1)
	at, signs := make([]int32, cols*perColumn), make([]float32, cols*perColumn)
	for k := range at {
		at[k], signs[k] = r.Int32N(rows), float32(2*r.IntN(2)-1)
	}
	var products int
	a := calling(Products{rows, cols, func(dst, x []float64) {
		for k, i := range at {
			dst[i] += float64(signs[k]) * x[k/perColumn]
		}
	}, func(dst, y []float64) {
		for k, i := range at {
			dst[k/perColumn] += float64(signs[k]) * y[i]
		}
	}}, func() { products++ })
	x, y := sparseVector(r, cols, cols/50), make([]float64, rows)
	a.Mul(y, x)
	for b.Loop() {
		products = 0
		got := must(Solve(b.Context(), Problem{L1{}, must(a.Set(y, 0))}, nil))
		b.ReportMetric(float64(got.Iterations), "iterations")
		b.ReportMetric(float64(products), "products")
		b.ReportMetric(float64(len(got.Support)), "support")
	}
}

// BenchmarkOrthogonalProducts takes a quarter of a blockwise Hadamard transform, at
// two sizes.
func BenchmarkOrthogonalProducts(b *testing.B) {
	const block = 1 << 12
	transform := func(x []float64) {
		for half := 1; half < block; half *= 2 {
			for pair := range slices.Chunk(x, 2*half) {
				for i, v := range pair[:half] {
					pair[i], pair[half+i] = v+pair[half+i], v-pair[half+i]
				}
			}
		}
	}
	for _, cols := range []int{64 * block, 640 * block} {
		b.Run(strconv.Itoa(cols), func(b *testing.B) {
			r := seeded(1)
			kept, all := slices.Sorted(slices.Values(r.Perm(cols)[:cols/4])), make([]float64, cols)
			a := Products{len(kept), cols, func(dst, x []float64) {
				copy(all, x)
				transform(all)
				for k, i := range kept {
					dst[k] = all[i]
				}
			}, func(dst, y []float64) {
				for k, i := range kept {
					dst[i] = y[k]
				}
				transform(dst)
			}}
			y := make([]float64, a.Rows)
			a.Mul(y, sparseVector(r, cols, cols/50))
			for b.Loop() {
				got := must(Solve(b.Context(), Problem{L1{}, must(a.Set(y, 0))}, nil))
				b.ReportMetric(float64(got.Iterations), "iterations")
				b.ReportMetric(float64(len(got.Support)), "support")
			}
		})
	}
}
