package inpaint

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/inpaint/tabular"
)

const (
	// exactError, in standard deviations, is a recovery that needs no rival.
	exactError = 1e-4

	// A Table model replaces another with this share: they differ little, and a
	// smaller ridge converges more slowly.
	narrowWin = 0.995
	// But a ridge below exactRidge wins a tie at an error below nearlyExact. What
	// is left then is mostly rows that the trial made too sparse to recover.
	exactRidge, nearlyExact = 1e-3, 0.05
)

// ridges are the Table models' noise, from all of the variance to none.
var ridges = []float64{100, 3, 1, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-5, 1e-9}

// usualRidge is where the search starts, and what serves without a trial.
const usualRidge = 0.03

// candidates returns the methods that may suit a matrix, the safest first.
func (t *task) candidates(in *matrix, surface bool) []Method {
	switch {
	case t.Method != "":
		return []Method{t.Method}
	case t.env.Given("quality"):
		return []Method{Patch}
	case in.Rows == 1:
		return []Method{Global}
	case !surface && (t.Noise > 0 || t.env.Eps > 0):
		return []Method{Global, Table} // one bound for all columns suggests one unit
	case !surface:
		return []Method{Table, Global}
	case in.HasNames():
		return []Method{Smooth, Patch, Global, Table}
	}
	return []Method{Smooth, Patch, Global}
}

// choose picks the recipe for a matrix whose gaps are NaN, by a trial that takes
// at most half of any time limit. The estimate is nil if there could be none.
func (t *task) choose(ctx context.Context, in *matrix) (outcome, *Estimate, error) {
	m := mat.NewDense(in.Rows, in.Cols, in.Data)
	surface := t.Method != Table && (t.Method == Patch || t.Method == Smooth || in.raster != nil || in.Rows == 1 || isSurface(m))
	methods := t.candidates(in, surface)
	if err := t.checkMemory(methods[0], in.info()); err != nil {
		return outcome{}, nil, err
	}
	methods = slices.DeleteFunc(methods, func(method Method) bool { return t.checkMemory(method, in.info()) != nil })
	best := outcome{recipe: recipe{methods[0], tabular.Model{Ridge: usualRidge}}, error: math.Inf(1)}
	if known := tabular.Describe(in.Data, 1)[0].Known; known == 0 || known == len(in.Data) {
		best.method = cmp.Or(t.Method, Global) // there is at most noise to remove
		return best, nil, t.checkMemory(best.method, in.info())
	}
	tr := t.newTrial(m, surface)
	if tr.folds == nil {
		if t.Method == "" && !surface && !in.HasNames() && !hasFillableGap(m) {
			best.method = Global // which interpolates whole columns
		}
		return best, nil, nil
	}
	if t.settings.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, t.settings.Timeout/2)
		defer cancel()
	}

	// The paper's method goes first on a table, to spare a low rank the search.
	baseline, global := tr.baseline(), outcome{error: math.Inf(1)}
	if !surface && len(methods) > 1 {
		if global = tr.tryGlobal(ctx, baseline); global.error < exactError && baseline > exactError {
			best, methods = global, nil
		}
	}
	for _, method := range methods {
		o := global
		switch {
		case method == Table:
			o = tr.tune(ctx)
		case surface || t.Method != "":
			o = tr.try(ctx, recipe{method: method}, tr.clearWin()*best.error)
		}
		if o.error < tr.clearWin()*best.error {
			best = o
		}
	}
	if math.IsInf(best.error, 1) {
		return best, nil, nil
	}
	return best, newEstimate(in, tr, best, baseline), nil
}

// hasFillableGap reports whether a column has both gaps and known entries.
func hasFillableGap(m *mat.Dense) bool {
	raw := m.RawMatrix()
	return slices.ContainsFunc(tabular.Describe(raw.Data, raw.Cols), func(c tabular.Column) bool { return c.Known > 0 && c.Known < raw.Rows })
}

// tryGlobal scores the paper's method on a table. Unless that has a low rank, the
// later iterations each decompose all of it. So a large one gets those only if the
// first few have nearly recovered it.
func (tr *trial) tryGlobal(ctx context.Context, bound float64) outcome {
	const largeSide, firstIterations = 300, 20
	if rows, cols := tr.sample.Dims(); min(rows, cols) > largeSide {
		brief := *tr
		brief.task.settings.MaxIter = firstIterations
		if o := brief.try(ctx, recipe{method: Global}, bound); o.error < exactError || o.error > nearlyExact {
			return o
		}
	}
	return tr.try(ctx, recipe{method: Global}, bound)
}

// tune returns the best Table model: it goes downhill among the ridges, and then
// among the pulls.
func (tr *trial) tune(ctx context.Context) outcome {
	best := outcome{error: math.Inf(1)}
	improves := func(model tabular.Model) bool {
		bound := narrowWin * best.error
		if model.Ridge < min(best.model.Ridge, exactRidge) && best.error < nearlyExact {
			bound = best.error / narrowWin
		}
		o := tr.try(ctx, recipe{Table, model}, bound)
		if o.error >= bound {
			return false
		}
		best = o
		return true
	}
	walk := func(step int) (moved bool) {
		for i := slices.Index(ridges, best.model.Ridge) + step; i >= 0 && i < len(ridges) && improves(tabular.Model{Ridge: ridges[i], Pull: best.model.Pull}); i += step {
			moved = true
		}
		return moved
	}
	if !improves(tabular.Model{Ridge: usualRidge}) {
		return best
	}
	if !walk(1) {
		walk(-1)
	}
	if rows, cols := tr.sample.Dims(); rows >= cols && best.error > exactError {
		for _, pull := range []float64{0.5, 1} {
			improves(tabular.Model{Ridge: best.model.Ridge, Pull: pull})
		}
	}
	if best.model.Pull > 0 { // what the neighbours leave is more like noise
		walk(-1)
	}
	return best
}
