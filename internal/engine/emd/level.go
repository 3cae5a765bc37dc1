package emd

import (
	"github.com/proxproj/proxproj/internal/engine/dct"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

// A level is the problem with Eps = 0 on one grid, in float32.
//
// Its rows are widened with empty cells to a width that transforms quickly.
// That leaves the distance as it is: a path through those cells can be pressed
// onto the last real column, and gets no longer.
//
// The paper's z is held in two parts, as flux + alpha ∇potential, where the flux
// is the projection of z. An iteration then projects only the flux after its
// prox step, whose imbalance shrinks as the run converges; so float32's errors
// shrink too, and never add up. The projection's last subtraction is left to
// the next sweep: the flux is (x, y) - ∇correction.
type level struct {
	kernels
	spec

	width  int // cols, widened
	stride int

	surplus plane
	pivots  plane // for half of the rows

	iterate
	certificate
	stiffening
	pace

	crew     *par.Crew
	cosine   *dct.Strip
	scratch  [][]vector // for each share of the crew
	gain     []float32  // a row of the gain of the running project
	relaxing float32    // the relaxation of the running relax
	sums     [][4]vector

	// The loops' bodies are bound once, so that a step does not allocate.
	sweeps struct{ relax, analyse, inwards, outwards, synthesise func(share, i int) }
}

// A spec is what a level is asked to do.
type spec struct {
	rows, cols int
	euclidean  bool
	relaxation float64
	tol        float64 // the gap to prove
	coarse     bool    // it only prepares a start
}

// An iterate is the state of the iteration.
type iterate struct {
	x, y, correction, potential plane
	alpha                       float64
}

// A plane is a float32 grid, with a spare row above it and a spare vector after
// each row. Those let every kernel read a cell's neighbours without a test.
type plane []float32

// cellsPerThread is the least work for which another thread pays.
const cellsPerThread = 1 << 12

func newLevel(t spec, workers *par.Crew, zeros func(n int) []float32) *level {
	l := &level{kernels: kernelSets[simd.Best], spec: t, crew: workers}
	l.alpha, l.glance = 1, firstGlance
	l.pace = pace{boost: 1, bestGap: 1, due: NextCertificate(0, false) / 2}
	l.width = dct.StripWidth(l.cols)
	l.stride = l.width + lanes
	if l.rows*l.cols < cellsPerThread*workers.Size() {
		l.crew = par.NewCrew(1, 0)
	}
	planes := []*plane{&l.surplus, &l.x, &l.y, &l.correction, &l.potential}
	if !l.euclidean {
		planes = append(planes, &l.trial)
	} else if !l.coarse {
		planes = append(planes, &l.trial, &l.repair, &l.side.x, &l.side.y, &l.side.correction, &l.side.potential)
	}
	size := (l.strips()*lanes+1)*l.stride + 5*lanes // the odd end keeps planes out of each other's cache sets
	memory := zeros(size*len(planes) + (l.depth(0)+2)*l.stride)
	l.pivots = memory[size*len(planes):]
	for k, p := range planes {
		*p = memory[k*size:][:size]
	}
	l.cosine = dct.NewStrip(l.width)
	for range l.crew.Size() {
		l.scratch = append(l.scratch, make([]vector, l.width))
	}
	l.gain, l.sums = make([]float32, l.width), make([][4]vector, l.strips())
	l.sweeps.relax, l.sweeps.analyse, l.sweeps.synthesise = l.relaxStrip, l.analyse, l.synthesise
	l.sweeps.inwards, l.sweeps.outwards = l.inwards, l.outwards
	l.bindCertificate()
	l.factor()
	return l
}

// strips returns the number of groups of rows that are transformed together.
func (l *level) strips() int { return (l.rows + lanes - 1) / lanes }

// strip returns the first row of a strip and the row after its last.
func (l *level) strip(s int) (first, end int) { return s * lanes, min((s+1)*lanes, l.rows) }

// from returns a plane from the start of row i on. Row -1 is all zeros.
func (l *level) from(p plane, i int) []float32 { return p[(i+1)*l.stride:] }

func (l *level) row(p plane, i int) []float32 { return l.from(p, i)[:l.width] }

// band returns the rows of strip s, with their spare vectors.
func (l *level) band(p plane, s int) []float32 {
	first, end := l.strip(s)
	return l.from(p, first)[:(end-first)*l.stride]
}

// below returns the distance to the cells under row i. The last row is its own
// neighbour, as the last column is after mirror, so no gradient leaves the grid.
func (l *level) below(i int) int { return min(l.rows-1-i, 1) * l.stride }

func (l *level) mirror(p plane, i int) {
	row := l.from(p, i)
	row[l.width] = row[l.width-1]
}

// subtractDivergence stores row i of base - div(x, y) in dst.
func (l *level) subtractDivergence(dst, base, x, y plane, i int) {
	l.shortfall(l.row(dst, i), l.row(base, i), x[(i+1)*l.stride-1:], l.row(y, i), l.row(y, i-1))
}

// A sweep holds the sums of one relax: see sumCost and its fellows.
type sweep struct{ cost, energy, update, correction float64 }

// relax takes the prox step. With a relaxation of zero it only measures the
// flux, and leaves all of it in x and y, so that the correction is spent.
func (l *level) relax(relaxation float64) sweep {
	l.relaxing = float32(relaxation)
	l.crew.For(l.strips(), l.sweeps.relax)
	var s sweep
	for i := range l.sums {
		s.cost += total(&l.sums[i][sumCost])
		s.energy += total(&l.sums[i][sumEnergy])
		s.update += total(&l.sums[i][sumUpdate])
		s.correction += total(&l.sums[i][sumCorrection])
	}
	return s
}

func (l *level) relaxStrip(_, s int) {
	relax := l.relaxL1
	if l.euclidean {
		relax = l.relaxL2
	}
	l.sums[s] = [4]vector{}
	for i, end := l.strip(s); i < end; i++ {
		relax(l.row(l.x, i), l.row(l.y, i), l.from(l.correction, i), l.from(l.potential, i), l.below(i),
			float32(l.alpha), l.relaxing, &l.sums[s])
	}
}

func total(v *vector) (sum float64) {
	for _, part := range v {
		sum += float64(part)
	}
	return sum
}
