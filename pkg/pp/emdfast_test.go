package pp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// field is a random sum of waves, whose amplitudes fall as frequency^-decay.
func field(r *rand.Rand, rows, cols int, decay float64) func(i, j int) float64 {
	const waves = 40
	down, across := mat.NewDense(rows, waves, nil), mat.NewDense(waves, cols, nil)
	for k := range waves {
		frequency := math.Pow(50, r.Float64())
		phase, shift, angle := 7*r.Float64(), 7*r.Float64(), 7*r.Float64()
		for i := range rows {
			down.Set(i, k, math.Pow(frequency, -decay)*math.Cos(phase+3*frequency*math.Sin(angle)*float64(i)/float64(rows)))
		}
		for j := range cols {
			across.Set(k, j, math.Cos(shift+3*frequency*math.Cos(angle)*float64(j)/float64(cols)))
		}
	}
	var sum mat.Dense
	sum.Mul(down, across)
	return sum.At
}

// massKinds are after the classes of the DOTmark benchmark, and some harder.
var massKinds = map[string]func(r *rand.Rand, rows, cols int) *mat.Dense{
	"noise": noiseMasses,
	"field": func(r *rand.Rand, rows, cols int) *mat.Dense {
		f := field(r, rows, cols, 1)
		return massGrid(rows, cols, func(i, j int) float64 { return 1 / (1 + math.Exp(2*f(i, j))) })
	},
	"log field": func(r *rand.Rand, rows, cols int) *mat.Dense {
		f := field(r, rows, cols, 0.3)
		return massGrid(rows, cols, func(i, j int) float64 { return math.Exp(f(i, j)) })
	},
	"speckles": func(r *rand.Rand, rows, cols int) *mat.Dense {
		f := field(r, rows, cols, 0)
		return massGrid(rows, cols, func(i, j int) float64 { return max(0, f(i, j)-4) * r.Float64() })
	},
	"shapes": func(r *rand.Rand, rows, cols int) *mat.Dense {
		f := field(r, rows, cols, 1.5)
		return massGrid(rows, cols, func(i, j int) float64 { return max(0, math.Copysign(1, f(i, j)-f(rows/2, cols/2))) })
	},
	"cauchy": func(r *rand.Rand, rows, cols int) *mat.Dense {
		y, x := r.IntN(rows), r.IntN(cols)
		return massGrid(rows, cols, func(i, j int) float64 { return math.Pow(float64(rows+(i-y)*(i-y)+3*(j-x)*(j-x)), -1.5) })
	},
	"points": func(r *rand.Rand, rows, cols int) *mat.Dense {
		m := mat.NewDense(rows, cols, nil)
		for k := range 4 {
			m.Set(r.IntN(rows), k*(cols/4)+r.IntN(cols/4), 0.25)
		}
		return m
	},
}

func TestFastEMDFollowsProxThenProject(t *testing.T) {
	forSeeds(t, 4, func(t *testing.T, r *rand.Rand) {
		rows, cols := 1+r.IntN(60), []int{64, 96, 144}[r.IntN(3)] // widths that need no margin
		source, target := noiseMasses(r, rows, cols), massKinds["field"](r, rows, cols)
		for _, ground := range groundNorms {
			start := make([]float64, 2*rows*cols)
			eachEdge(rows, cols, func(entry, _, _ int) { start[entry] = 1e-3 * r.NormFloat64() })
			for _, steps := range []int{1, 2, 3, 25} {
				s := Settings{Start: start, Alpha: 1e-3, Relaxation: 0.5 + 1.3*r.Float64(), MaxIter: steps, Tol: -1}
				fast := provenEMD(t, source, target, ground, 0, &s)
				s.Plain = true
				plain := provenEMD(t, source, target, ground, 0, &s)
				if off := floats.Distance(fast.Flux, plain.Flux, 2) / euclid.Norm(plain.Flux); off > 1e-4 {
					t.Errorf("norm %d: iterate %d is off by %v", ground, steps, off)
				}
			}
		}
	})
}

func TestEMDConvergesOnEveryKindAndShapeOfGrid(t *testing.T) {
	for kind, masses := range massKinds {
		for _, size := range [][2]int{{64, 64}, {67, 101}, {3, 200}, {150, 5}} {
			r := seeded(size[0])
			source, target := masses(r, size[0], size[1]), masses(r, size[0], size[1])
			for _, ground := range groundNorms {
				if got := provenEMD(t, source, target, ground, 0, &Settings{MaxIter: 2500}); got.Status != Converged {
					t.Errorf("%s %v, norm %d: [%v, %v] after %d iterations", kind, size, ground, got.LowerBound, got.Objective, got.Iterations)
				}
			}
		}
	}
}

// With one step for both the flux and the potential, these take 2,500.
func TestEuclideanProofsTakeFewIterations(t *testing.T) {
	total := 0
	for _, kind := range []string{"field", "log field", "shapes", "speckles", "cauchy", "points"} {
		r := seeded(2)
		source, target := massKinds[kind](r, 200, 230), massKinds[kind](r, 200, 230)
		total += provenEMD(t, source, target, Euclidean, 0, nil).Iterations
	}
	if total > 1700 {
		t.Errorf("%d iterations in all", total)
	}
}

func TestPointMassesAreTheirManhattanDistanceApart(t *testing.T) {
	for _, move := range [][2]int{{0, 1}, {0, 50}, {37, 0}, {40, 69}} {
		source, target := disk(41, 70, 0, 0, 1), disk(41, 70, float64(move[0]), float64(move[1]), 1)
		wantBracket(t, provenEMD(t, source, target, Manhattan, 0, nil), float64(move[0]+move[1]), emdTol)
	}
}

func TestEMDDoesNotDependOnTheNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	r := seeded(8)
	source, target := massKinds["field"](r, 150, 170), massKinds["shapes"](r, 150, 170)
	for _, ground := range groundNorms {
		runtime.GOMAXPROCS(1)
		want := provenEMD(t, source, target, ground, 0, &Settings{MaxIter: 30})
		runtime.GOMAXPROCS(3)
		got := provenEMD(t, source, target, ground, 0, &Settings{MaxIter: 30, History: true})
		if !slices.Equal(got.Flux, want.Flux) || got.LowerBound != want.LowerBound {
			t.Errorf("norm %d: [%v, %v] on three threads, [%v, %v] on one", ground, got.LowerBound, got.Objective, want.LowerBound, want.Objective)
		}
	}
}

func BenchmarkEMD(b *testing.B) {
	for ground, name := range []string{Manhattan: "l1", Euclidean: "l2"} {
		for _, side := range []int{256, 509, 512, 1024, 2048} {
			for _, kind := range []string{"field", "shapes", "speckles", "noise", "points"} {
				b.Run(fmt.Sprintf("%s/%d/%s", name, side, kind), func(b *testing.B) {
					r := seeded(1)
					source, target := massKinds[kind](r, side, side), massKinds[kind](r, side, side)
					var result *EMDResult
					for b.Loop() {
						result = must(EMD(b.Context(), source, target, GroundNorm(ground), 0, nil))
					}
					b.ReportMetric(float64(result.Iterations), "iterations")
				})
			}
		}
	}
}
