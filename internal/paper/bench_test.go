package paper

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/cli/openblas"
	"github.com/proxproj/proxproj/internal/paper/baseline"
	"github.com/proxproj/proxproj/pkg/pp"
)

// fullNuclear takes a full SVD for every prox, since Solve keeps its partial
// threshold for pp.Nuclear itself.
type fullNuclear struct{ pp.Nuclear }

// BenchmarkThreshold times an iteration of PP on the paper's completion of rank
// 10: the mean over a whole run with the partial threshold, and over the first
// few with a full SVD, whose cost hardly varies.
func BenchmarkThreshold(b *testing.B) {
	in := pose(b.Context(), SMC(false)[0])
	in.objective = func([]float64) float64 { return 0 }
	perIteration := func(b *testing.B) {
		var last pp.Record
		for b.Loop() {
			last = must(in.runPaper(b.Context())).last()
		}
		b.ReportMetric(float64(last.Iteration), "iterations")
		b.ReportMetric(last.Elapsed.Seconds()/float64(last.Iteration), "s/iteration")
	}
	b.Run("partial", perIteration)

	openblas.SetThreads(runtime.GOMAXPROCS(0))
	defer openblas.SetThreads(1)
	in.F, in.maxIter = fullNuclear{in.F.(pp.Nuclear)}, 2
	b.Run("full", perIteration)
}

// BenchmarkAcceleration counts the iterations to the default tolerance at the
// paper's sizes, as the engine's aids are turned on one after another.
func BenchmarkAcceleration(b *testing.B) {
	for _, c := range append([]Case{BasisPursuit(false)}, SMC(false)[:2]...) { // rank 100 would double the time
		name, trials := "bp", uint64(10) // its counts vary widely
		if c.Rank > 0 {
			name, trials = fmt.Sprintf("smc%d", c.Rank), 1
		}
		for i, aid := range []string{"derived-step", "relaxation", "anderson", "balancing"} {
			b.Run(name+"/"+aid, func(b *testing.B) {
				var iterations int
				for b.Loop() {
					iterations = 0
					for seed := range trials {
						in := must(c.pose(b.Context(), c.random(1+seed)))
						settings := []*pp.Settings{{Plain: true}, {Plain: true, Relaxation: 1.5}, {}, nil}[i]
						if aid == "anderson" { // a step that is given stays fixed
							settings.Alpha = derivedStep(b.Context(), in)
						}
						stats, _, err := in.oneCall(b.Context(), settings)
						iterations += must(stats, err).Iterations
					}
				}
				b.ReportMetric(float64(iterations)/float64(trials), "iterations")
			})
		}
	}
}

// derivedStep returns the step with which the one-call solver starts.
func derivedStep(ctx context.Context, in *instance) float64 {
	once := &pp.Settings{MaxIter: 1}
	f, ok := in.F.(pp.Nuclear)
	if !ok {
		return must(pp.Solve(ctx, pp.Problem{Function: in.F, Set: must(in.newSet())}, once)).Alpha
	}
	gaps := slices.Repeat([]float64{math.NaN()}, len(in.Start))
	for k, i := range in.A.(baseline.Entries) {
		gaps[i] = in.B[k]
	}
	return must(pp.SMC(ctx, mat.NewDense(f.Rows, f.Cols, gaps), in.Eps, once)).Alpha
}
