package pp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/transport"
)

// GroundNorm is the way in which [EMD] measures how far mass moves.
type GroundNorm int

// The ground norms. Each gives the cost of a cell's flux (x, y).
const (
	Manhattan GroundNorm = iota // |x| + |y|, as in the paper
	Euclidean                   // sqrt(x² + y²)
)

// EMDResult is a feasible flux and the proof of how good it is. The earth
// mover's distance lies between LowerBound and Objective, the flux's cost,
// however the run stopped.
type EMDResult struct {
	Stats

	// Flux has two entries for each cell: see [NewEMDSet].
	Flux []float64

	// Potential has a slope of at most 1, and falls along the flux. LowerBound
	// is <Potential, source - target> - eps |Potential|, or a little more if
	// the totals differ.
	Potential  *mat.Dense
	LowerBound float64

	// Alpha is the last step of the prox.
	Alpha float64
}

// Z returns the iteration's state. Passing it and Alpha as Settings.Start and
// Settings.Alpha starts another run from this result.
func (r *EMDResult) Z() []float64 {
	z, potential := slices.Clone(r.Flux), r.Potential.RawMatrix()
	grid := transport.Problem{Rows: potential.Rows, Cols: potential.Cols}
	grid.AddGradient(z, r.Alpha, potential.Data)
	return z
}

// The default gaps. A Euclidean bound is much harder to tighten, although its
// distance is no less accurate.
const (
	manhattanTol = 1e-4
	euclideanTol = 1e-3
)

// EMD returns the earth mover's (Wasserstein-1) distance between two grids of
// masses, in cells times mass: the least cost of a flux in the set that
// [NewEMDSet] describes. An eps of zero gives the true distance.
//
// The gap is certified: it is (Objective - LowerBound) / Objective. Tol defaults
// to 1e-4 for [Manhattan] and to 1e-3 for [Euclidean]. Settings.Start is a flux.
// A Plain run starts from z = 0.
//
// If ctx ends, EMD returns the result so far together with the context's error.
func EMD(ctx context.Context, source, target mat.Matrix, ground GroundNorm, eps float64, settings *Settings) (*EMDResult, error) {
	began := time.Now()
	tol := manhattanTol
	if ground == Euclidean {
		tol = euclideanTol
	} else if ground != Manhattan {
		return nil, fmt.Errorf("pp: GroundNorm(%d) is neither Manhattan nor Euclidean", ground)
	}
	s, err := settings.resolve(tol, transport.Relaxation)
	if err != nil {
		return nil, err
	}
	set, err := newEMDSet(source, target, eps)
	if err != nil {
		return nil, err
	}
	set.Euclidean = ground == Euclidean
	if s.Start != nil && len(s.Start) != set.Dim() {
		return nil, fmt.Errorf("pp: Start has %d entries but a flux has %d", len(s.Start), set.Dim())
	}

	method := newPlainEMD(set, s)
	stats, err := Run(ctx, method, s.remaining(began))
	if stats.Status == 0 {
		return nil, err
	}
	result := method.result()
	result.Stats = stats
	return result, err
}
