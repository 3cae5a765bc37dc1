package pp

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

// halving takes a second to halve its gap.
type halving struct{ gap float64 }

func (h *halving) Step() (float64, error) {
	time.Sleep(time.Second)
	h.gap /= 2
	return h.gap, nil
}

func (h *halving) Measure() Measures { return Measures{Objective: h.gap} }

func TestTheDriverSaysWhyItStopped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, c := range []struct {
			settings   Settings
			status     Status
			iterations int
		}{
			{Settings{}, Converged, 20}, // 2^-20 < 1e-6 < 2^-19
			{Settings{Tol: 0.25, MaxIter: 2}, Converged, 2},
			{Settings{Tol: -1, MaxIter: 40}, IterationLimit, 40},
			{Settings{Timeout: 2500 * time.Millisecond}, TimeLimit, 3},
		} {
			c.settings.History = true
			got := must(Run(t.Context(), &halving{1}, &c.settings))
			want := Record{Measures{Objective: 1 / float64(int(1)<<c.iterations)}, c.iterations, time.Duration(c.iterations) * time.Second}
			if got.Status != c.status || got.Iterations != c.iterations || got.Measures != want.Measures ||
				len(got.History) != c.iterations || got.History[c.iterations-1] != want {
				t.Errorf("%+v: got %+v", c.settings, got)
			}
		}
	})
}

func TestACanceledRunReturnsAFeasibleResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := seeded(0)
	got, err := BasisPursuit(ctx, gaussianMatrix(r, 5, 12), gaussian(r, 5), 0, &Settings{
		Progress: func(iteration int, _ float64) {
			if iteration == 3 {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || got.Status != Canceled || got.Iterations != 3 || got.Violation > 1e-14 {
		t.Errorf("got %+v and %v", got, err)
	}
}
