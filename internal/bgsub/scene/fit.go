package scene

import (
	"context"
	"fmt"
	"slices"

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

	journey *journey // of a travelling camera, in place of the background and the solve
}

// Fit models a window of at least two consecutive frames. Its surroundings are
// any frames from before and after it, which may show ground that it hides. The
// result depends on nothing else, and the frames are not modified.
func (a *Analyzer) Fit(ctx context.Context, window, surroundings []*Frame) (*Model, error) {
	if len(window) < 2 {
		return nil, fmt.Errorf("a background needs several frames, and there are %d", len(window))
	}
	f := footage(slices.Concat(window, surroundings))
	groups, journeys, faults := f[:len(window)].findShots(a.canRoam())
	around := f.surround(groups, len(window))
	var shots []*shot
	for k, group := range slices.Concat(groups, journeys) {
		var s *shot
		var err error
		if k < len(groups) {
			s, err = a.fitShot(ctx, f, group, around[k])
		} else {
			s, err = a.roam(ctx, f, group)
		}
		if err != nil {
			return nil, err
		}
		s.markFaults(f, faults)
		shots = append(shots, s)
	}
	return newModel(a, shots, faults), nil
}

// surround finds, for each shot of the first own frames, the others that show its
// view.
func (f footage) surround(groups [][]int, own int) (around [][]int) {
	around = make([][]int, len(groups))
	for i := own; i < len(f); i++ {
		if k := f.shotOf(groups, i); k >= 0 && !f.isBlank(i) {
			around[k] = append(around[k], i)
		}
	}
	return around
}

// fitShot returns the model of a shot from a fixed camera. Its draft is checked
// first, because SPCP is slow on frames that share no background.
func (a *Analyzer) fitShot(ctx context.Context, f footage, own, around []int) (*shot, error) {
	whole := a.draft(ctx, f, own, around)
	whole.checkRest(ctx)
	return whole.shot, a.finish(ctx, whole)
}

// A draft is a shot whose objects have been found against a plate.
type draft struct {
	*shot

	anchor       anchor
	fine, coarse clip
	plate        plate
	hidden       []raster.Mask
	misfit       float32
	solved       lowRank // SPCP's, before it is lifted
}

func (a *Analyzer) draft(ctx context.Context, f footage, own, around []int) *draft {
	d := &draft{shot: &shot{frames: slices.Concat(own, around), own: len(own)}}
	d.fine, d.anchor = steady(f.images(d.frames), d.own)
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

// checkRest falls back on a fixed contrast if the plate explains too little.
func (d *draft) checkRest(ctx context.Context) {
	if d.misfit > poorFit {
		d.fault, d.coarse.fixedContrast, d.fine.fixedContrast = Restless, true, true
		d.detect(ctx)
	}
}

// finish finds the objects against the draft's refined background.
func (a *Analyzer) finish(ctx context.Context, d *draft) error {
	spreads, err := a.refine(ctx, d)
	if err != nil {
		return err
	}
	d.objects = detect(ctx, d.fine, d.background, spreads, a.options.Sensitivity)
	return ctx.Err()
}

// refine models the background by SPCP, and returns the spreads around it. The
// background and the objects each need the other, so they are found in turn.
func (a *Analyzer) refine(ctx context.Context, d *draft) ([]spread, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	solved, err := solve(ctx, d.coarse, d.plate.lit, d.hidden, a.options)
	if err != nil {
		return nil, err
	}
	spreads := measureSpread(d.coarse, solved.background, d.plate.doubt(d.hidden), trusting)
	d.hidden = d.coarse.covers(detect(ctx, d.coarse, solved.background, spreads, 1))
	d.background = lift(d.fine, solved.background, d.hidden, a.step)
	d.view, d.solve, d.solved = d.fine.view, solved.Solve, solved.background
	return measureSpread(d.fine, d.background, d.plate.doubt(d.hidden), trusting), nil
}
