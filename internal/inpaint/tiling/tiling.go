// Package tiling runs the patch method on a picture of any size, with holes of
// any size: tile by tile where there is damage, and from coarse to fine where a
// hole is wider than a patch.
package tiling

import (
	"bytes"
	"context"
	"slices"
	"time"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Picture holds samples between about 0 and 1.
type Picture interface {
	Source

	// Write stores whole pixels in row y, from column x on.
	Write(src []float32, x, y int)
}

// vast is the thickness beyond which a hole gets only a smooth fill: patches
// would invent things there.
const vast = 40

// Options steer a run.
type Options struct {
	Plan patch.Plan

	// Settings apply to each tile, except that the tiles share the Timeout.
	Settings pp.Settings

	// Progress, if not nil, is told how many of the pixels are done.
	Progress func(done, total int)
}

// Result describes a run. Its Stats combine those of the full-size tiles.
type Result struct {
	pp.Stats

	Smoothed int // the pixels that lie in vast holes
}

// Fill writes the missing pixels of a picture, which are listed row after row,
// and no others. At least one pixel must be known.
func Fill(ctx context.Context, picture Picture, missing []bool, o Options) (Result, error) {
	r := newRun(o)
	thickness := patch.Thickness(missing, picture.Size().Width)
	smoothed := vastPixels(thickness, picture.Size())
	if len(smoothed) > 0 {
		if err := r.fill(ctx, picture, slices.Clone(thickness), smoothTile); err != nil {
			return Result{}, err
		}
	}
	var result Result
	for i, done := range smoothed {
		if done {
			thickness[i] = 0
			result.Smoothed++
		}
	}
	r.total = work(thickness)
	err := r.fill(ctx, picture, thickness, r.solveTile)
	result.Stats = Combine(r.stats)
	return result, err
}

// vastPixels marks the pixels of vast holes, or returns nil if there are none.
// The picture's edge counts as a rim here, so that a hole is not taken for twice
// its size because it touches the edge.
func vastPixels(thickness []uint8, s lanes.Shape) []bool {
	if slices.Max(thickness) <= vast || min(s.Width, s.Height) <= 2*vast {
		return nil
	}
	marked := make([]bool, len(thickness))
	for y := 1; y < s.Height-1; y++ {
		for i := y*s.Width + 1; i < (y+1)*s.Width-1; i++ {
			marked[i] = thickness[i] > 0
		}
	}
	inner := patch.Thickness(marked, s.Width)
	if slices.Max(inner) <= vast {
		return nil
	}
	for y := range s.Height {
		row := inner[min(max(y, 1), s.Height-2)*s.Width:]
		for x := range s.Width {
			marked[y*s.Width+x] = thickness[y*s.Width+x] > 0 && row[min(max(x, 1), s.Width-2)] > vast
		}
	}
	return marked
}

// A run is the state that the tiles share.
type run struct {
	Options

	solver      patch.Solver
	deadline    time.Time
	done, total int // pixels, at every scale
	scale       int // how many times the present picture was halved
	stats       []pp.Stats
}

func newRun(o Options) *run { return &run{Options: o, deadline: time.Now().Add(o.Settings.Timeout)} }

// work estimates the number of pixels to solve for, at every scale.
func work(thickness []uint8) int {
	pixels := len(thickness) - bytes.Count(thickness, []byte{0})
	if slices.Max(thickness) > patch.Wide {
		pixels += pixels / 3 // 1/4 + 1/16 + ...
	}
	return pixels
}

// A finisher completes a tile from its first guess.
type finisher func(ctx context.Context, t *tile) error

// fill finishes the tiles one after another, and zeroes their thickness as it
// goes. Each so takes the earlier ones as known, which leaves no seams.
func (r *run) fill(ctx context.Context, picture Picture, thickness []uint8, finish finisher) error {
	var half *lanes.Image
	if slices.Max(thickness) > patch.Wide {
		var missing []bool
		half, missing = halve(picture, patch.Thicker(thickness, 0))
		r.scale++
		err := r.fill(ctx, half, patch.Thickness(missing, half.Width), finish)
		r.scale--
		if err != nil {
			return err
		}
	}
	for core := range cores(picture.Size()) {
		core, thickest := damaged(core, thickness, picture.Size().Width)
		if core.Empty() {
			continue
		}
		t := loadTile(picture, thickness, core, margin+2*min(int(thickest), vast))
		t.half = half
		t.guess()
		if err := finish(ctx, t); err != nil {
			return err
		}
		t.storeMissing(picture, thickness)
	}
	return nil
}

func smoothTile(ctx context.Context, t *tile) error {
	relax(t.Image, patch.Thicker(t.Thickness, patch.Wide), fineSteps)
	return ctx.Err()
}

// solveTile runs the patch method, within the tile's share of the time left.
func (r *run) solveTile(ctx context.Context, t *tile) error {
	settings, pixels := r.Settings, t.pixels()
	if r.scale == 0 { // smaller pictures only guide the full one, and do that best blurred
		t.graft()
	}
	if settings.Timeout > 0 {
		share := float64(pixels) / float64(max(r.total-r.done, pixels))
		settings.Timeout = max(time.Duration(share*float64(time.Until(r.deadline))), time.Nanosecond)
	}
	if r.Progress != nil {
		steps := r.Plan.Steps()
		settings.Progress = func(iteration int, _ float64) {
			r.Progress(min(r.done+pixels*min(iteration, steps)/steps, r.total), r.total)
		}
	}
	settings.History = settings.History && r.scale == 0
	stats, err := r.solver.Solve(ctx, t.Problem, r.Plan, settings)
	if r.done += pixels; r.scale == 0 && err == nil {
		r.stats = append(r.stats, stats)
	}
	return err
}
