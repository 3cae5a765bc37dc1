package inpaint

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/inpaint/tabular"
	"github.com/proxproj/proxproj/internal/inpaint/tiling"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A recipe is a method, with its model if it is Table.
type recipe struct {
	method Method
	model  tabular.Model
}

// complete fills the missing pixels of r in place.
func complete[T sample](ctx context.Context, t *task, how recipe, r buffer[T], missing []bool) (*Report, error) {
	began := time.Now()
	report := &Report{Input: t.files.Input, Output: t.files.Output, Method: how.method, Width: r.width, Height: r.height, Missing: raster.Count(missing)}
	if report.Missing == len(missing) {
		return nil, fmt.Errorf("all of %s is marked as missing, so there is nothing to fill it from", t.files.Input)
	}
	known := float64((len(missing) - report.Missing) * r.colours)
	eps := cmp.Or(t.env.Eps, t.Noise*math.Sqrt(known))
	var original []T
	if eps > 0 {
		original = slices.Clone(r.pix)
	}

	result, err := tiling.Result{Stats: pp.Stats{Status: pp.Converged}}, error(nil)
	if report.Missing == 0 && eps == 0 {
		t.env.Warnf("nothing in %s is marked as missing, so %s is a copy", t.files.Input, t.files.Output)
	} else {
		result, err = solve(ctx, t, how, r, missing, eps)
	}
	if err != nil {
		return nil, err
	}
	t.warnOfEmptyLines(how.method, missing, r.width)
	if result.Violation = 0; eps > 0 { // otherwise no known sample has been written
		result.Violation = confine(r, original, missing, eps)
	}
	report.Report, report.Smoothed, report.stats = cli.NewReport(result.Stats, eps, time.Since(began)), result.Smoothed, result.Stats
	return report, nil
}

// solve runs a recipe. It gives no warnings, as trials run it too.
func solve[T sample](ctx context.Context, t *task, how recipe, r buffer[T], missing []bool, eps float64) (result tiling.Result, err error) {
	switch how.method {
	case Global:
		result.Stats, err = byGlobal(ctx, t, r, missing, eps)
	case Table:
		result.Stats, err = byTable(ctx, t, how.model, r, eps)
	default:
		known := (len(missing) - raster.Count(missing)) * r.colours
		result, err = byNeighbours(ctx, t, how.method, r, missing, eps/math.Sqrt(float64(known)))
	}
	return result, err
}

// byTable completes a matrix whose gaps are NaN.
func byTable[T sample](ctx context.Context, t *task, model tabular.Model, r buffer[T], eps float64) (pp.Stats, error) {
	m := mat.NewDense(r.height, r.width, nil)
	data := m.RawMatrix().Data
	for i, v := range r.pix {
		data[i] = float64(v)
	}
	settings := t.settings
	settings.Progress = t.env.Convergence(t.prefix+"completing", cmp.Or(settings.Tol, model.Tol()))
	stats, err := tabular.Fill(ctx, m, model, eps, settings)
	for i, v := range data {
		r.pix[i] = T(v)
	}
	return stats, err
}

const (
	// patchTol is about half of an 8-bit level. Going on below it gains nothing visible.
	patchTol = 2e-3
	// smoothTol is finer, since each iteration moves a wide hole only a little.
	smoothTol = 1e-4
)

