package paper

import (
	"math"
	"slices"
	"time"

	"github.com/proxproj/proxproj/internal/cli/trace"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// Outcome is what the trials of one case found.
type Outcome struct {
	Rank    int   `json:"rank,omitempty"`
	Methods []Row `json:"methods"` // PP, its rivals, then PP-default
	Match   Match `json:"same_accuracy"`

	// Series has each method's medians over the trials, iteration by iteration.
	// An objective that was not measured is NaN.
	Series []trace.Series `json:"-"`

	sample run // PP-default in the last trial
}

// Row is one method's result in the paper's measures, as means over the trials.
type Row struct {
	Method     string  `json:"method"`
	Iterations float64 `json:"iterations"`
	Violation  float64 `json:"violation"`
	Objective  float64 `json:"objective"`
	Seconds    float64 `json:"seconds"`

	// CutOff counts the trials that met an iteration limit before the method's
	// stopping rule.
	CutOff int `json:"cut_off"`
}

// Match compares the two forms of PP at one accuracy. Both are feasible
// throughout, so the objective alone says how accurate they are.
type Match struct {
	// Objective is the higher of their final objectives: the best that both reach.
	Objective float64 `json:"objective"`

	// Paper and Default are the iterations at which each first reaches it.
	Paper   float64 `json:"pp_iterations"`
	Default float64 `json:"default_iterations"`
}

// summarize takes the runs of each trial, in the order of instance.methods.
func summarize(rank int, trials [][]run) *Outcome {
	o, n := &Outcome{Rank: rank}, float64(len(trials))
	for j, first := range trials[0] {
		row, runs := Row{Method: first.method}, make([]run, len(trials))
		for i, trial := range trials {
			runs[i] = trial[j]
			last := runs[i].last()
			row.Iterations += float64(last.Iteration)
			row.Violation += last.Violation / n
			row.Objective += last.Objective / n
			row.Seconds += last.Elapsed.Seconds() / n
			if runs[i].cutOff {
				row.CutOff++
			}
		}
		row.Iterations /= n
		o.Methods = append(o.Methods, row)
		o.Series = append(o.Series, trace.Series{Name: row.Method, Records: medians(runs)})
	}
	for _, trial := range trials {
		paper, ours := trial[0], trial[len(trial)-1]
		o.sample = ours
		target := max(paper.last().Objective, ours.last().Objective)
		o.Match.Objective += target / n
		o.Match.Paper += float64(paper.reaches(target))
		o.Match.Default += float64(ours.reaches(target))
	}
	o.Match.Paper /= n
	o.Match.Default /= n
	return o
}

// reaches returns the first iteration whose objective may be at most target,
// which the last one's is. Iterations that were not measured get the benefit of
// the doubt, if the next that was measured is low enough.
func (r run) reaches(target float64) int {
	above := 0
	for _, record := range r.records {
		if record.Objective <= target {
			break
		}
		if !math.IsNaN(record.Objective) {
			above = record.Iteration
		}
	}
	return above + 1
}

// medians follows the runs for as long as half of them last. A run that has
// ended counts with its last record.
func medians(runs []run) []pp.Record {
	values := make([]float64, len(runs))
	over := func(value func(run) float64) float64 {
		for i, r := range runs {
			values[i] = value(r)
		}
		return median(values)
	}
	records := make([]pp.Record, int(over(func(r run) float64 { return float64(len(r.records)) })))
	for k := range records {
		at := func(r run) pp.Record { return r.records[min(k, len(r.records)-1)] }
		records[k] = pp.Record{
			Iteration: k + 1,
			Elapsed:   time.Duration(over(func(r run) float64 { return float64(at(r).Elapsed) })),
			Measures: pp.Measures{
				Objective: over(func(r run) float64 { return at(r).Objective }),
				Violation: over(func(r run) float64 { return at(r).Violation }),
				Residual:  over(func(r run) float64 { return at(r).Residual }),
			},
		}
	}
	return records
}

// median reorders x, and takes the mean of two middle values. It is NaN if any
// value is.
func median(x []float64) float64 {
	if slices.ContainsFunc(x, math.IsNaN) {
		return math.NaN()
	}
	return (raster.Select(x, (len(x)-1)/2) + raster.Median(x)) / 2
}
