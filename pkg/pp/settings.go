package pp

import (
	"context"
	"fmt"
	"math"
	"time"
)

// Settings steer a run. The zero value works, and so does a nil *Settings.
type Settings struct {
	// Tol ends the run when the method's gap is no larger. Each solver says
	// what its gap measures; all are relative to the data's scale. Zero means
	// the solver's default, and a negative Tol never ends a run.
	Tol float64

	// MaxIter limits the number of iterations. Zero means 10,000.
	MaxIter int

	// Timeout limits the running time, set-up included. If it passes before any
	// feasible point is known, the error wraps [context.DeadlineExceeded].
	// Zero means no limit.
	Timeout time.Duration

	// Alpha is the step of the prox, and stays fixed if given. Zero means that
	// the step is derived from the data and may adapt during the run.
	Alpha float64

	// Relaxation, between 0 and 2, scales each update of z. The paper uses 1.
	// Zero means the solver's default.
	Relaxation float64

	// Start is the first z: a guess at the solution or, with its Alpha, the Z
	// of an earlier [Result]. It is not modified. Nil means the solver's own
	// start.
	Start []float64

	// Plain asks for the iteration as the paper prints it: the paper's start,
	// a fixed step, no acceleration, and a Relaxation that defaults to 1.
	Plain bool

	// History asks for a [Record] of every iteration. Measuring an iterate can
	// cost more than computing it.
	History bool

	// Progress, if not nil, is called after every iteration, on the calling
	// goroutine, with the iteration's number and its gap.
	Progress func(iteration int, gap float64)
}

const (
	defaultTol     = 1e-6
	defaultMaxIter = 10_000
)

// resolve checks ctx and s, and returns a copy of s whose zero Tol and
// Relaxation are replaced with a solver's defaults.
func (s *Settings) resolve(ctx context.Context, tol, relaxation float64) (Settings, error) {
	var r Settings
	if s != nil {
		r = *s
	}
	switch {
	case ctx == nil:
		return r, errNilContext
	case math.IsNaN(r.Tol):
		return r, fmt.Errorf("pp: Tol is %v", r.Tol)
	case r.MaxIter < 0:
		return r, fmt.Errorf("pp: MaxIter is %d; it cannot be negative", r.MaxIter)
	case r.Timeout < 0:
		return r, fmt.Errorf("pp: Timeout is %v; it cannot be negative", r.Timeout)
	case !(r.Relaxation >= 0 && r.Relaxation < 2):
		return r, fmt.Errorf("pp: Relaxation is %v; it must lie between 0 and 2", r.Relaxation)
	}
	if err := checkNonNegative("Alpha", r.Alpha); err != nil {
		return r, err
	}
	if err := checkFinite("Start", r.Start); err != nil {
		return r, err
	}
	if r.Tol == 0 {
		r.Tol = tol
	}
	if r.MaxIter == 0 {
		r.MaxIter = defaultMaxIter
	}
	if r.Relaxation == 0 {
		r.Relaxation = relaxation
		if r.Plain {
			r.Relaxation = 1
		}
	}
	return r, nil
}