// byNeighbours runs the patch or the smooth method, and then the patch method's
// stable form if sigma is positive.
func byNeighbours[T sample](ctx context.Context, t *task, method Method, r buffer[T], missing []bool, sigma float64) (tiling.Result, error) {
	v, began := newView(r, missing), time.Now()
	o := tiling.Options{Plan: t.Quality.Plan(), Settings: t.settings}
	fill, tol := tiling.Fill, patchTol
	if method == Smooth {
		fill, tol = tiling.Spline, smoothTol
	}
	o.Settings.Tol = cmp.Or(t.settings.Tol, tol)
	o.Settings.Alpha /= v.span
	o.Progress = func(done, total int) { t.env.Progress(t.prefix+"filling", done, total) }
	if method == Smooth {
		o.Settings.Progress = t.env.Convergence(t.prefix+"filling", o.Settings.Tol)
	}
	o.Afford = func(bytes float64) error {
		picture := len(r.pix)*binary.Size(T(0)) + maskBytes*len(missing)
		return t.env.CheckMemory(fmt.Sprintf("filling the wide holes of %s (%dx%d)", t.files.Input, r.width, r.height), int64(bytes)+int64(picture))
	}
	timeout := o.Settings.Timeout
	if sigma > 0 && timeout > 0 {
		o.Settings.Timeout = max(timeout/2, time.Nanosecond)
	}
	result, err := fill(ctx, v, missing, o)
	if err != nil || sigma == 0 {
		return result, err
	}

	if timeout > 0 {
		o.Settings.Timeout = max(timeout-time.Since(began), time.Nanosecond)
	}
	o.Settings.Tol = cmp.Or(t.settings.Tol, patchTol)
	o.Plan = t.Quality.StablePlan(sigma / v.span)
	o.Progress = func(done, total int) { t.env.Progress(t.prefix+"denoising", done, total) }
	noisy := v
	noisy.pix = slices.Clone(v.pix)
	stats, err := tiling.Denoise(ctx, v, noisy, missing, sigma/v.span, o)
	stats.Status = max(stats.Status, result.Status)
	result.Stats = stats
	return result, err
}

// confine draws the known samples of r towards the original ones until they are
// within eps of them, as stored: rounding and tiling can each overstep the bound
// a little. Known alpha is restored. It returns the violation that remains.
func confine[T sample](r buffer[T], original []T, missing []bool, eps float64) float64 {
	measure := func() (distance, size float64) {
		for i := range r.known(missing) {
			b := float64(original[i])
			d := float64(r.pix[i]) - b
			distance, size = distance+d*d, size+b*b
		}
		return math.Sqrt(distance), math.Sqrt(size)
	}
	for pixel, gone := range missing {
		if i := pixel*r.channels + r.colours; !gone && r.colours < r.channels {
			r.pix[i] = original[i]
		}
	}
	distance, size := measure()
	const safety = 1 - 1e-12 // so that the bound holds in whatever order the squares are added
	if distance <= safety*eps {
		return 0
	}
	// Whole numbers round to the nearest only while the sum of squares so far
	// allows it, and otherwise towards the original.
	var credit float64
	for i := range r.known(missing) {
		d := (float64(r.pix[i]) - float64(original[i])) * safety * eps / distance
		if credit += d * d; r.peak > 0 {
			if rounded := math.Round(d); rounded*rounded <= credit {
				d = rounded
			}
			d = math.Trunc(d)
		}
		credit -= d * d
		r.pix[i] = T(float64(original[i]) + d)
	}
	distance, _ = measure()
	return euclid.Violation(distance, eps, size)
}

// maskBytes is the memory for each pixel of the mask, its depth and thickness, and their copies.
const maskBytes = 6

// checkMemory refuses an input that the method cannot complete within the limit.
func (t *task) checkMemory(method Method, info media.ImageInfo) error {
	const (
		globalBytes = 300 // a sample: PP's vectors and its acceleration, in float64
		tableBytes  = 72  // a sample: PP's vectors, the constraint and the rows' centres
		squareBytes = 100 // an entry of the shorter side's square: the Gram matrix, in pieces, and its eigenvectors
		smoothBytes = 64  // a sample: the vectors of conjugate gradients, at every scale
	)
	pixels := float64(info.Width) * float64(info.Height)
	samples := pixels * float64(info.Channels)
	copies := 3.0 // the picture, and two in a codec
	if t.files.Truth != "" {
		copies++
	}
	need := copies*samples*float64(info.Depth)/8 + maskBytes*pixels
	what := fmt.Sprintf("%s (%dx%d)", t.files.Input, info.Width, info.Height)
	switch method {
	case Table:
		return t.env.CheckMemory(what, int64(need+tableBytes*samples))
	case Smooth:
		return t.env.CheckMemory(what, int64(need+smoothBytes*samples))
	case Patch:
		need += tiling.Bytes(t.Quality.Plan(), info.Width, info.Height, info.Channels)
		return t.env.CheckMemory(what, int64(need))
	}
	side := float64(min(info.Width*info.Channels, info.Height))
	if err := t.env.CheckMemory(what+" as one matrix", int64(need+globalBytes*samples+squareBytes*side*side)); err != nil {
		return fmt.Errorf("%w, or use --method patch", err)
	}
	return nil
}
