package scene

import (
	"context"
	"image"
	"math/bits"

	"github.com/proxproj/proxproj/internal/bgsub/motion"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// A sight is a frame on the canvas of a leg.
type sight struct {
	image  raster.Image // at the working size
	hidden raster.Mask  // at the solve's
}

// sight returns a frame on an area of a canvas.
func (r *roaming) sight(s source, area image.Rectangle) sight {
	w, h := area.Dx(), area.Dy()
	return sight{fromArea(area, s.fromKey, float64(r.step)).Image(r.frames[s.frame], w*r.step, h*r.step), fromArea(area, s.fromKey, 1).Mask(r.hidden[s.frame], w, h, 1)}
}

// weighLeg models the ground of leg k, and weighs its frames against it.
func (r *roaming) weighLeg(ctx context.Context, k int) error {
	l, step := &r.legs[k], r.step
	sights := make([]sight, len(l.sources))
	for at, s := range l.sources {
		sights[at] = r.sight(s, l.canvas)
		l.sources[at].gain = sights[at].expose(sights[0], step)
		l.sources[at].local = sights[at].localGain(sights[0], step)
	}
	plate, doubt := medianSight(sights, step)
	lights, solved, err := r.solveLight(ctx, l, plate)
	if err != nil {
		return err
	}
	r.solves[k] = solved
	for i := l.first; i < l.end; i++ {
		frame, toCanvas := r.frames[i], r.toArea(i, l.canvas, 1)
		ground := sight{r.toArea(i, l.canvas, float64(step)).Image(plate, frame.W, frame.H), r.hidden[i]}
		relight(ground.image, toCanvas.Between(raster.Shift(0, 0), raster.Enlarge(0.5)).Image(lights[i-l.first], r.w, r.h), step)
		ground.expose(sight{frame, r.hidden[i]}, step)
		r.unlike[i] = r.weighAgainst(i, ground.image, toCanvas.Image(doubt, r.w, r.h))
		agreement := motion.NewTemplate(r.pictures[i], r.hidden[i]).Agreement(motion.Rest(r.w, r.h), motion.NewPicture(halved(ground.image, step)))
		r.lost[i] = r.lost[i] || agreement < soundAgreement
	}
	return nil
}

// expose brings a sight to the brightness of another, and returns the gain.
func (s sight) expose(like sight, step int) (gain exposure) {
	const every = 37 // pixels
	var ratios [3][]float32
	for p := 0; p < len(s.hidden.Pix); p += every {
		at := 3 * step * (p/s.hidden.W*s.image.W + p%s.hidden.W)
		for ch := range ratios {
			if s.hidden.Pix[p]|like.hidden.Pix[p] == 0 {
				ratios[ch] = append(ratios[ch], (float32(like.image.Pix[at+ch])+1)/(float32(s.image.Pix[at+ch])+1))
			}
		}
	}
	var c curve
	for ch := range c {
		gain[ch] = raster.Median(append(ratios[ch], 1))
		for v := range c[ch] {
			c[ch][v] = raster.Byte(gain[ch] * float32(v))
		}
	}
	c.apply(s.image.Pix, s.image.Pix)
	return gain
}

// lightBlock is the side, in pixels of the solve, over which light is taken to be even.
const lightBlock = 8

// localGain returns what brings each block of a sight to the brightness of another.
// Where either is hidden it follows from the blocks around.
func (s sight) localGain(like sight, step int) raster.Plane[float32] {
	w, h := raster.Shrunk(s.hidden.W, lightBlock), raster.Shrunk(s.hidden.H, lightBlock)
	change, own, weights := raster.NewPlane[float32](w, h), raster.NewPlane[float32](w, h), raster.NewPlane[float32](w, h)
	for y := 0; y < s.hidden.H; y += 2 {
		for x := 0; x < s.hidden.W; x += 2 {
			if p, at, b := y*s.hidden.W+x, step*(y*s.image.W+x), y/lightBlock*w+x/lightBlock; s.hidden.Pix[p]|like.hidden.Pix[p] == 0 {
				change.Pix[b] += like.image.Luma(at) - s.image.Luma(at)
				own.Pix[b] += s.image.Luma(at) + 1
				weights.Pix[b] += 4.0 / (lightBlock * lightBlock)
			}
		}
	}
	for b, v := range own.Pix {
		// More than a lamp could do is an object that was missed, or parallax.
		change.Pix[b] /= max(v, 1)
		weights.Pix[b] /= 1 + square(square(change.Pix[b]/(2*brightestLamp)))
	}
	change.Spread(weights)
	for b := range change.Pix {
		change.Pix[b]++
	}
	return change
}

// medianSight returns the colour of middle brightness among the sights that show
// each place. At the solve's size it also returns a picture of its doubts. The
// first channel is how far the sights stray from it, in quarters of a grey level,
// on the side to which they stray less. The second is how well the place is known.
func medianSight(sights []sight, step int) (plate, doubt raster.Image) {
	w, h := sights[0].hidden.W, sights[0].hidden.H
	plate, doubt = raster.NewImage(w*step, h*step), raster.NewImage(w, h)
	// A key is a brightness, with the number of its sight in the lowest 8 bits.
	width := simd.Pad(plate.W, 8)
	keys, shown, spreads := make([]float32, width*len(sights)), make([]int, w), make([]int, w)
	for y := range plate.H {
		clear(shown)
		for k, s := range sights {
			row, own := s.image.Row(y), keys[k*width:][:plate.W]
			for x := range own {
				c := row[3*x : 3*x+3]
				own[x] = float32((int32(c[0])+2*int32(c[1])+int32(c[2]))<<8 | int32(k))
			}
			for from, to := range s.hidden.RunsOf(y / step) {
				for x := from * step; x < to*step; x++ {
					own[x] = 1 << 20 // last, and of the first sight, which stands in if none shows the place
				}
				for x := from; x < to; x++ {
					shown[x]--
				}
			}
		}
		rows.Sort(keys, width)
		for column := range shown {
			shown[column] += len(sights)
			n := max(shown[column], 1)
			for x := column * step; x < (column+1)*step; x++ {
				key := func(rank int) int { return int(keys[rank*width+x]) }
				low, high, at := key((n-1)/2), key(n/2), 3*(y*plate.W+x)
				a, b := sights[low&255].image.Pix[at:at+3], sights[high&255].image.Pix[at:at+3]
				for ch := range 3 {
					plate.Pix[at+ch] = uint8((int(a[ch]) + int(b[ch]) + 1) / 2)
				}
				spreads[column] += min(high>>8-key(n/5)>>8, key(n-1-n/5)>>8-low>>8)
			}
		}
		if y%step == step-1 {
			for x, row := 0, doubt.Row(y/step); x < w; x++ {
				row[3*x], row[3*x+1], spreads[x] = uint8(min(spreads[x]/(step*step), 255)), uint8(min(shown[x], 3)*85), 0
			}
		}
	}
	return plate, doubt
}

// weighAgainst returns the odds that each pixel of frame i is an object, by its
// distance from the ground in standard deviations. Brightness strays with the
// registration, and colour much less.
func (r *roaming) weighAgainst(i int, ground, doubt raster.Image) []int8 {
	const (
		noise      = 4.0  // grey levels, with what two interpolations add
		misplaced  = 0.4  // working pixels by which an edge is out
		spreadUnit = 0.37 // grey levels of deviation for one of the doubt
		darkest    = 0.35 // the share of the light that a shadow leaves

		threshold, usual = 3.0, 1.2 // for an object, and what a fifth of good ground exceeds
	)
	frame, w, h := r.frames[i], ground.W, ground.H
	far, shift := make([]float32, w*h), bits.TrailingZeros(uint(r.step))
	// The planes of a row are four of the ground, four of the stray, and these.
	line, planes := make([]float32, 3*w), make([]float32, 12*w)
	plane := func(k int) []float32 { return planes[k*w:][:w] }
	size, along, squared, spread := plane(8), plane(9), plane(10), plane(11)
	for y := range h {
		rows.Widen(line, ground.Row(y))
		rows.Split(planes, w, line)
		rows.Widen(line, frame.Row(y))
		rows.Split(planes[4*w:], w, line)
		rows.AddScaled(planes[4*w:7*w], -1, planes)
		clear(planes[8*w:])
		for ch := range 3 {
			g, d := plane(ch), plane(4+ch)
			rows.AddProducts(size, g, g)
			rows.AddProducts(along, d, g)
			rows.AddProducts(squared, d, d)
		}
		green, above, below, doubts := plane(1), ground.Row(max(y-1, 0)), ground.Row(min(y+1, h-1)), doubt.Row(y>>shift)
		for x := range spread {
			gx, gy := green[min(x+1, w-1)]-green[max(x-1, 0)], float32(int32(below[3*x+1])-int32(above[3*x+1]))
			spread[x] = misplaced*misplaced/4*(gx*gx+gy*gy) + square(spreadUnit*float32(doubts[3*(x>>shift)]))
		}
		for x, out := 0, far[y*w:][:w]; x < w; x++ {
			size, along := size[x]+1, along[x]
			spread, light := lightFloor*lightFloor/3*size+spread[x], along*along/size
			tint := simd.Abs(squared[x]-light) / 2
			z := light/(3*(noise*noise+spread)) + tint/(noise*noise+spread/4)
			if z > threshold*threshold && along < 0 && along > (darkest-1)*size { // a shadow says nothing either way
				z = min(z, threshold*threshold+tint/(noise*noise+light/100))
			}
			out[x] = simd.Sqrt(z)
		}
	}
	sample := []float32{0}
	for p := 0; p < len(far); p += 29 {
		if r.hidden[i].Row(p / w >> shift)[p%w>>shift] == 0 {
			sample = append(sample, far[p])
		}
	}
	scale, unlike := float32(r.options.Sensitivity)/max(1, raster.Select(sample, len(sample)*4/5)/usual), make([]int8, w*h)
	for y := range h {
		known := doubt.Pix[3*(y>>shift)*r.w+1:]
		for x, z := range far[y*w:][:w] {
			unlike[y*w+x] = int8(int(known[3*(x>>shift)]) * min(max(int(unit*(scale*z-threshold)), unit*stillOdds), unit*movingOdds) / 255)
		}
	}
	return unlike
}
