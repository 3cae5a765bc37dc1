package emd

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

func randomProblem(seed uint64, rows, cols int, euclidean bool) *Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := &Problem{Rows: rows, Cols: cols, Surplus: make([]float64, rows*cols), Euclidean: euclidean}
	for at := range p.Surplus {
		p.Surplus[at] = rng.NormFloat64() + math.Sin(float64(at%cols+2*(at/cols))/20)
	}
	floats.AddConst(-floats.Sum(p.Surplus)/float64(rows*cols), p.Surplus)
	return p
}

// solverAfter returns a solver that has taken some fixed steps from z = 0.
func solverAfter(t *testing.T, p *Problem, loops kernels, steps int) *Solver {
	s := NewSolver(t.Context(), p, Options{Alpha: 2, Relaxation: 1.7, Start: make([]float64, 2*len(p.Surplus))})
	t.Cleanup(s.Close)
	s.level.kernels = loops
	for range steps {
		s.Step()
	}
	s.Recertify()
	return s
}

func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	for _, euclidean := range []bool{false, true} {
		state := func(loops kernels) (z, sums []float64) {
			p := randomProblem(1, 21, 90, euclidean)
			s := solverAfter(t, p, loops, 12)
			z = make([]float64, 2*len(p.Surplus))
			s.Z(z)
			last := s.level.last
			return z, []float64{last.cost, last.energy, last.update, last.correction, s.level.lower}
		}
		wantZ, wantSums := state(kernelSets[simd.None])
		for set, loops := range kernelSets[:simd.Best+1] {
			z, sums := state(loops)
			if off := floats.Distance(z, wantZ, 2) / floats.Norm(wantZ, 2); off > 1e-4 || !floats.EqualApprox(sums, wantSums, 1e-4) {
				t.Errorf("kernels %d, Euclidean %v: z is off by %v; sums are %v, want %v", set, euclidean, off, sums, wantSums)
			}
		}
	}
}

func TestFloat32CertificatesMatchTheFloat64Ones(t *testing.T) {
	for _, euclidean := range []bool{false, true} {
		for set, loops := range kernelSets[:simd.Best+1] {
			p := randomProblem(2, 37, 48, euclidean)
			s := solverAfter(t, p, loops, 15)
			got, want := make([]float64, len(p.Surplus)), make([]float64, len(p.Surplus))
			for at := range want {
				want[at] = float64(s.level.row(s.level.potential, at/p.Cols)[at%p.Cols])
			}
			s.Potential(got)
			bounds := []float64{p.Bound(got), s.level.lower * s.unit}
			if exact := p.Certify(want); !floats.EqualApprox(bounds, []float64{exact, exact}, 1e-5) || !floats.EqualApprox(got, want, 1e-4) {
				t.Errorf("kernels %d, Euclidean %v: the bound and its estimate are %v, want %v", set, euclidean, bounds, exact)
			}
		}
	}
}

func TestRoundingKeepsTheSlopeAndDoesNotLowerTheBound(t *testing.T) {
	for seed := range uint64(20) {
		p := randomProblem(seed, 1+int(seed%7), 13, false)
		potential := randomProblem(seed+100, p.Rows, p.Cols, false).Surplus
		for at, v := range potential {
			potential[at] = math.Round(3*v*quarter) / quarter
		}
		p.envelop(potential)
		rounded := slices.Clone(potential)
		p.round(rounded)
		if before, after := floats.Dot(potential, p.Surplus), floats.Dot(rounded, p.Surplus); p.slope(rounded) != 1 || after < before-1e-9 {
			t.Errorf("seed %d: the slope is %v, and the bound went from %v to %v", seed, p.slope(rounded), before, after)
		}
	}
}

func TestASideRunTightensTheBoundAndLeavesTheMainRunAlone(t *testing.T) {
	const steps = 120
	run := func(sideRuns bool) (z []float64, gap float64, sideSteps int) {
		p := randomProblem(4, 70, 90, true)
		s := NewSolver(t.Context(), p, Options{Relaxation: Relaxation(true), Tol: 1e-3})
		defer s.Close()
		if !sideRuns {
			s.level.earliest = math.MaxInt
		}
		for s.level.steps < steps {
			if s.level.left > 0 {
				sideSteps++
			}
			s.Step()
		}
		z = make([]float64, 2*len(p.Surplus))
		s.Z(z)
		potential := make([]float64, len(p.Surplus))
		s.Potential(potential)
		return z, 1 - p.Bound(potential)/(s.unit*s.level.last.cost), sideSteps
	}
	wantZ, loose, _ := run(false)
	z, tight, sideSteps := run(true)
	if sideSteps == 0 || !slices.Equal(z, wantZ) || tight > loose/2 {
		t.Errorf("%d side steps took the gap from %v to %v, and moved z by %v", sideSteps, loose, tight, floats.Distance(z, wantZ, 2))
	}
}

func TestAEuclideanCertificateOutlastsLaterSideRuns(t *testing.T) {
	p := randomProblem(5, 40, 64, true)
	s := NewSolver(t.Context(), p, Options{Relaxation: Relaxation(true), Tol: 1e-3})
	defer s.Close()
	potential := make([]float64, len(p.Surplus))
	var best float64
	var sideRuns int
	for step := range 200 {
		if s.Step(); s.level.left > 0 && s.level.left == s.level.length {
			sideRuns++
		}
		s.Potential(potential)
		bound := p.Bound(potential)
		if bound < best*(1-1e-6) {
			t.Fatalf("step %d takes the bound from %v to %v", step, best, bound)
		}
		best = bound
	}
	if sideRuns < 2 || best == 0 {
		t.Errorf("%d side runs prove %v", sideRuns, best)
	}
}

func TestRefiningKeepsALinearFluxLinear(t *testing.T) {
	zeros := func(n int) []float32 { return make([]float32, n) }
	crew := par.NewCrew(1, 0)
	defer crew.Close()
	fine := newLevel(spec{rows: 32, cols: 32}, crew, zeros)
	coarse := fine.coarsen(zeros)
	// The flux over a unit of length is y rightwards and x downwards, in fine cells.
	for i := range 16 {
		for j := range 16 {
			coarse.row(coarse.x, i)[j], coarse.row(coarse.y, i)[j] = 2*float32(2*i+1), 2*float32(2*j+1)
		}
	}
	fine.refine(coarse)
	for i := 2; i < 30; i++ {
		for j := 2; j < 30; j++ {
			if x, y := fine.row(fine.x, i)[j], fine.row(fine.y, i)[j]; x != float32(i)+0.5 || y != float32(j)+0.5 {
				t.Fatalf("the flux of cell (%d, %d) is (%v, %v)", i, j, x, y)
			}
		}
	}
}

func TestAStepDoesNotAllocate(t *testing.T) {
	for _, euclidean := range []bool{false, true} {
		s := solverAfter(t, randomProblem(3, 100, 100, euclidean), kernelSets[simd.Best], 1)
		if n := testing.AllocsPerRun(5, func() { s.Step(); s.Recertify() }); n > 0 {
			t.Errorf("Euclidean %v: %v allocations", euclidean, n)
		}
	}
}

func BenchmarkStep(b *testing.B) {
	for _, side := range []int{64, 128, 256, 512, 2048} {
		b.Run(strconv.Itoa(side), func(b *testing.B) {
			s := NewSolver(b.Context(), randomProblem(1, side, side, false), Options{Relaxation: Relaxation(false)})
			defer s.Close()
			for b.Loop() {
				s.Step()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*side*side), "ns/cell")
		})
	}
}
