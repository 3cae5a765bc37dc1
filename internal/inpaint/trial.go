package inpaint

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/inpaint/tabular"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// trialIterations are enough for a method that suits the data.
const trialIterations = 150

// A trial scores ways to fill a matrix, by hiding known entries of a sample of it
// in gaps like the real ones, and filling those.
type trial struct {
	task     task
	surface  bool
	sample   *mat.Dense
	gapWidth int       // of a typical gap in the sample
	noise    float64   // the bound on the known entries, as a root mean square
	folds    [][]int   // the entries that each fold hides
	units    []float64 // of each column's error: its standard deviation, or a surface's
}

// An outcome is how a recipe did in a trial.
type outcome struct {
	recipe

	error  float64   // the root mean square, in units; +Inf if it was not tried to the end
	errors []float64 // that of each column, in its own unit; NaN if none of it was hidden
}

func (t *task) newTrial(m *mat.Dense, surface bool) *trial {
	tr, rng := &trial{task: *t, surface: surface, gapWidth: 1}, rand.New(rand.NewPCG(1, 1))
	tr.task.settings, tr.task.prefix = pp.Settings{MaxIter: trialIterations}, t.prefix+"trial: "
	all := tabular.Describe(m.RawMatrix().Data, 1)[0]
	tr.noise = cmp.Or(t.Noise, t.env.Eps/math.Sqrt(float64(all.Known)))
	if surface {
		tr.sample, tr.gapWidth = sampleOfSurface(m)
		tr.folds = hideInSurface(tr.sample, tr.gapWidth, rng)
		tr.units = slices.Repeat([]float64{all.Unit()}, tr.sample.RawMatrix().Cols)
		return tr
	}
	tr.sample = sampleOfRows(m, rng)
	tr.folds = hideInRows(tr.sample, m, rng)
	for _, c := range tabular.Describe(m.RawMatrix().Data, m.RawMatrix().Cols) {
		tr.units = append(tr.units, c.Unit())
	}
	return tr
}

func (tr *trial) hidden() (n int) {
	for _, fold := range tr.folds {
		n += len(fold)
	}
	return n
}

// clearWin returns the share of a method's error that another must get below to
// replace it: three standard errors less, with each gap as one observation.
func (tr *trial) clearWin() float64 {
	const least = 0.8 // so that a method can win on a few holes too
	return max(1-3*float64(tr.gapWidth)/math.Sqrt(2*float64(tr.hidden())), least)
}

// try scores a recipe, and gives up once its error must exceed the bound. One
// that fails, as by overflow or for lack of time, just loses.
func (tr *trial) try(ctx context.Context, how recipe, bound float64) outcome {
	o := tr.score(bound, func(r buffer[float64]) bool {
		missing := gaps(r.pix)
		_, err := solve(ctx, &tr.task, how, r, missing, tr.noise*math.Sqrt(float64(len(missing)-raster.Count(missing))))
		return err == nil
	})
	o.recipe = how
	return o
}

// baseline scores the columns' means.
func (tr *trial) baseline() float64 {
	return tr.score(math.Inf(1), func(r buffer[float64]) bool {
		columns, all := tabular.Describe(r.pix, r.width), tabular.Describe(r.pix, 1)[0]
		for i := range r.pix {
			if r.pix[i] = all.Mean; columns[i%r.width].Known > 0 {
				r.pix[i] = columns[i%r.width].Mean
			}
		}
		return true
	}).error
}

func (tr *trial) score(bound float64, fill func(buffer[float64]) bool) outcome {
	truth, cols, hidden := tr.sample.RawMatrix().Data, len(tr.units), float64(tr.hidden())
	squares, counts := make([]float64, cols), make([]float64, cols)
	var sum float64
	for _, fold := range tr.folds {
		data := slices.Clone(truth)
		for _, i := range fold {
			data[i] = math.NaN()
		}
		ok := fill(matrixBuffer(data, cols))
		for _, i := range fold {
			d := (data[i] - truth[i]) / tr.units[i%cols]
			sum, squares[i%cols], counts[i%cols] = sum+d*d, squares[i%cols]+d*d, counts[i%cols]+1
		}
		if !ok || !(sum/hidden <= bound*bound) {
			return outcome{error: math.Inf(1)}
		}
	}
	for j, unit := range tr.units {
		squares[j] = unit * math.Sqrt(squares[j]/counts[j])
	}
	return outcome{error: math.Sqrt(sum / hidden), errors: squares}
}

// gaps marks the NaN.
func gaps(data []float64) []bool {
	missing := make([]bool, len(data))
	for i, v := range data {
		missing[i] = math.IsNaN(v)
	}
	return missing
}
