package pp

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/proxproj/proxproj/internal/engine/euclid"
)

const (
	// andersonDepth is how many past steps are combined.
	andersonDepth = 10
	// andersonEntries caps their storage at 1 GiB, by using fewer.
	andersonEntries = 1 << 27
	// andersonRidge regularises the least squares, relative to the update. It
	// stops the extrapolation where z drifts and the update barely changes.
	andersonRidge = 1e-6
)

// anderson accelerates the fixed-point iteration z ← T(z) = z + relaxation g(z).
// It moves to the combination of recent T(z) whose g, by linear extrapolation,
// is least. The plain iteration never lengthens g, so a move that does is taken
// back: progress is at worst that of the plain iteration at half its pace.
type anderson struct {
	dg, dt       blas64.General // differences of successive g and T(z), in a ring of rows
	used, next   int            // the rows that are filled, and the one to fill next
	g, t         []float64      // at the last accepted z
	unit         float64        // of g and dg, so that their squares are in range
	size         float64        // |g| there
	started      bool           // whether g, t and size are set
	extrapolated bool           // whether z is a combination, and not t

	gram, factor, gamma []float64
}

func newAnderson(n int) *anderson {
	depth := max(1, min(andersonDepth, andersonEntries/(2*n)))
	ring := func() blas64.General {
		return blas64.General{Rows: depth, Cols: n, Stride: n, Data: make([]float64, depth*n)}
	}
	return &anderson{
		dg: ring(), dt: ring(), g: make([]float64, n), t: make([]float64, n),
		gram: make([]float64, depth*depth), factor: make([]float64, depth*depth), gamma: make([]float64, depth),
	}
}

// forget drops the past, as when T has changed.
func (a *anderson) forget() { a.used, a.next, a.started, a.extrapolated = 0, 0, false, false }

// advance replaces z with the next iterate, given g = g(z) and its size.
func (a *anderson) advance(z, g []float64, size, relaxation float64) {
	if a.extrapolated && size > a.size {
		copy(z, a.t)
		a.used, a.next, a.extrapolated = 0, 0, false
		return
	}
	floats.AddScaled(z, relaxation, g)
	if a.started {
		a.remember(z, g)
	} else {
		a.unit = euclid.Unit(size)
	}
	floats.ScaleTo(a.g, 1/a.unit, g)
	copy(a.t, z)
	a.size, a.started = size, true
	a.extrapolated = a.used > 0 && a.extrapolate(z)
}

// remember adds the step that led to t = T(z) and g.
func (a *anderson) remember(t, g []float64) {
	depth, n, k := a.dg.Rows, a.dg.Cols, a.next
	a.used, a.next = min(a.used+1, depth), (k+1)%depth
	floats.SubTo(a.dt.Data[k*n:][:n], t, a.t)
	dg := floats.ScaleTo(a.dg.Data[k*n:][:n], 1/a.unit, g)
	floats.Sub(dg, a.g)
	products := a.gram[k*depth:][:a.used]
	gemv(products, 0, 1, blas.NoTrans, a.filled(a.dg), dg)
	for i, p := range products {
		a.gram[i*depth+k] = p
	}
}

// extrapolate takes dtᵀ gamma from t, for the gamma that minimises
// |g - dgᵀ gamma|, and reports whether it could.
func (a *anderson) extrapolate(t []float64) bool {
	depth, gamma, size := a.dg.Rows, a.gamma[:a.used], a.size/a.unit
	copy(a.factor, a.gram)
	for i := range a.used {
		a.factor[i*depth+i] += andersonRidge * (size*size + 1e-4*a.gram[i*depth+i]) // the second term bounds the condition number
	}
	cholesky, ok := lapack64.Potrf(blas64.Symmetric{N: a.used, Stride: depth, Data: a.factor, Uplo: blas.Upper})
	if !ok {
		return false
	}
	gemv(gamma, 0, 1, blas.NoTrans, a.filled(a.dg), a.g)
	lapack64.Potrs(cholesky, blas64.General{Rows: a.used, Cols: 1, Stride: 1, Data: gamma})
	gemv(t, 1, -1, blas.Trans, a.filled(a.dt), gamma)
	return true
}

func (a *anderson) filled(ring blas64.General) blas64.General {
	ring.Rows = a.used
	return ring
}

// gemv stores beta y + alpha op(a) x in y.
func gemv(y []float64, beta, alpha float64, op blas.Transpose, a blas64.General, x []float64) {
	blas64.Gemv(op, alpha, a, blas64.Vector{N: len(x), Inc: 1, Data: x}, beta, blas64.Vector{N: len(y), Inc: 1, Data: y})
}
