package pp

import (
	"context"
	"slices"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

// firstCheckpoint is the step after which a loose run first renews its answer.
// Each later wait is as long as the run so far.
const firstCheckpoint = 16

// looseIteration is the iteration on a set whose projection is a search. Its steps
// cut each search short, which saves about three quarters of the products, and
// errors that shrink with the updates do not harm convergence. Its answer is
// always a finished projection. Its plain twin finishes every one.
type looseIteration struct {
	*iteration

	set          *productSet
	ctx, limited context.Context // the caller's, and with the Timeout
	tol          float64

	answer     []float64
	current    bool // whether answer is the projection of the latest z
	steps, due int
}

// loosen takes over an iteration that has made its first projection.
func loosen(ctx, limited context.Context, it *iteration, set *productSet, tol float64) *looseIteration {
	it.project = func(dst, z []float64) error { return set.project(limited, dst, z, true) }
	return &looseIteration{
		iteration: it, set: set, ctx: ctx, limited: limited, tol: tol,
		answer: slices.Clone(it.x), current: true, due: firstCheckpoint,
	}
}

func (m *looseIteration) Step() (float64, error) {
	gap, err := m.iteration.Step()
	m.current = false
	if m.steps++; err != nil || gap > m.tol && m.steps < m.due {
		return gap, err
	}
	m.due = max(m.due, 2*m.steps)
	if err := m.finish(m.limited); err != nil {
		return 0, cutShort(err)
	}
	if m.proof != nil {
		gap = max(gap, m.proof.advance(m.answer))
	}
	return max(gap, m.relative(euclid.Distance(m.answer, m.x))), nil
}

// finish renews the answer, unless it fails.
func (m *looseIteration) finish(ctx context.Context) error {
	if err := m.set.project(ctx, m.spare, m.z, false); err != nil {
		return err
	}
	m.answer, m.spare, m.current = m.spare, m.answer, true
	return nil
}

func (m *looseIteration) Measure() Measures {
	if !m.current {
		restore := m.set.search.remember()
		_ = m.finish(m.ctx) // if the context has ended, the last answer stands
		restore()
	}
	return m.measure(m.answer)
}
