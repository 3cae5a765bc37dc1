package pp

import (
	"context"
	"errors"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

var groundNorms = []GroundNorm{Manhattan, Euclidean}

// provenEMD solves a problem and checks the proof from first principles.
func provenEMD(t *testing.T, source, target *mat.Dense, ground GroundNorm, eps float64, s *Settings) *EMDResult {
	t.Helper()
	r := must(EMD(t.Context(), source, target, ground, eps, s))
	checkProof(t, r, source, target, ground, eps)
	if (s == nil || s.MaxIter == 0 && s.Timeout == 0) && r.Status != Converged {
		t.Errorf("status %v with the distance in [%v, %v]", r.Status, r.LowerBound, r.Objective)
	}
	return r
}

func checkProof(t *testing.T, r *EMDResult, source, target *mat.Dense, ground GroundNorm, eps float64) {
	t.Helper()
	rows, cols := source.Dims()
	surplus, potential := surplusOf(source, target), r.Potential.RawMatrix().Data
	left, slopes := append([]float64(nil), surplus...), make([]float64, len(r.Flux))
	eachEdge(rows, cols, func(entry, from, to int) {
		left[from] -= r.Flux[entry]
		left[to] += r.Flux[entry]
		slopes[entry] = potential[to] - potential[from]
	})
	if excess := (euclid.Norm(left) - eps) / euclid.Norm(surplus); excess > 1e-10 || r.Violation > 1e-10 {
		t.Errorf("the flux misses the constraint by %v, and reports %v", excess, r.Violation)
	}
	primal, dual := 1.0, math.Inf(1)
	if ground == Euclidean {
		primal, dual = 2, 2
	}
	var cost, steepest float64
	for k := 0; k < len(slopes); k += 2 {
		cost += floats.Norm(r.Flux[k:k+2], primal)
		steepest = max(steepest, floats.Norm(slopes[k:k+2], dual))
	}
	bound := floats.Dot(potential, surplus) - eps*euclid.Norm(potential)
	if steepest > 1+1e-11 || math.Abs(cost-r.Objective) > 1e-10*cost || math.Abs(bound-r.LowerBound) > 1e-10*cost {
		t.Errorf("reported [%v, %v], but the proof has slope %v and gives [%v, %v]", r.LowerBound, r.Objective, steepest, bound, cost)
	}
}

func wantBracket(t *testing.T, r *EMDResult, exact, tol float64) {
	t.Helper()
	if slack := 1e-9 * exact; exact < r.LowerBound-slack || exact > r.Objective+slack || r.Objective-r.LowerBound > tol*r.Objective {
		t.Errorf("[%v, %v] does not hold %v to within %v", r.LowerBound, r.Objective, exact, tol)
	}
}

func disk(rows, cols int, y, x, radius float64) *mat.Dense {
	return massGrid(rows, cols, func(i, j int) float64 { return max(0, radius-math.Hypot(float64(i)-y, float64(j)-x)) })
}

// cheapestPlan solves Kantorovich's linear program, from every cell to every
// other, without the one constraint that the rest imply.
func cheapestPlan(source, target *mat.Dense) float64 {
	rows, cols := source.Dims()
	n := rows * cols
	cost, a := make([]float64, n*n), mat.NewDense(2*n, n*n, nil)
	for k := range cost {
		from, to := k/n, k%n
		cost[k] = math.Abs(float64(from/cols-to/cols)) + math.Abs(float64(from%cols-to%cols))
		a.Set(from, k, 1)
		a.Set(n+to, k, 1)
	}
	b := append(append([]float64(nil), source.RawMatrix().Data...), target.RawMatrix().Data[:n-1]...)
	optimum, _, err := lp.Simplex(cost, a.Slice(0, 2*n-1, 0, n*n), b, 1e-12, nil)
	return must(optimum, err)
}

func TestEMDEqualsALinearProgram(t *testing.T) {
	forSeeds(t, 12, func(t *testing.T, r *rand.Rand) {
		rows, cols := 2+r.IntN(3), 2+r.IntN(4)
		source, target := noiseMasses(r, rows, cols), noiseMasses(r, rows, cols)
		exact := cheapestPlan(source, target)
		for _, s := range []Settings{{Tol: 1e-4}, {Tol: 1e-9}, {Tol: 1e-6, Plain: true}} {
			wantBracket(t, provenEMD(t, source, target, Manhattan, 0, &s), exact, s.Tol)
		}
	})
}

func TestEMDOnALineIsTheAreaBetweenTheCumulativeSums(t *testing.T) {
	forSeeds(t, 8, func(t *testing.T, r *rand.Rand) {
		n := 2 + r.IntN(1+r.IntN(700))
		source, target := noiseMasses(r, 1, n), noiseMasses(r, 1, n)
		exact := floats.Norm(floats.CumSum(make([]float64, n), surplusOf(source, target)), 1)
		for _, ground := range groundNorms {
			s := &Settings{Tol: 1e-4}
			wantBracket(t, provenEMD(t, source, target, ground, 0, s), exact, s.Tol)
			wantBracket(t, provenEMD(t, mat.DenseCopyOf(source.T()), mat.DenseCopyOf(target.T()), ground, 0, s), exact, s.Tol)
		}
	})
}

func TestATranslationHasItsDistanceAndDirection(t *testing.T) {
	forSeeds(t, 6, func(t *testing.T, r *rand.Rand) {
		rows, cols := 53+r.IntN(20), 53+r.IntN(40)
		dx, dy := float64(2*r.IntN(12)-11), float64(r.IntN(23)-11)
		source, target := disk(rows, cols, 26, 26, 14), disk(rows, cols, 26+dy, 26+dx, 14)
		wantBracket(t, provenEMD(t, source, target, Manhattan, 0, nil), math.Abs(dx)+math.Abs(dy), emdTol)

		// The grid's Euclidean distance is a little longer than the straight line.
		result := provenEMD(t, source, target, Euclidean, 0, nil)
		if ratio := result.Objective / math.Hypot(dx, dy); ratio < 1-1e-9 || ratio > 1.01 {
			t.Errorf("a shift by (%v, %v) costs %v", dx, dy, result.Objective)
		}
		sum := make([]float64, 2)
		for k, v := range result.Flux {
			sum[k%2] += v
		}
		wantNear(t, "total flux", sum, []float64{dx, dy}, 1e-9)
	})
}

func TestEMDIsSymmetricAndObeysTheTriangleInequality(t *testing.T) {
	forSeeds(t, 5, func(t *testing.T, r *rand.Rand) {
		rows, cols := 5+r.IntN(30), 5+r.IntN(30)
		a, c := noiseMasses(r, rows, cols), disk(rows, cols, 3, 2, 6)
		b := massGrid(rows, cols, func(i, j int) float64 { return (a.At(i, j) + c.At(i, j)) * (9 + r.Float64()) })
		for _, ground := range groundNorms {
			between := func(p, q *mat.Dense) *EMDResult { return provenEMD(t, p, q, ground, 0, nil) }
			there, back := between(a, c), between(c, a)
			if max(there.LowerBound, back.LowerBound) > min(there.Objective, back.Objective)+1e-12 {
				t.Errorf("there costs %v and back %v", there.Objective, back.Objective)
			}
			if detour := between(a, b).Objective + between(b, c).Objective; detour < there.LowerBound-1e-12 {
				t.Errorf("a detour costs %v, less than the direct %v", detour, there.LowerBound)
			}
		}
	})
}

func TestEpsShortensTheDistanceAndTheBoundStaysTrue(t *testing.T) {
	// Between two cells, leaving d behind at each is an imbalance of d√2.
	one, other := mat.NewDense(1, 2, []float64{1, 0}), mat.NewDense(1, 2, []float64{0, 1})
	wantBracket(t, provenEMD(t, one, other, Manhattan, 0.5, nil), 1-0.5/math.Sqrt2, emdTol)

	source, target := disk(23, 37, 9, 9, 7), disk(23, 37, 13, 25, 9)
	for _, ground := range groundNorms {
		last := math.Inf(1)
		for _, share := range []float64{1e-9, 0.01, 0.3, 0.9, 1.01} {
			r := provenEMD(t, source, target, ground, share*euclid.Norm(surplusOf(source, target)), nil)
			if r.Objective >= last || (r.Objective == 0) != (share > 1) {
				t.Errorf("eps at %v of the difference gives %v, after %v", share, r.Objective, last)
			}
			last = r.LowerBound
		}
	}
}

func TestEqualMassesAreAtDistanceZero(t *testing.T) {
	for _, m := range []*mat.Dense{noiseMasses(seeded(1), 20, 30), mat.NewDense(1, 1, []float64{2}), mat.NewDense(3, 3, nil)} {
		for _, ground := range groundNorms {
			if r := must(EMD(t.Context(), m, m, ground, 0, nil)); r.Status != Converged || r.Objective != 0 || r.LowerBound != 0 {
				t.Errorf("got %v in [%v, %v]", r.Status, r.LowerBound, r.Objective)
			}
		}
	}
}

func TestRescalingTheMassesDoesNotChangeTheIterations(t *testing.T) {
	source, target := disk(40, 50, 15, 15, 12), noiseMasses(seeded(2), 40, 50)
	for _, ground := range groundNorms {
		for _, eps := range []float64{0, 0.01} {
			want := provenEMD(t, source, target, ground, eps, nil)
			for _, scale := range []float64{1e-6, 1e6, 1e-60} {
				var a, b mat.Dense
				a.Scale(scale, source)
				b.Scale(scale, target)
				got := provenEMD(t, &a, &b, ground, eps*scale, nil)
				if got.Iterations != want.Iterations || math.Abs(got.Objective/scale/want.Objective-1) > 1e-6 {
					t.Errorf("times %v: %v after %d iterations, want %v after %d", scale, got.Objective/scale, got.Iterations, want.Objective, want.Iterations)
				}
			}
		}
	}
}

func TestEMDIsProvenWheneverItStops(t *testing.T) {
	source, target := disk(45, 70, 15, 15, 12), noiseMasses(seeded(3), 45, 70)
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, ground := range groundNorms {
		for _, plain := range []bool{false, true} {
			r := provenEMD(t, source, target, ground, 0, &Settings{Plain: plain, MaxIter: 7, Tol: -1, History: true})
			for _, record := range r.History {
				if record.Violation > 1e-11 || record.Objective < r.LowerBound || record.Residual <= 0 {
					t.Errorf("iterate %+v", record)
				}
			}
			if r.Status != IterationLimit || len(r.History) != 7 || r.LowerBound <= 0 {
				t.Errorf("got %v after %d records, with the bound %v", r.Status, len(r.History), r.LowerBound)
			}
			if r = provenEMD(t, source, target, ground, 0, &Settings{Plain: plain, Timeout: time.Nanosecond}); r.Status != TimeLimit {
				t.Errorf("got %v, want the time limit", r.Status)
			}
			r, err := EMD(canceled, source, target, ground, 0, &Settings{Plain: plain})
			if checkProof(t, r, source, target, ground, 0); !errors.Is(err, context.Canceled) || r.Status != Canceled {
				t.Errorf("got %v and %v after cancelling", r.Status, err)
			}
		}
	}
}

func TestEMDResumesFromAResult(t *testing.T) {
	source, target := noiseMasses(seeded(4), 50, 41), noiseMasses(seeded(5), 50, 41)
	first := provenEMD(t, source, target, Manhattan, 0, &Settings{Tol: 1e-5})
	again := provenEMD(t, source, target, Manhattan, 0, &Settings{Start: first.Z(), Alpha: first.Alpha})
	if again.Iterations > first.Iterations/4 {
		t.Errorf("%d iterations from a solution that took %d", again.Iterations, first.Iterations)
	}
}

func TestPlainEMDIsThePapersIteration(t *testing.T) {
	const alpha, eps, steps = 1e-3, 1e-10, 20
	source, target := disk(6, 7, 1, 1, 3), noiseMasses(seeded(6), 6, 7)
	set := denseSet(divergenceMatrix(6, 7), surplusOf(source, target), eps)
	z := make([]float64, set.Dim())
	for range steps {
		for k, m := range projection(set, z) {
			z[k] += shrink(2*m-z[k], alpha) - m
		}
	}
	r := provenEMD(t, source, target, Manhattan, eps, &Settings{Plain: true, Alpha: alpha, MaxIter: steps, Tol: -1})
	wantNear(t, "flux", r.Flux, projection(set, z), 1e-9)
}

func TestTheCatsHaveThePapersDistance(t *testing.T) {
	cat := func(name string) *mat.Dense {
		file, err := os.Open("../../../shared/data/grids/cat-" + name + ".png")
		if err != nil {
			t.Skip("the paper's cats are not here")
		}
		defer file.Close()
		img := must(png.Decode(file))
		return massGrid(256, 256, func(i, j int) float64 { return 255 - float64(color.GrayModel.Convert(img.At(j, i)).(color.Gray).Y) })
	}
	standing, crouched := cat("standing"), cat("crouched")
	if r := provenEMD(t, standing, crouched, Manhattan, 0, &Settings{Tol: 5e-6}); r.LowerBound > 56.793965 || r.Objective < 56.793955 {
		t.Errorf("[%v, %v] does not hold 56.79396", r.LowerBound, r.Objective)
	}
	if r := provenEMD(t, standing, crouched, Euclidean, 0, nil); r.LowerBound > 42.8265 || r.Objective < 42.8255 {
		t.Errorf("the Euclidean distance is %v, want 42.826", r.Objective)
	}
	plain := provenEMD(t, standing, crouched, Manhattan, 1e-10, &Settings{Plain: true, Alpha: 1e-4, MaxIter: 10, History: true})
	for _, record := range plain.History {
		if record.Violation > 1e-12 {
			t.Errorf("iterate %d has violation %v", record.Iteration, record.Violation)
		}
	}
}
