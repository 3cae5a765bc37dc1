package scene

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// A Guide is the backgrounds of some past frames, against which a [Judge] finds the
// objects of later ones.
type Guide struct {
	Solves []Solve

	keys    footage // the backgrounds of a few frames of each shot
	places  [][]int // of each shot's among them
	grounds []*ground
}

// A ground is the background of one shot.
type ground struct {
	anchor     anchor
	tone       tone
	fault      Fault
	background lowRank
	spreads    []spread
	latest     []float32 // the weights of the last frame
	solved     lowRank   // at the solve's size
}

// Learn is [Analyzer.Fit] for frames whose own objects are not wanted. They need
// not be consecutive. The solves start from those of last, unless that is nil.
func (a *Analyzer) Learn(ctx context.Context, window, surroundings []*Frame, last *Guide) (*Guide, error) {
	f, g := footage(slices.Concat(window, surroundings)), &Guide{}
	groups, _, _ := f[:len(window)].findShots(false)
	around := f.surround(groups, len(window))
	for k, group := range groups {
		d, warm := a.draft(ctx, f, group, around[k]), *a
		d.checkRest(ctx)
		if old := last.groundOf(f[group[0]]); old != nil && old.anchor.canvas == d.anchor.canvas {
			warm.options.Settings.Start = old.solved.mean()
		}
		spreads, err := warm.refine(ctx, d)
		if err != nil {
			return nil, err
		}
		var places []int
		for _, at := range spaced(0, len(group), moment/2) {
			key := raster.NewImage(d.view.frameW, d.view.frameH)
			raster.Warp(key, d.background.image(d.background.weightsOf(at), d.view.w, d.view.h), d.view.toFrame[at].Inverse())
			places, g.keys = append(places, len(g.keys)), append(g.keys, &Frame{thumbnail: newThumbnail(key)})
		}
		g.Solves, g.places = append(g.Solves, d.solve), append(g.places, places)
		g.grounds = append(g.grounds, &ground{d.anchor, d.fine.tone, d.fault, d.background, spreads, d.background.weightsOf(d.own - 1), d.solved})
	}
	return g, ctx.Err()
}

// groundOf returns that of the shot which a frame shows, or nil.
func (g *Guide) groundOf(frame *Frame) *ground {
	if g == nil {
		return nil
	}
	f := append(slices.Clip(g.keys), frame)
	if k := f.shotOf(g.places, len(g.keys)); k >= 0 {
		return g.grounds[k]
	}
	return nil
}

// A Judge finds the objects of frames as they come, with no look at later ones.
type Judge struct {
	analyzer *Analyzer

	previous *Frame
	unrest   float32 // the change of some of the picture from frame to frame, of late
	lost     bool    // it showed a view that the guide lacks

	ground   *ground
	detector *detector
	weights  []float32   // of the last frame
	drift    []float32   // of the ground from the fit, since that was made
	bare     raster.Mask // where the last frame showed the ground
	recent   [][]object  // all that stood out in the last frames
}

// NewJudge returns a Judge for the frames that a reduces.
func (a *Analyzer) NewJudge() *Judge { return &Judge{analyzer: a} }

// Judge returns the model of the next frame alone. It has no objects, and a fault,
// if the frame is blank or there has been a cut to a view that the guide lacks.
func (j *Judge) Judge(frame *Frame, guide *Guide) *Model {
	// A crowd or a branch can hide the view too, but not all at once out of calm.
	g, fault, step := guide.groundOf(frame), Fault(""), frame.gap(cmp.Or(j.previous, frame).thumbnail)
	j.lost = g == nil && (j.lost || frame.flat || step.most > max(clearGap, j.unrest))
	j.unrest = max(step.some, j.unrest*(1-1.0/moment))
	if j.previous = frame; g == nil {
		g = guide.grounds[max(slices.Index(guide.grounds, j.ground), 0)]
	}
	if j.lost {
		if fault = Unknown; frame.flat {
			fault = Blank
		}
	}
	frames := []raster.Image{frame.image}
	c := g.anchor.place(frames, g.anchor.Locate(frames), 1)
	c.tone = g.tone
	if g != j.ground {
		j.change(c, g)
	}
	s := &shot{frames: []int{0}, own: 1, view: c.view, background: g.background, objects: make([][]object, 1)}
	if fault == "" {
		fault, s.objects[0] = g.fault, j.find(c)
	}
	s.background.weights = j.weights
	return newModel(j.analyzer, []*shot{s}, []Fault{fault})
}

