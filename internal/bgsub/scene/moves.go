package scene

import (
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/motion"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// Motion gives odds between these. Being still says less than moving, for
	// people pause.
	stillOdds, movingOdds = -2, 3

	// The share of a path's odds that lasts from one frame to the next. The flow
	// fails for several frames at a time, and a plate seldom does.
	motionMemory, plateMemory = 0.8, 0.6

	slowGap = 6 // frames over which slow motion is measured, at least
)

// weighMotion returns the odds of frame i by its flows to its neighbours.
func (r *roaming) weighMotion(i int) odds {
	var strays []raster.Plane[float32]
	for way, k := range [2]int{i, i - 1} {
		if k >= 0 && k < len(r.links) && !r.links[k].Lost && !r.links[k].Repeat {
			strays = append(strays, r.links[k].Strays[way])
		}
	}
	if len(strays) == 0 {
		return raster.NewPlane[float32](r.pictures[i].W, r.pictures[i].H)
	}
	return r.weighStrays(strays[0], strays[len(strays)-1])
}

// weighStrays returns the odds by the flows to a later frame and an earlier one.
// Ground that an object is about to cover is dragged along in only one of them.
func (r *roaming) weighStrays(ahead, back raster.Plane[float32]) odds {
	const larger = 0.15 // its share
	o := raster.NewPlane[float32](ahead.W, ahead.H)
	for p, a := range ahead.Pix {
		o.Pix[p] = min(a, back.Pix[p]) + larger*simd.Abs(a-back.Pix[p])
	}
	// The flow is blurred, so an outline lies where it is half of that around.
	near, least := o.Clone(), 1/float32(r.options.Sensitivity)
	near.Box(blockSide(o.W, o.H) / 2)
	for p, v := range o.Pix {
		bar := max(least, near.Pix[p]/2)
		o.Pix[p] = min(max(4*(v-bar)/(v+bar), stillOdds), movingOdds)
	}
	return o
}

// weighSlowMotion corrects the odds of leg k by the flow from its key to farther
// frames, which shows what moves too little from one frame to the next.
func (r *roaming) weighSlowMotion(k int) error {
	l := &r.legs[k]
	var strays []raster.Plane[float32]
	for _, way := range [2]int{-1, 1} {
		if at := slices.IndexFunc(l.sources, func(s source) bool { return way*(s.frame-l.key) >= slowGap }); at >= 0 {
			s := l.sources[at]
			stray, err := motion.Strays(r.pictures[l.key], r.pictures[s.frame], s.fromKey)
			if err != nil {
				return err
			}
			strays = append(strays, stray)
		}
	}
	if len(strays) == 0 {
		return nil
	}
	slow := r.weighStrays(strays[0], strays[len(strays)-1])
	correct := func(i int, by odds) { // mostly upwards, since a fast object outruns this flow
		for p, v := range by.Pix {
			change := v - r.odds[i].Pix[p]
			r.odds[i].Pix[p] += change/2 + simd.Abs(change)/4
		}
	}
	correct(l.key, slow)
	for i, o := l.key-1, slow; i >= l.first; i-- {
		o = r.links[i].Flows[0].Carry(o, r.odds[i])
		correct(i, o)
	}
	for i, o := l.key+1, slow; i < l.end; i++ {
		o = r.links[i-1].Flows[1].Carry(o, r.odds[i])
		correct(i, o)
	}
	return nil
}

// alongPaths averages the odds of each pixel with those of the places that it
// comes from and goes to, whose weight falls by memory with each frame.
func (r *roaming) alongPaths(own []odds, memory float32) []odds {
	n, means := len(own), make([]odds, len(own))
	for i := range means {
		means[i] = raster.NewPlane[float32](own[i].W, own[i].H)
	}
	for way := range 2 {
		var path odds
		for k := range n {
			i, link := n-1-k, n-1-k
			if way == 1 {
				i, link = k, k-1
			}
			if k == 0 || r.links[link].Lost {
				path = own[i].Clone()
			} else {
				path = r.links[link].Flows[way].Carry(path, own[i])
			}
			for p, v := range own[i].Pix {
				path.Pix[p] = memory*path.Pix[p] + (1-memory)*v
				means[i].Pix[p] += path.Pix[p] / 2
			}
		}
	}
	return means
}
