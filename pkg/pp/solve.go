package pp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// Solve minimises p.Function over p.Set by Proximal Projection:
//
//	x ← project(z)
//	z ← z + prox(2x - z) - x
//
// and returns x, which is feasible whenever the run stops. Unless
// Settings.Plain is set, the update is relaxed and extrapolated by safeguarded
// Anderson acceleration, and a step that was not given adapts.
//
// The gap is |prox(2x - z) - x| relative to |x|, or to the step times the slope
// of f if that is less. For an [L1] without weights that gets a [Certificate], it
// is the larger of the certified gap and that update relative to |x|.
// Tol defaults to 1e-6.
//
// If ctx ends, Solve returns the result so far together with the context's
// error. There is no result if even the first projection was cut short.
func Solve(ctx context.Context, p Problem, settings *Settings) (*Result, error) {
	if p.Set == nil {
		return nil, errors.New("pp: the Set is nil")
	}
	if p.Set.Dim() <= 0 {
		return nil, fmt.Errorf("pp: the Set has dimension %d", p.Set.Dim())
	}
	return solve(ctx, p, settings, make([]float64, p.Set.Dim()), 0)
}

const (
	// defaultRelaxation lengthens each update. Values near 2 oscillate.
	defaultRelaxation = 1.5
	// proxAccuracy is the error allowed to an inexact prox, as a share of the
	// last update. Errors that shrink with the updates do not harm convergence.
	proxAccuracy = 0.01
	// proxSlack is the norm of what Result.Prox leaves out, in last updates.
	// Entries that are on their way to zero are about as large as the update.
	// maxSlack caps that as a share of |x|, for a run that stops early.
	proxSlack, maxSlack = 3, 0.01
)

// solve runs PP from z with the step alpha, unless the settings give others.
// An alpha of zero is derived from the problem.
func solve(ctx context.Context, p Problem, settings *Settings, z []float64, alpha float64) (*Result, error) {
	began := time.Now()
	s, err := settings.resolve(ctx, defaultTol, defaultRelaxation)
	if err != nil {
		return nil, err
	}
	n := len(z)
	if err := checkFunction(p.Function, n); err != nil {
		return nil, err
	}
	if s.Start != nil && len(s.Start) != n {
		return nil, fmt.Errorf("pp: Start has %d entries but x has %d", len(s.Start), n)
	}
	limited, cancel := s.limit(ctx, began)
	defer cancel()
	it := newIteration(limited, p, &s, z)
	const first = "the projection of the start"
	if err := cmp.Or(it.err, checkFinite(first, it.x), checkSize(first, it.scale)); err != nil {
		return nil, err
	}
	it.proof = newProof(p)
	if it.alpha = cmp.Or(it.alpha, alpha); it.alpha == 0 {
		it.alpha = firstStep(p.Function, it.x)
	}
	var method Stepper = it
	answer := &it.x
	if set, ok := p.Set.(*productSet); ok && set.search != nil && !s.Plain {
		loose := loosen(ctx, limited, it, set, s.Tol)
		method, answer = loose, &loose.answer
	}
	stats, err := Run(ctx, method, s.remaining(began))
	if stats.Status == 0 {
		return nil, err
	}
	return it.result(*answer, stats), err
}

// iteration is the paper's Algorithms 1 and 2, which differ only in the
// projection. Between steps, x is the projection of z.
type iteration struct {
	Problem

	project           func(dst, z []float64) error
	prox              inexactProx
	alpha, relaxation float64
	z, x              []float64
	spare, update     []float64
	anderson          *anderson // nil in a plain run
	balance           *balance  // nil if the step is fixed
	proof             *proof    // nil if there is no certificate

	scale      float64 // the first |x| that was not zero
	slope      float64 // the longest subgradient of f met so far
	lastUpdate float64 // |prox(2x - z) - x|
	moved      float64 // the distance between the last two x
	err        error   // of the first projection
}

