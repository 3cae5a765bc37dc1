package tiling

import (
	"math"

	"github.com/proxproj/proxproj/pkg/pp"
)

// Combine describes separate runs as one in which they step side by side.
// Objectives and times add up; the iterations, violation, residual and status
// are the worst.
func Combine(tiles []pp.Stats) pp.Stats {
	all := pp.Stats{Status: pp.Converged}
	var records int
	for _, t := range tiles {
		all.Measures = add(all.Measures, t.Measures)
		all.Status, all.Iterations = max(all.Status, t.Status), max(all.Iterations, t.Iterations)
		records = max(records, len(t.History))
	}
	for i := range records {
		record := pp.Record{Iteration: i + 1}
		for _, t := range tiles {
			if len(t.History) > 0 {
				latest := t.History[min(i, len(t.History)-1)]
				record.Measures = add(record.Measures, latest.Measures)
				record.Elapsed += latest.Elapsed
			}
		}
		all.History = append(all.History, record)
	}
	return all
}

func add(a, b pp.Measures) pp.Measures {
	return pp.Measures{
		Objective: a.Objective + b.Objective,
		Violation: math.Max(a.Violation, b.Violation),
		Residual:  math.Max(a.Residual, b.Residual),
	}
}
