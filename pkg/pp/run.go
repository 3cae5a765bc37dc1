package pp

import (
	"context"
	"fmt"
	"math"
	"time"
)

// A Stepper is an iteration that [Run] can drive. [Solve] builds one from a
// prox and a projection; write your own to fuse the two, or to run another
// method under the same rules. A Stepper holds a valid answer from its
// construction on, since a run may stop before the first step.
type Stepper interface {
	// Step does one iteration and returns its gap: a relative measure of how
	// far the run is from done, or +Inf if that is not known yet.
	Step() (gap float64, err error)

	// Measure evaluates the answer that the Stepper would give now. It must
	// not change the course of later steps.
	Measure() Measures
}

// Run is the driver behind every solver in this package. It steps until the
// gap reaches Tol (1e-6 by default), a limit is met or ctx ends. Alpha,
// Relaxation, Start and Plain are the Stepper's business.
//
// If ctx ends, Run returns complete Stats, whose status is [Canceled], together
// with the context's error. After any other error the status is zero.
func Run(ctx context.Context, method Stepper, settings *Settings) (Stats, error) {
	s, err := settings.resolve(defaultTol, 1)
	if err != nil {
		return Stats{}, err
	}
	var stats Stats
	start, gap := time.Now(), math.Inf(1)
	for stats.Status == 0 {
		switch {
		case gap <= s.Tol && s.Tol > 0:
			stats.Status = Converged
		case ctx.Err() != nil:
			stats.Status, err = Canceled, ctx.Err()
		case stats.Iterations == s.MaxIter:
			stats.Status = IterationLimit
		case s.Timeout > 0 && time.Since(start) >= s.Timeout:
			stats.Status = TimeLimit
		default:
			if gap, err = method.Step(); err != nil {
				return Stats{}, err
			}
			stats.Iterations++
			if math.IsNaN(gap) {
				return Stats{}, fmt.Errorf("pp: iteration %d produced NaN", stats.Iterations)
			}
			if s.History {
				stats.History = append(stats.History, Record{method.Measure(), stats.Iterations, time.Since(start)})
			}
			if s.Progress != nil {
				s.Progress(stats.Iterations, gap)
			}
		}
	}
	stats.Measures = method.Measure()
	return stats, err
}

// remaining returns s with the time since start taken off its Timeout, so that
// a solver's set-up counts against the limit.
func (s *Settings) remaining(start time.Time) *Settings {
	r := *s
	if r.Timeout > 0 {
		r.Timeout = max(r.Timeout-time.Since(start), time.Nanosecond)
	}
	return &r
}