// change takes up another ground. Where the last frame showed the same view bare,
// its background was up to date, and the drift makes up the difference.
func (j *Judge) change(c clip, g *ground) {
	old, weights := j.detector, g.latest
	j.detector, j.drift = newDetector(c, g.spreads), make([]float32, 3*c.w*c.h)
	if old != nil && old.frame.Pix != nil && j.ground.anchor.canvas == g.anchor.canvas {
		weights = g.weigh(c, weights, raster.Image{})
		g.background.mix(j.drift, weights, 0)
		for s, v := range j.drift {
			now := float32(c.frames[0].Pix[s])
			if j.drift[s] = old.background[s] - v; j.bare.Pix[s/3] == 0 || simd.Abs(now-old.background[s]) > simd.Abs(now-v) {
				j.drift[s] = 0
			}
		}
	}
	j.ground, j.weights = g, weights
	for i := range j.recent { // the canvas may have shrunk
		j.recent[i] = slices.DeleteFunc(j.recent[i], func(o object) bool { return o.Bounds.Max.X > c.w || o.Bounds.Max.Y > c.h })
	}
}

// find returns the objects of the clip's one frame, and lets the rest of it draw the
// drift along: a fit is seconds old, and clouds are quicker.
func (j *Judge) find(c clip) []object {
	g, d := j.ground, j.detector
	j.weights = g.weigh(c, j.weights, d.frame)
	g.background.mix(d.background, j.weights, 0)
	rows.AddScaled(d.background, 1, j.drift)
	objects := j.sift(c, d.find(c, 0, g.background.brightness(j.weights), j.analyzer.options.Sensitivity))
	j.bare = c.cover(0, objects, 2*margin)
	j.bare.Invert()
	for _, r := range j.bare.Runs() {
		first, end := 3*(int(r.Y)*c.w+int(r.X0)), 3*(int(r.Y)*c.w+int(r.X1))
		drift, background := j.drift[first:end], d.background[first:end]
		for s, v := range c.frames[0].Pix[first:end] {
			drift[s] += (float32(v) - background[s]) * (2.0 / moment)
		}
	}
	return objects
}

// sift returns those of a frame's objects that the frames before it bear out.
func (j *Judge) sift(c clip, found []object) []object {
	j.recent = append(j.recent[max(len(j.recent)+1-2*samples, 0):], found)
	sifted := slices.Clone(j.recent)
	dropClutter(c, sifted)
	sifted = sifted[max(len(sifted)-moment/2, 0):]
	confirm(sifted)
	return sifted[len(sifted)-1]
}

// weigh returns the weights that best explain the clip's one frame, from those of
// the frame before, if that is on the same canvas. Pixels lose their say as they
// stray, which leaves the objects out, and each later weight is held to the range
// that it had in the fit.
func (g *ground) weigh(c clip, last []float32, before raster.Image) []float32 {
	const rounds, pixels = 3, 1500
	l, weights := g.background, slices.Clone(last)
	if before.Pix == nil {
		before = l.image(last, c.w, c.h)
	}
	gain := measureExposure(c, 0, before)[1]
	for k := range weights {
		weights[k] *= gain
	}
	mean, frames := l.meanWeights(), float64(len(l.weights)/l.rank)
	terms, whitened := make([]colour, l.rank), make([]colour, l.rank)
	for range rounds {
		normal, step := mat.NewSymDense(l.rank, nil), mat.NewVecDense(l.rank, nil)
		for k := range l.rank {
			normal.SetSym(k, k, frames) // orthonormal weights have a variance of 1/frames
			if k > 0 {
				step.SetVec(k, frames*float64(mean[k]-weights[k]))
			}
		}
		for _, p := range spaced(0, c.w*c.h, pixels) {
			if x0, x1 := c.span(0, p/c.w); p%c.w < x0 || p%c.w >= x1 {
				continue
			}
			stray, s := colourAt(c.frames[0].Pix, p), &g.spreads[p]
			for k, w := range weights {
				terms[k] = colourAt(l.picture(k), p)
				whitened[k], stray = s.precision.times(terms[k]), stray.minus(terms[k].times(w))
			}
			say := 1 / square(1+s.precision.times(stray).dot(stray)/square(s.threshold))
			for k := range weights {
				step.SetVec(k, step.AtVec(k)+float64(say*whitened[k].dot(stray)))
				for m := k; m < l.rank; m++ {
					normal.SetSym(k, m, normal.At(k, m)+float64(say*whitened[k].dot(terms[m])))
				}
			}
		}
		var factor mat.Cholesky
		if !factor.Factorize(normal) || factor.SolveVecTo(step, step) != nil {
			break
		}
		for k := range weights {
			weights[k] += float32(step.AtVec(k))
		}
	}
	return weights
}
