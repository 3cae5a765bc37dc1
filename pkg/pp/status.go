package pp

import (
	"fmt"
	"time"
)

// Status says why a run stopped. The result is feasible whatever the status.
type Status int

// The reasons for which a run stops.
const (
	Converged      Status = iota + 1 // the gap reached Settings.Tol
	IterationLimit                   // Settings.MaxIter was reached
	TimeLimit                        // Settings.Timeout passed
	Canceled                         // the context ended
)

// String returns "converged", "max-iter", "timeout" or "canceled".
func (s Status) String() string {
	switch s {
	case Converged:
		return "converged"
	case IterationLimit:
		return "max-iter"
	case TimeLimit:
		return "timeout"
	case Canceled:
		return "canceled"
	}
	return fmt.Sprintf("Status(%d)", int(s))
}

// Measures are the paper's three measures of an iterate x.
type Measures struct {
	Objective float64 // f(x)
	Violation float64 // max(0, |Ax - b| - eps) / |b|
	Residual  float64 // the size of the last update, relative to the data
}

// Record is one iteration of a run's history.
type Record struct {
	Measures

	Iteration int           // counted from 1
	Elapsed   time.Duration // since the first iteration began
}

// Stats describe a finished run. The Measures are those of the result.
type Stats struct {
	Measures

	Status     Status
	Iterations int
	History    []Record // nil unless Settings.History was set
}
