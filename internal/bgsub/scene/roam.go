package scene

import (
	"cmp"
	"context"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/motion"
	"github.com/proxproj/proxproj/internal/bgsub/motion/dis"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// A pixel is kept out of the ground's model above the first odds, and is
	// replaced in the background above the second, if it is near an object. A foot
	// or a shadow that stays is worse than some ground that goes.
	suspectOdds  = -0.5
	doubtfulOdds = -1.5

	// A frame is not registered if it agrees with less of its ground than this.
	soundAgreement = 0.8
)

// odds are the logarithm of the odds that each pixel of the solve is an object.
type odds = raster.Plane[float32]

// A roaming is the frames of a travelling camera, while they are fitted.
type roaming struct {
	*Analyzer
	*journey

	frames   []raster.Image
	pictures []motion.Picture // at the solve's size
	small    []raster.Image   // at half of that
	links    []motion.Link    // from each frame to the next

	odds   []odds
	hidden []raster.Mask // what is no ground, by its motion
	unlike [][]int8      // the odds of each working pixel by the ground alone, in units of the cut
}

// canRoam reports whether the frames are large enough for optical flow.
func (a *Analyzer) canRoam() bool {
	return raster.Shrunk(min(a.width, a.height), a.factor*a.step) >= dis.LeastSide
}

// RoamBytes returns the further memory that a travelling camera takes in a window
// of so many frames: that of two legs, and with a background that of its patches
// and of making up ground.
func (a *Analyzer) RoamBytes(frames int, background bool) int64 {
	pixels := min(a.pixels(1), 4*workingPixels)
	if background {
		return int64(700*pixels + a.spareBytes(frames))
	}
	return int64(300 * pixels)
}

// roam returns the model of frames from a travelling camera. Its objects are in
// the frames' own pixels.
func (a *Analyzer) roam(ctx context.Context, f footage, own []int) (*shot, error) {
	n := len(own)
	r := &roaming{Analyzer: a, frames: f.images(own), odds: make([]odds, n), hidden: make([]raster.Mask, n), unlike: make([][]int8, n)}
	if err := r.link(ctx); err != nil {
		return nil, err
	}
	par.For(n, func(_, i int) { r.odds[i] = r.weighMotion(i) })
	for i := range r.links {
		r.links[i].Strays = [2]raster.Plane[float32]{}
	}
	r.hide(r.alongPaths(r.odds, motionMemory))

	r.journey = newJourney(r.pictures, r.links, r.hidden)
	if err := r.eachLeg(ctx, r.weighSlowMotion); err != nil {
		return nil, err
	}
	dis.Release()
	r.odds = r.alongPaths(r.odds, motionMemory)
	r.hide(r.odds)
	if err := r.eachLeg(ctx, func(k int) error { return r.weighLeg(ctx, k) }); err != nil {
		return nil, err
	}
	objects, err := r.findObjects(ctx)
	if err != nil {
		return nil, err
	}
	par.For(n, func(_, i int) { r.covered[i] = r.findCovered(i, objects[i]) })
	w, h := r.frames[0].W, r.frames[0].H
	whole := view{w, h, w, h, slices.Repeat([]raster.Affine{raster.Shift(0, 0)}, n)}
	return &shot{frames: own, own: n, view: whole, objects: objects, journey: r.journey}, nil
}

// each calls body for every i below n, unless ctx ends.
func each(ctx context.Context, workers, n int, body func(i int) error) error {
	team, errs := par.NewTeam(min(workers, par.Workers())), make([]error, n)
	defer team.Close()
	team.For(n, func(_, i int) {
		if errs[i] = ctx.Err(); errs[i] == nil {
			errs[i] = body(i)
		}
	})
	return cmp.Or(errs...)
}

// eachLeg works on no more legs at once than [Analyzer.BytesPerFrame] has room for.
func (r *roaming) eachLeg(ctx context.Context, body func(k int) error) error {
	const framesPerLeg = 32
	return each(ctx, 2+len(r.frames)/framesPerLeg, len(r.legs), body)
}

// link measures one flow between each frame and the next. Every other frame
// then has both of its own, and hands them on to its neighbours.
func (r *roaming) link(ctx context.Context) error {
	n := len(r.frames)
	r.pictures, r.small, r.links = make([]motion.Picture, n), make([]raster.Image, n), make([]motion.Link, n-1)
	par.For(n, func(_, i int) {
		coarse := halved(r.frames[i], r.step)
		r.pictures[i], r.small[i] = motion.NewPicture(coarse), coarse.Half()
	})
	return each(ctx, 2+n/8, n-1, func(i int) (err error) {
		from, to := i+i%2, i+1-i%2
		if r.links[i], err = motion.NewLink(r.pictures[from], r.pictures[to]); err == nil && from > to {
			r.links[i] = r.links[i].Reversed()
		}
		return err
	})
}

// hide marks the suspect pixels of each frame, and those near them.
func (r *roaming) hide(all []odds) {
	par.For(len(all), func(_, i int) {
		r.hidden[i] = above(all[i], suspectOdds)
		r.hidden[i].Dilate(margin)
	})
}

func above(o odds, bar float32) raster.Mask {
	m := raster.NewMask(o.W, o.H)
	for p, v := range o.Pix {
		if v > bar {
			m.Pix[p] = 1
		}
	}
	return m
}

// findCovered returns the pixels of the solve that the background of frame i replaces.
func (r *roaming) findCovered(i int, objects []object) []raster.Run {
	covered, step := raster.NewMask(r.w, r.h), int32(r.step)
	for _, o := range objects {
		for _, run := range o.Runs {
			covered.Paint([]raster.Run{{Y: run.Y / step, X0: run.X0 / step, X1: (run.X1 + step - 1) / step}}, 1)
		}
	}
	near, doubtful := raster.Mask{W: r.w, H: r.h, Pix: slices.Clone(covered.Pix)}, above(r.odds[i], doubtfulOdds)
	near.Dilate(2 * blockSide(r.w, r.h))
	doubtful.Erode(1) // which drops the edges that are a little out of place
	doubtful.Dilate(1)
	for p, v := range doubtful.Pix {
		covered.Pix[p] |= v & near.Pix[p]
	}
	covered.Dilate(margin)
	return covered.Runs()
}
