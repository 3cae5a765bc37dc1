package pp

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/engine/emd"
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
	grid := emd.Problem{Rows: potential.Rows, Cols: potential.Cols}
	grid.AddGradient(z, r.Alpha, potential.Data)
	return z
}

const emdTol = 1e-4

// EMD returns the earth mover's (Wasserstein-1) distance between two grids of
// masses, in cells times mass: the least cost of a flux in the set that
// [NewEMDSet] describes. An eps of zero gives the true distance.
//
// The gap is certified: it is (Objective - LowerBound) / Objective. Tol defaults
// to 1e-4. Settings.Start is laid out as a flux.
//
// A Plain run is the paper's, in float64 from z = 0. Any other starts from
// coarser grids, whose iterations are not counted, and works in float32 for as
// long as that helps; the result and its proof are in float64 either way. A gap
// below about 1e-5, or an eps that matters, costs tens of times as much for
// each further iteration.
//
// If ctx ends, EMD returns the result so far together with the context's error.
func EMD(ctx context.Context, source, target mat.Matrix, ground GroundNorm, eps float64, settings *Settings) (*EMDResult, error) {
	began := time.Now()
	if ground != Manhattan && ground != Euclidean {
		return nil, fmt.Errorf("pp: GroundNorm(%d) is neither Manhattan nor Euclidean", ground)
	}
	s, err := settings.resolve(ctx, emdTol, emd.Relaxation(ground == Euclidean))
	if err != nil {
		return nil, err
	}
	set, err := newEMDSet(source, target, eps)
	if err != nil {
		return nil, err
	}
	// On a line the norms agree, and the Manhattan bound is the easier.
	set.Euclidean = ground == Euclidean && min(set.Rows, set.Cols) > 1
	if s.Start != nil && len(s.Start) != set.Dim() {
		return nil, fmt.Errorf("pp: Start has %d entries but a flux has %d", len(s.Start), set.Dim())
	}
	const stepRange = 1e12 // past this, flux and potential drown each other in rounding
	if ratio := s.Alpha / set.magnitude; s.Alpha > 0 && set.magnitude > 0 && max(ratio, 1/ratio) > stepRange {
		return nil, fmt.Errorf("pp: Alpha is %g, out of all scale with masses that differ by %.3g", s.Alpha, set.magnitude)
	}

	solve := solveEMD
	if set.Cols < narrow && set.Rows > set.Cols && !s.Plain {
		solve = solveEMDTransposed
	}
	return solve(ctx, set, s.remaining(began))
}

func solveEMD(ctx context.Context, set *emdSet, s *Settings) (*EMDResult, error) {
	began := time.Now()
	var method interface {
		Stepper
		result() *EMDResult
	}
	// The fast path knows no eps. It would spoil a given start, and z = 0 where
	// that is the answer.
	if s.Plain || s.Start != nil && set.Eps > 0 || set.magnitude <= set.eps {
		method = newPlainEMD(set, *s, s.Alpha)
	} else {
		fast := newFastEMD(ctx, set, *s)
		defer fast.solver.Close()
		method = fast
	}
	stats, err := Run(ctx, method, s.remaining(began))
	if stats.Status == 0 {
		return nil, err
	}
	result := method.result()
	result.Stats = stats
	return result, err
}

// narrow is the width under which a tall grid is solved on its side. The fast
// path widens rows to whole vectors, and would spread the flux over the margin.
const narrow = 64

func solveEMDTransposed(ctx context.Context, set *emdSet, s *Settings) (*EMDResult, error) {
	rows, cols := set.Rows, set.Cols
	set.Rows, set.Cols = cols, rows
	copy(set.Surplus, mat.DenseCopyOf(mat.NewDense(rows, cols, set.Surplus).T()).RawMatrix().Data)
	if s.Start != nil {
		s.Start = transposeFlux(s.Start, rows, cols)
	}
	result, err := solveEMD(ctx, set, s)
	if result != nil {
		result.Flux, result.Potential = transposeFlux(result.Flux, cols, rows), mat.DenseCopyOf(result.Potential.T())
	}
	return result, err
}

func transposeFlux(flux []float64, rows, cols int) []float64 {
	turned := make([]float64, len(flux))
	for at := range rows * cols {
		to := at%cols*rows + at/cols
		turned[2*to], turned[2*to+1] = flux[2*at+1], flux[2*at]
	}
	return turned
}
