package paper

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/pkg/pp"
)

// run is one method on one problem, in the paper's measures.
type run struct {
	method  string
	records []pp.Record // the last is the result, and has the whole time
	cutOff  bool        // whether a limit came before the stopping rule

	stats pp.Stats // of PP-default only, in the engine's own measures
	eps   float64
}

func (r run) last() pp.Record { return r.records[len(r.records)-1] }

type method struct {
	name string
	run  func(context.Context) (run, error)
}

// methods lists PP first and PP-default last.
func (in *instance) methods() []method {
	methods := []method{{paperPP, in.runPaper}}
	for _, r := range in.rivals {
		methods = append(methods, method{r.name, func(ctx context.Context) (run, error) { return in.runRival(ctx, r) }})
	}
	return append(methods, method{defaultPP, in.runDefault})
}

// runPaper runs the engine's plain iteration, and watches it through its set.
func (in *instance) runPaper(ctx context.Context) (run, error) {
	return in.observe(ctx, func(ctx context.Context, s *pp.Settings, show func([]float64)) (pp.Stats, error) {
		set, err := in.newSet()
		if err != nil {
			return pp.Stats{}, err
		}
		s.Plain, s.Alpha, s.Start = true, in.alpha, in.Start
		result, err := pp.Solve(ctx, pp.Problem{Function: in.F, Set: shownSet{set, show}}, s)
		if result == nil {
			return pp.Stats{}, err
		}
		return result.Stats, err
	})
}

// shownSet shows each projection. PP makes one at the start and one a step.
type shownSet struct {
	pp.Set

	show func(x []float64)
}

func (s shownSet) Project(dst, z []float64) {
	s.Set.Project(dst, z)
	s.show(dst)
}

func (in *instance) runRival(ctx context.Context, r rival) (run, error) {
	return in.observe(ctx, func(ctx context.Context, s *pp.Settings, show func([]float64)) (pp.Stats, error) {
		m, err := r.start()
		if err != nil {
			return pp.Stats{}, err
		}
		show(m.X())
		s.Progress = func(int, float64) { show(m.X()) }
		return pp.Run(ctx, m, s)
	})
}

// A shownSolver shows its first x, and its x after every step.
type shownSolver func(ctx context.Context, s *pp.Settings, show func(x []float64)) (pp.Stats, error)

// observe measures a solver's iterates, with the clock stopped, and ends its
// run by the paper's rule.
func (in *instance) observe(ctx context.Context, solve shownSolver) (run, error) {
	solving, stop := context.WithCancel(ctx)
	defer stop()
	o := &observer{instance: in, r: make([]float64, len(in.B))}
	runtime.GC() // so that the last run's garbage is neither timed nor resident
	o.resumed = time.Now()
	stats, err := solve(solving, &pp.Settings{Tol: -1, MaxIter: in.maxIter}, func(x []float64) {
		if o.show(x) {
			stop()
		}
	})
	if stats.Status == 0 {
		return run{}, err
	}
	if err := ctx.Err(); err != nil {
		return run{}, err
	}
	o.records[len(o.records)-1].Objective = stats.Objective
	return run{records: o.records, cutOff: in.tol > 0 && stats.Status == pp.IterationLimit}, nil
}

// objectiveGrowth spaces the measurements of a costly objective.
const objectiveGrowth = 1.15

type observer struct {
	*instance

	records     []pp.Record
	previous, r []float64
	due         int // the next iteration whose objective is measured
	resumed     time.Time
	elapsed     time.Duration
}

// show records an iterate, and reports whether it meets the stopping rule.
func (o *observer) show(x []float64) bool {
	o.elapsed += time.Since(o.resumed)
	defer func() { o.resumed = time.Now() }()
	if o.previous == nil {
		o.previous = slices.Clone(x)
		return false
	}
	record := pp.Record{Iteration: len(o.records) + 1, Elapsed: o.elapsed, Measures: pp.Measures{
		Objective: math.NaN(),
		Violation: o.violation(o.Misfit(o.r, x)),
		Residual:  euclid.Distance(x, o.previous) / o.scale,
	}}
	if !o.costly || record.Iteration >= o.due {
		record.Objective = o.objective(x)
		o.due = int(math.Ceil(objectiveGrowth * float64(record.Iteration)))
	}
	copy(o.previous, x)
	o.records = append(o.records, record)
	return o.tol > 0 && record.Residual <= o.tol
}

// violation is the paper's measure, given |Ax - b|.
func (in *instance) violation(misfit float64) float64 {
	if in.overEps {
		return max(0, misfit-in.Eps) / in.Eps
	}
	return misfit
}

// runDefault calls the engine's solver twice: with nil settings for its time,
// and again for the history of the same iterates.
func (in *instance) runDefault(ctx context.Context) (run, error) {
	runtime.GC()
	began := time.Now()
	timed, unit, err := in.oneCall(ctx, nil)
	if err != nil {
		return run{}, err
	}
	elapsed := time.Since(began)
	traced, _, err := in.oneCall(ctx, &pp.Settings{History: true})
	if err != nil {
		return run{}, err
	}
	records, size := traced.History, euclid.Norm(in.B)
	for i := range records {
		r := &records[i]
		r.Violation = in.violation(in.Eps + r.Violation*size)
		r.Residual *= unit / in.scale
		// The history's own clock counts the measuring.
		r.Elapsed = elapsed * time.Duration(i+1) / time.Duration(len(records))
	}
	return run{records: records, cutOff: timed.Status != pp.Converged, stats: timed, eps: in.Eps}, nil
}
