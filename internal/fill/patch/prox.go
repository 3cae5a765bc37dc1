package patch

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/fill/eigen"
	"github.com/proxproj/proxproj/internal/fill/match"
	"github.com/proxproj/proxproj/internal/fill/vec"
)

const (
	// relaxation lengthens each update of z. Values near 2 oscillate.
	relaxation = 1.5

	// softening caps a weight at 1/softening, for a singular value of zero.
	softening = 0.05

	// grain is the least contrast that a group is taken to have, so that flat
	// groups still take steps.
	grain = 3.0 / 255
)

// A worker holds the scratch space of one goroutine.
type worker struct {
	searcher match.Searcher
	centred  []float32 // a matrix for each group of a batch
	sum      []float32 // of a matrix's rows
	small    []float32 // their Gram matrices, and then their shrinkers
	eigen    *eigen.Batch
	shares   []vec.Lane
	spectrum []singular
}

// singular is a singular value and its place among the eigenvalues.
type singular struct {
	value float32
	index int
}

func newWorker(g *groups, arena *arena) *worker {
	w := &worker{
		centred: arena.take(vec.Width * g.rows * g.cols), sum: arena.take(g.cols), small: make([]float32, vec.Width*g.rows*g.rows),
		eigen: eigen.NewBatch(g.rows), shares: make([]vec.Lane, g.rows), spectrum: make([]singular, g.rows),
	}
	clear(w.centred) // the padding columns
	return w
}

// update does z ← z + relaxation (prox(2x - z) - x), where x is the groups cut
// from an array, and stores the sum of the patches of z in sum.
//
// Let V be 2x - z less its mean row, with V Vᵀ = U diag(sigma²) Uᵀ. The prox
// takes U diag(share) Uᵀ V off its argument, where share is the part of each
// singular value that the threshold removes. So no SVD is needed.
func (g *groups) update(array, sum []float32, alpha float64) {
	n, size := g.rows, g.rows*g.cols
	g.each(func(w *worker, i int) {
		b := &g.batches[i]
		count := len(b.members) / n
		for l := range count {
			v, z := w.centred[l*size:], b.z[l*size:]
			g.cut(v, array, b.members[l*n:][:n])
			if !g.started {
				copy(z, v[:size])
			}
			vec.Reflect(v, z, w.sum, n, g.cols, relaxation)
			vec.Gram(w.small[l*n*n:], v, n, g.cols)
		}
		w.decompose(count)
		for l := range count {
			spectrum, weights := w.sortSpectrum(l), b.weights[l*n:][:n]
			if !g.started {
				setWeights(weights, spectrum, g.samples)
			}
			for k, s := range spectrum {
				w.shares[s.index][l] = -relaxation * min(1, float32(alpha)*weights[k]/s.value)
			}
		}
		w.eigen.Compose(w.small, w.shares)
		clear(b.sheet)
		for l := range count {
			z := b.z[l*size:]
			vec.MulAdd(z, w.small[l*n*n:], w.centred[l*size:], n, g.cols)
			for k, at := range b.members[l*n:][:n] {
				g.paste(b, z[k*g.cols:], at)
			}
		}
	})
	g.started = true
	g.collect(sum)
}

// setWeights makes each weight about the group's typical singular value over
// its own. That is the slope of Σ log sigma, which is nearer to the rank than
// the nuclear norm is, times the group's contrast, so that busy groups settle as
// quickly as calm ones. The factor √samples puts the step in units of a sample.
func setWeights(weights []float32, spectrum []singular, samples int) {
	var square float32
	for _, s := range spectrum {
		square += s.value * s.value / float32(len(spectrum))
	}
	typical := sqrt(square + float32(samples)*grain*grain)
	for k, s := range spectrum {
		weights[k] = sqrt(float32(samples)) / (s.value/typical + softening)
	}
}

// decompose solves the eigenproblems of the first count Gram matrices. The other
// lanes are cleared, since a lane can affect how long the rest iterate.
func (w *worker) decompose(count int) {
	clear(w.small[count*len(w.small)/vec.Width:])
	w.eigen.Decompose(w.small)
}

// sortSpectrum returns the singular values of group l, the largest first.
func (w *worker) sortSpectrum(l int) []singular {
	const least = 1e-20 // rounding can make an eigenvalue zero or negative
	for i := range w.spectrum {
		s := singular{sqrt(max(w.eigen.Values[i][l], least)), i}
		for ; i > 0 && w.spectrum[i-1].value < s.value; i-- {
			w.spectrum[i] = w.spectrum[i-1]
		}
		w.spectrum[i] = s
	}
	return w.spectrum
}

// objective returns the sum of the weighted nuclear norms of the centred groups
// cut from an array.
func (g *groups) objective(array []float32) float64 {
	n, sums := g.rows, make([]float64, len(g.batches))
	g.each(func(w *worker, i int) {
		b, v := &g.batches[i], w.centred
		count := len(b.members) / n
		for l := range count {
			g.cut(v, array, b.members[l*n:][:n])
			vec.Reflect(v, v, w.sum, n, g.cols, 0) // only centres
			vec.Gram(w.small[l*n*n:], v, n, g.cols)
		}
		w.decompose(count)
		for l := range count {
			for k, s := range w.sortSpectrum(l) {
				sums[i] += float64(b.weights[l*n+k] * s.value)
			}
		}
	})
	return floats.Sum(sums)
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }
