// Package paper poses the paper's four problems, runs PP as the paper sets
// it, its rivals and PP at the engine's defaults on each, and tabulates the
// paper's measures.
package paper

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/proxproj/proxproj/internal/paper/baseline"
	"github.com/proxproj/proxproj/pkg/pp"
)

// The two forms of PP that every experiment runs.
const (
	paperPP   = "PP"
	defaultPP = "PP-default"
)

// A Case is one kind of problem, which gets one plot and a row for each method.
type Case struct {
	Rank int // of the planted matrix, or zero if there is none

	input string // describes the data
	bytes int64  // about the most memory that a trial takes
	pose  func(context.Context, *rand.Rand) (*instance, error)
}

// instance is one trial's problem, with the paper's settings for it.
type instance struct {
	baseline.Problem
	rules

	alpha  float64                // the paper's step for PP
	newSet func() (pp.Set, error) // called within the time of a method that projects
	rivals []rival

	// oneCall is the engine's solver for the problem. It also returns what its
	// Residual is relative to.
	oneCall func(context.Context, *pp.Settings) (stats pp.Stats, unit float64, err error)
}

type rival struct {
	name  string
	start func() (baseline.Method, error)
}

// rules say how the paper measures and stops the runs of one problem.
type rules struct {
	// overEps makes the violation max(0, |Ax - b| - eps) / eps, not |Ax - b|.
	overEps bool

	// scale divides |x⁺ - x| to give the residual.
	scale float64

	// A run ends after maxIter iterations, or when its residual falls to a tol
	// that is not zero.
	maxIter int
	tol     float64

	// objective stands in for F.Value during a run. If it is costly, it is
	// measured at fewer iterations as the run grows.
	objective func(x []float64) float64
	costly    bool
}

// Options steer [Case.Run].
type Options struct {
	// Trials is at least 1. Trial i, from 0, draws its problem from Seed + i.
	Trials int
	Seed   uint64

	// MaxIter, if not zero, replaces the paper's limit. PP-default ignores it.
	MaxIter int

	// Progress, if not nil, hears of each run as it starts.
	Progress func(label string, done, total int)
}

// Run runs every method on every trial's problem, one at a time.
func (c Case) Run(ctx context.Context, o Options) (*Outcome, error) {
	var trials [][]run
	for i := range o.Trials {
		in, err := c.pose(ctx, c.random(o.Seed+uint64(i)))
		if err != nil {
			return nil, err
		}
		if o.MaxIter > 0 {
			in.maxIter = o.MaxIter
		}
		methods := in.methods()
		runs := make([]run, len(methods))
		for j, m := range methods {
			if o.Progress != nil {
				o.Progress(c.label(), i*len(methods)+j, o.Trials*len(methods))
			}
			if runs[j], err = m.run(ctx); err != nil {
				return nil, fmt.Errorf("%s: %w", m.name, err)
			}
			runs[j].method = m.name
		}
		trials = append(trials, runs)
	}
	return summarize(c.Rank, trials), nil
}

func (c Case) label() string {
	if c.Rank == 0 {
		return "running"
	}
	return fmt.Sprintf("rank %d", c.Rank)
}

func (c Case) random(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, uint64(c.Rank))) }
