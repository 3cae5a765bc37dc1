package inpaint

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/engine/euclid"
	"github.com/proxproj/proxproj/internal/inpaint/tiling"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// complete fills the missing pixels of r in place, and scores it against the
// true samples if there are any.
func complete[T sample](ctx context.Context, t *task, method Method, r buffer[T], missing []bool, truth []T) (*Report, error) {
	began := time.Now()
	if t.Grow > 0 {
		grow(missing, r.width, t.Grow)
	}
	report := &Report{Input: t.files.Input, Output: t.files.Output, Method: method, Width: r.width, Height: r.height, Missing: raster.Count(missing)}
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
	switch {
	case report.Missing == 0 && eps == 0:
		t.env.Warnf("nothing in %s is marked as missing, so %s is a copy", t.files.Input, t.files.Output)
	case method == Global:
		result.Stats, err = byGlobal(ctx, t, r, missing, eps)
	default:
		result, err = byPatches(ctx, t, r, missing, eps/math.Sqrt(known))
	}
	if err != nil {
		return nil, err
	}
	if result.Violation = 0; eps > 0 { // otherwise no known sample has been written
		result.Violation = confine(r, original, missing, eps)
	}
	report.Report, report.Smoothed, report.stats = cli.NewReport(result.Stats, eps, time.Since(began)), result.Smoothed, result.Stats
	if truth != nil {
		report.Score = score(r, truth)
	}
	return report, nil
}

// patchTol is about half of an 8-bit level. Going on below it gains nothing visible.
const patchTol = 2e-3

// byPatches runs the patch method, and then its stable form if sigma is positive.
func byPatches[T sample](ctx context.Context, t *task, r buffer[T], missing []bool, sigma float64) (tiling.Result, error) {
	v, began := newView(r, missing), time.Now()
	o := tiling.Options{Plan: t.Quality.Plan(), Settings: t.env.Settings}
	o.Settings.Tol = cmp.Or(o.Settings.Tol, patchTol)
	o.Settings.Alpha /= v.span
	o.Progress = func(done, total int) { t.env.Progress(t.prefix+"filling", done, total) }
	timeout := o.Settings.Timeout
	if sigma > 0 && timeout > 0 {
		o.Settings.Timeout = max(timeout/2, time.Nanosecond)
	}
	result, err := tiling.Fill(ctx, v, missing, o)
	if err != nil || sigma == 0 {
		return result, err
	}

	if timeout > 0 {
		o.Settings.Timeout = max(timeout-time.Since(began), time.Nanosecond)
	}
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
	if distance <= eps {
		return 0
	}
	// Whole numbers round to the nearest only while the sum of squares so far
	// allows it, and otherwise towards the original.
	const safety = 1 - 1e-12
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

// checkMemory refuses an input that the method cannot complete within the limit.
func (t *task) checkMemory(method Method, info media.ImageInfo) error {
	const (
		maskBytes   = 6   // a pixel: the mask, its depth and thickness, and their copies
		coarseBytes = 1.5 // a sample: the smaller pictures for wide holes
		globalBytes = 300 // a sample: PP's vectors, its acceleration and the SVD, in float64
	)
	pixels := float64(info.Width) * float64(info.Height)
	samples := pixels * float64(info.Channels)
	copies := 3.0 // the picture, and two in a codec
	if t.files.Truth != "" {
		copies++
	}
	need := copies*samples*float64(info.Depth)/8 + maskBytes*pixels
	what := fmt.Sprintf("%s (%dx%d)", t.files.Input, info.Width, info.Height)
	if method == Patch {
		need += coarseBytes*samples + tiling.Bytes(t.Quality.Plan(), info.Width, info.Height, info.Channels)
		return t.env.CheckMemory(what, int64(need))
	}
	if err := t.env.CheckMemory(what+" as one matrix", int64(need+globalBytes*samples)); err != nil {
		return fmt.Errorf("%w, or use --method patch", err)
	}
	return nil
}
