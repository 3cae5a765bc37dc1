package scene

import (
	"context"
	"fmt"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/align"
	"github.com/proxproj/proxproj/internal/raster"
)

// A shot is the model of frames that share a background.
type shot struct {
	frames []int // as a [Model] numbers them: the window's, and then its surroundings
	own    int   // how many are the window's
	fault  Fault // of them all

	view       view
	background lowRank
	objects    [][]object
	solve      Solve
}

// Fit models a window of at least two consecutive frames. Its surroundings are
// any frames from before and after it, which may show ground that it hides. The
// result depends on nothing else, and the frames are not modified.
func (a *Analyzer) Fit(ctx context.Context, window, surroundings []*Frame) (*Model, error) {
	if len(window) < 2 {
		return nil, fmt.Errorf("a background needs several frames, and there are %d", len(window))
	}
	f := footage(slices.Concat(window, surroundings))
	groups, faults := f[:len(window)].findShots()
	around := make([][]int, len(groups))
	for i := len(window); i < len(f); i++ {
		if k := f.shotOf(groups, i); k >= 0 && !f.isBlank(i) {
			around[k] = append(around[k], i)
		}
	}
	var shots []*shot
	for k, group := range groups {
		fitted, err := a.fitShot(ctx, f, group, around[k])
		if err != nil {
			return nil, err
		}
		for _, s := range fitted {
			s.markFaults(f, faults)
		}
		shots = append(shots, fitted...)
	}
	return newModel(a, shots, faults), nil
}

// fitShot returns the model of a shot if its draft passes the checks, and
// otherwise something simpler. The checks come first because SPCP is slow on
// frames that share no background.
func (a *Analyzer) fitShot(ctx context.Context, f footage, own, around []int) ([]*shot, error) {
	whole := a.draft(ctx, f, own, around, "")
	if whole.misfit.total > poorFit && align.Pans(f.images(own)) {
		// A river drifts as a pan does, but a short piece of it fits no better.
		pieces := f.pieces(own)
		if trial := a.draft(ctx, f, pieces[len(pieces)/2].frames, nil, Moving); trial.misfit.total < betterFit*whole.misfit.total {
			for k, piece := range pieces {
				d := a.draft(ctx, f, piece.frames, nil, piece.fault)
				if err := a.finish(ctx, d); err != nil {
					return nil, err
				}
				pieces[k] = d.shot
			}
			return pieces, nil
		}
	}
	if whole.misfit.unexplained > poorFit {
		whole.fault, whole.coarse.fixedContrast, whole.fine.fixedContrast = Restless, true, true
		whole.detect(ctx)
	}
	return []*shot{whole.shot}, a.finish(ctx, whole)
}

// A draft is a shot whose objects have been found against a plate.
type draft struct {
	*shot

	fine, coarse clip
	plate        plate
	hidden       []raster.Mask
	misfit       misfit
}

func (a *Analyzer) draft(ctx context.Context, f footage, own, around []int, fault Fault) *draft {
	d := &draft{shot: &shot{frames: slices.Concat(own, around), own: len(own), fault: fault}}
	d.fine = steady(f.images(d.frames), d.own)
	d.coarse = d.fine.shrunk(a.step)
	d.plate = findPlate(d.coarse)
	d.coarse.tone, d.fine.tone = d.plate.tone, d.plate.tone
	d.detect(ctx)
	return d
}

func (d *draft) detect(ctx context.Context) {
	c := d.coarse
	objects := detect(ctx, c, d.plate.lit, measureSpread(c, d.plate.lit, d.plate.hidden, wary), 1)
	d.hidden = c.covers(objects)
	d.misfit = measureMisfit(c, d.plate.lit, d.hidden)
}

// finish models the background by SPCP, and finds the objects against it. The
// two each need the other, so they are found in turn.
func (a *Analyzer) finish(ctx context.Context, d *draft) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	solved, err := solve(ctx, d.coarse, d.plate.lit, d.hidden, a.options)
	if err != nil {
		return err
	}
	find := func(c clip, background lowRank, sensitivity float64) [][]object {
		return detect(ctx, c, background, measureSpread(c, background, d.plate.doubt(d.hidden), trusting), sensitivity)
	}
	d.hidden = d.coarse.covers(find(d.coarse, solved.background, 1))
	d.background = lift(d.fine, solved.background, d.hidden, a.step)
	d.objects = find(d.fine, d.background, a.options.Sensitivity)
	d.view, d.solve = d.fine.view, solved.Solve
	return ctx.Err()
}
