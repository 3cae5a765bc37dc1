package patch

import (
	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/match"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

// relaxation lengthens each update of z. Values near 2 oscillate.
const relaxation = 1.5

// A worker holds the scratch space of one goroutine.
type worker struct {
	searcher match.Searcher
	centred  []float32 // a matrix for each group of a batch
	sum      []float32 // of a matrix's rows
	small    []float32 // their Gram matrices, and then their shrinkers
	eigen    *lanes.Eigen
	shares   []lanes.Lane
	spectrum []singular
}

// singular is a singular value and its place among the eigenvalues.
type singular struct {
	value float32
	index int
}

func newWorker(g *groups, arena *arena) *worker {
	w := &worker{
		centred: arena.take(lanes.Width * g.rows * g.cols), sum: arena.take(g.cols), small: make([]float32, lanes.Width*g.rows*g.rows),
		eigen: lanes.NewEigen(g.rows), shares: make([]lanes.Lane, g.rows), spectrum: make([]singular, g.rows),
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
func (g *groups) update(array, sum []float32, alpha float64, m model) {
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
			lanes.Reflect(v, z, w.sum, n, g.cols, relaxation)
			lanes.Gram(w.small[l*n*n:], v, n, g.cols)
		}
		w.decompose(count)
		for l := range count {
			spectrum, weights := w.sortSpectrum(l), b.weights[l*n:][:n]
			if !g.started {
				m.setWeights(weights, spectrum, g.samples)
			}
			for k, s := range spectrum {
				w.shares[s.index][l] = -relaxation * min(1, float32(alpha)*weights[k]/s.value)
			}
		}
		w.eigen.Compose(w.small, w.shares)
		clear(b.sheet)
		for l := range count {
			z := b.z[l*size:]
			lanes.MulAdd(z, w.small[l*n*n:], w.centred[l*size:], n, g.cols)
			for k, at := range b.members[l*n:][:n] {
				g.paste(b, z[k*g.cols:], at)
			}
		}
	})
	g.started = true
	g.collect(sum)
}

// decompose solves the eigenproblems of the first count Gram matrices. The other
// lanes are cleared, since a lane can affect how long the rest iterate.
func (w *worker) decompose(count int) {
	clear(w.small[count*len(w.small)/lanes.Width:])
	w.eigen.Decompose(w.small)
}

// sortSpectrum returns the singular values of group l, the largest first.
func (w *worker) sortSpectrum(l int) []singular {
	const least = 1e-20 // rounding can make an eigenvalue zero or negative
	for i := range w.spectrum {
		s := singular{simd.Sqrt(max(w.eigen.Values[i][l], least)), i}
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
			lanes.Reflect(v, v, w.sum, n, g.cols, 0) // only centres
			lanes.Gram(w.small[l*n*n:], v, n, g.cols)
		}
		w.decompose(count)
		for l := range count {
			for k, s := range w.sortSpectrum(l)[:n-1] { // centring leaves only rounding in the last
				sums[i] += float64(b.weights[l*n+k] * s.value)
			}
		}
	})
	return floats.Sum(sums)
}
