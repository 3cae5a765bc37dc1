package scene

import (
	"context"

	"github.com/proxproj/proxproj/internal/bgsub/mincut"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// plateWeight is that of the odds by the ground, beside those by motion and colour.
const plateWeight = 0.8

// findObjects adds up the odds by motion, by the ground and by colour, and cuts
// out the regions that pay for their outline. The first two teach it the colours.
func (r *roaming) findObjects(ctx context.Context) ([][]object, error) {
	n := len(r.frames)
	unlike := make([]odds, n)
	par.For(n, func(_, i int) { unlike[i] = r.shrinkUnlike(i) })
	unlike = r.alongPaths(unlike, plateMemory)
	r.links = nil
	par.For(n, func(_, i int) { rows.AddScaled(r.odds[i].Pix, plateWeight, unlike[i].Pix) })

	tallies, objects := make([]tally, len(r.legs)), make([][]object, n)
	par.For(len(r.legs), func(_, k int) {
		for i := r.legs[k].first; i < r.legs[k].end; i++ {
			r.count(&tallies[k], i)
		}
	})
	err := r.eachLeg(ctx, func(k int) error {
		w, h := r.frames[0].W, r.frames[0].H
		colours, grid, evidence := colourOdds(tallies, k), mincut.New(w, h), make([]int16, w*h)
		for i := r.legs[k].first; i < r.legs[k].end; i++ {
			near, frame := nearObjects(r.odds[i]), r.frames[i]
			for y := range h {
				for column, total := range r.odds[i].Row(y / r.step) {
					// Half of the ground's part is the pixel's own, for a sharp outline.
					c := y/r.step*r.w + column
					shared := total - plateWeight/2*unlike[i].Pix[c]
					for p := y*w + column*r.step; p < y*w+min((column+1)*r.step, w); p++ {
						own := plateWeight / 2 * float32(r.unlike[i][p])
						if near.Pix[c] > 0 {
							own += unit * near.Pix[c] * colours[binOf(frame.Pix[3*p:])]
						}
						evidence[p] = int16(unit*shared + own)
					}
				}
			}
			objects[i] = outline(grid, frame, evidence)
		}
		return nil
	})
	confirm(objects)
	return objects, err
}

// shrinkUnlike returns the odds of frame i by the ground, at the solve's size.
func (r *roaming) shrinkUnlike(i int) odds {
	o, w, share := raster.NewPlane[float32](r.w, r.h), r.frames[i].W, 1/float32(unit*r.step*r.step)
	for y := range r.frames[i].H {
		fine, row := r.unlike[i][y*w:][:w], o.Row(y/r.step)
		for c := range row {
			for _, v := range fine[c*r.step : min((c+1)*r.step, w)] {
				row[c] += share * float32(v)
			}
		}
	}
	return o
}

// nearObjects returns, from 0 to 1, how near each pixel is to likely objects.
// Only there does colour count.
func nearObjects(o odds) raster.Plane[float32] {
	const crowded = 1.0 / 8 // the share of objects around a pixel that is quite near
	near := raster.NewPlane[float32](o.W, o.H)
	for p, v := range o.Pix {
		if v > 0 {
			near.Pix[p] = min(v, 1)
		}
	}
	for range 2 {
		near.Box(blockSide(o.W, o.H) / 2)
	}
	for p, v := range near.Pix {
		if near.Pix[p] = 0; v > 1e-3 {
			near.Pix[p] = min(v/crowded, 1)
		}
	}
	return near
}

// count adds the colours of frame i to a tally, each by how sure its pixel is.
// The ground around the objects is what they must be told from.
func (r *roaming) count(t *tally, i int) {
	const sure, farGround = 2, 0.2
	near, frame := nearObjects(r.odds[i]), r.frames[i]
	for y := range r.h {
		for x, v := range r.odds[i].Row(y) {
			if bin := binOf(frame.Pix[3*r.step*(y*frame.W+x):]); v > 0 {
				t.objects[bin] += min(v, sure) * near.Pix[y*r.w+x]
			} else {
				t.ground[bin] += min(-v, sure) * (farGround + near.Pix[y*r.w+x])
			}
		}
	}
}

// outline returns the objects of a frame, by a cut that is cheap along its edges.
func outline(grid *mincut.Graph, frame raster.Image, evidence []int16) (objects []object) {
	w, h := frame.W, frame.H
	var costs [3*255 + 1]int16 // by the contrast
	for contrast := range costs {
		costs[contrast] = int16(unit * (leastCost + partingCost/(1+square(float32(contrast)/edgeScale))))
	}
	mask, toRight, toBelow := raster.NewMask(w, h), make([]int16, w*h), make([]int16, w*h)
	steps := make([]uint16, 3*w)
	price := func(dst []int16, a, b []uint8) {
		clear(steps)
		rows.AddDistances(steps[:len(b)], a, b)
		for x := range dst {
			s := steps[3*x : 3*x+3]
			dst[x] = costs[s[0]+s[1]+s[2]]
		}
	}
	for y := range h {
		price(toRight[y*w:][:w], frame.Row(y), frame.Row(y)[3:])
		price(toBelow[y*w:][:w], frame.Row(y), frame.Row(min(y+1, h-1)))
	}
	grid.Split(mask.Pix, evidence, toRight, toBelow)
	for _, b := range mask.FillHoles(holeShare / 3) { // with less to go by, the gaps between legs would be filled
		o := object{Blob: b, colours: coloursOf(b, frame)}
		for p := range b.Pixels(w) {
			o.evidence += float32(evidence[p]) / unit
		}
		o.salient = o.evidence > evenOdds
		objects = append(objects, o)
	}
	return objects
}
