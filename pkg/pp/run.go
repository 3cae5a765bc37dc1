package pp

import (
	"context"
	"errors"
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
	s, err := settings.resolve(ctx, defaultTol, 1)
	if err != nil {
		return Stats{}, err
	}
	if method == nil {
		return Stats{}, errors.New("pp: the Stepper is nil")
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
			if gap, err = method.Step(); errors.Is(err, errCutShort) {
				if stats.Status, err = TimeLimit, ctx.Err(); err != nil {
					stats.Status = Canceled
				}
				break
			} else if err != nil {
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

// limit returns a context that also ends at the Timeout, for long work outside
// the driver's loop.
func (s *Settings) limit(ctx context.Context, start time.Time) (context.Context, context.CancelFunc) {
	if s.Timeout == 0 {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, start.Add(s.Timeout))
}

// interrupted is the error of a set-up that its context ended.
func interrupted(ctx context.Context) error {
	return fmt.Errorf("pp: stopped before a feasible point was found: %w", ctx.Err())
}

// errCutShort tells [Run] that a limit ended a step, which left the answer as it was.
var errCutShort = errors.New("pp: the step was cut short")

// cutShort returns errCutShort for a context's error, and any other as it is.
func cutShort(err error) error {
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return errCutShort
	}
	return err
}
