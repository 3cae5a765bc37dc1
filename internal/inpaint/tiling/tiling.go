// Package tiling fills a picture of any size, with holes of any size: by the patch
// method, tile by tile, where the damage is narrower than a patch, and then from
// coarse to fine where it is wider.
package tiling

import (
	"context"
	"time"

	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Picture holds samples between about 0 and 1.
type Picture interface {
	Source

	// Write stores whole pixels in row y, from column x on.
	Write(src []float32, x, y int)
}

// Options steer a run.
type Options struct {
	Plan patch.Plan

	// Settings apply to each tile, except that the tiles share the Timeout.
	Settings pp.Settings

	// Progress, if not nil, is told how many of the pixels are done.
	Progress func(done, total int)

	// Afford, if not nil, is asked before memory is taken for wide holes, which
	// [Bytes] leaves out. An error ends the run.
	Afford func(bytes float64) error
}

// Result describes a run. Its Stats combine those of the tiles, among which are
// the layouts of wide holes.
type Result struct {
	pp.Stats

	Smoothed int // the pixels of wide holes that got no texture, for lack of sources or of time
}

// Fill writes the missing pixels of a picture, which are listed row after row,
// and no others. At least one pixel must be known.
func Fill(ctx context.Context, picture Picture, missing []bool, o Options) (Result, error) {
	r := newRun(o)
	r.total = raster.Count(missing)
	thickness := measure(missing, picture.Size().Width)
	holes := sites(thickness, picture.Size())
	if o.Afford != nil && len(holes) > 0 {
		if err := o.Afford(siteBytes(holes, picture.Size().Channels)); err != nil {
			return Result{}, err
		}
	}
	// The narrow damage goes first, so that the holes copy from a whole picture.
	err := r.fillGaps(ctx, picture, thickness, patch.Wide)
	for i := 0; i < len(holes) && err == nil; i++ {
		err = r.fillHoles(ctx, picture, thickness, holes[i])
	}
	return Result{Combine(r.stats), r.smoothed}, err
}

// A run is the state that the tiles share.
type run struct {
	Options

	solver      *patch.Solver
	deadline    time.Time
	done, total int // pixels
	smoothed    int
	stats       []pp.Stats
}

func newRun(o Options) *run {
	return &run{Options: o, solver: new(patch.Solver), deadline: time.Now().Add(o.Settings.Timeout)}
}

func (r *run) report(done int) {
	if r.Progress != nil {
		r.Progress(min(done, r.total), r.total)
	}
}

// fillGaps solves for the pixels whose thickness is within a limit, and zeroes it
// as it goes. Each tile so takes the earlier ones as known, which leaves no seams.
func (r *run) fillGaps(ctx context.Context, picture Picture, thickness []uint8, limit uint8) error {
	for core := range cores(picture.Size()) {
		core, thickest := damaged(core, thickness, picture.Size().Width, limit)
		if core.Empty() {
			continue
		}
		t := loadTile(picture, thickness, core, margin+2*int(thickest))
		t.limit = limit
		fillSmoothly(t.Image, patch.Thicker(t.Thickness, 0))
		if err := r.solveTile(ctx, t); err != nil {
			return err
		}
		t.storeMissing(picture, thickness)
	}
	return nil
}

// solveTile runs the patch method, within the tile's share of the time left.
func (r *run) solveTile(ctx context.Context, t *tile) error {
	settings, pixels := r.Settings, t.pixels()
	if settings.Timeout > 0 {
		share := float64(pixels) / float64(max(r.total-r.done, pixels))
		settings.Timeout = max(time.Duration(share*float64(time.Until(r.deadline))), time.Nanosecond)
	}
	if r.Progress != nil {
		steps := r.Plan.Steps()
		settings.Progress = func(iteration int, _ float64) { r.report(r.done + pixels*min(iteration, steps)/steps) }
	}
	stats, err := r.solver.Solve(ctx, t.Problem, r.Plan, settings)
	if r.done += pixels; err == nil {
		r.stats = append(r.stats, stats)
	}
	return err
}