// newIteration starts from z, or from s.Start if there is one. If s gives no
// step, the caller must set it.
func newIteration(ctx context.Context, p Problem, s *Settings, z []float64) *iteration {
	n := len(z)
	it := &iteration{
		Problem: p, project: projectionOf(ctx, p.Set), prox: sequenceOf(p.Function), alpha: s.Alpha, relaxation: s.Relaxation,
		z: z, x: make([]float64, n), spare: make([]float64, n), update: make([]float64, n),
	}
	copy(z, s.Start)
	it.err = it.project(it.x, z)
	it.scale = euclid.Norm(it.x)
	// A given start may be the solution already, so its first prox is exact.
	if s.Start == nil {
		it.lastUpdate = proxAccuracy * it.scale
	}
	if !s.Plain {
		it.anderson = newAnderson(n)
		if s.Alpha == 0 {
			it.balance = newBalance(n)
		}
	}
	return it
}

func (it *iteration) Step() (float64, error) {
	// update = prox(2x - z) - x
	it.prox(it.update, it.reflection(), it.alpha, proxAccuracy*it.lastUpdate, 0)
	it.slope = max(it.slope, euclid.Distance(it.spare, it.update)/it.alpha)
	floats.Sub(it.update, it.x)
	it.lastUpdate = euclid.Norm(it.update)
	gap := it.gap()

	// z = z + update
	if it.anderson == nil {
		floats.AddScaled(it.z, it.relaxation, it.update)
	} else {
		it.anderson.advance(it.z, it.update, it.lastUpdate, it.relaxation)
	}

	// x = project(z)
	if err := it.project(it.spare, it.z); err != nil {
		return 0, cutShort(err)
	}
	it.x, it.spare = it.spare, it.x
	it.moved = euclid.Distance(it.x, it.spare)
	if it.proof != nil {
		gap = max(gap, it.proof.advance(it.x))
	}

	if it.balance != nil {
		if alpha := it.balance.adapt(it.z, it.x, it.alpha, it.leastStep()); alpha != it.alpha {
			it.alpha = alpha
			it.anderson.forget()
		}
	}
	return gap, nil
}

// reflection returns 2x - z, in the spare vector.
func (it *iteration) reflection() []float64 {
	for i, x := range it.x {
		it.spare[i] = 2*x - it.z[i]
	}
	return it.spare
}

// gap compares the update with x and, so that a short step does not pass for
// convergence, with the most that the prox could have moved it. A run that waits
// for its certificate needs no such guard.
func (it *iteration) gap() float64 {
	gap := it.relative(it.lastUpdate)
	if it.slope > 0 && (it.proof == nil || !it.proof.stops) {
		gap = max(gap, it.lastUpdate/(it.alpha*it.slope))
	}
	return gap
}

// relative compares a distance with x.
func (it *iteration) relative(distance float64) float64 {
	size := euclid.Norm(it.x)
	if it.scale == 0 {
		it.scale = size
	}
	const vanished = 1e-3 // a solution at the origin has no size of its own
	return euclid.Relative(distance, max(size, vanished*it.scale))
}

func (it *iteration) Measure() Measures { return it.measure(it.x) }

func (it *iteration) measure(x []float64) Measures {
	return Measures{it.Function.Value(x), it.Set.Violation(x), euclid.Relative(it.moved, it.scale)}
}

// result ends the run with one more prox.
func (it *iteration) result(x []float64, stats Stats) *Result {
	r := &Result{Stats: stats, X: x, Prox: it.update, Z: it.z, Alpha: it.alpha}
	slack := min(proxSlack*it.lastUpdate, maxSlack*euclid.Norm(x))
	r.Rank = it.prox(r.Prox, it.reflection(), it.alpha, proxAccuracy*it.lastUpdate, slack)
	r.ProxViolation, r.Support = it.Set.Violation(r.Prox), appendSupport(nil, it.Function, r.Prox, 0)
	if it.proof != nil {
		r.Certificate = it.proof.certificate(stats.Objective)
	}
	return r
}
