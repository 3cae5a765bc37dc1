package scene

import (
	"bytes"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

const (
	samples   = 64 // frames from which the plate and the spread are measured
	stretches = 16 // parts of a shot, each of which may show what the plate hides
)

// A plate is the first guess at the background: one picture of the empty scene.
type plate struct {
	lit    lowRank       // the picture under each frame's exposure
	hidden []raster.Mask // where each frame is known not to show it
	sample []int         // the frames that it was made from
	tone   tone
}

// findPlate takes each place from the frames in which it recurs best, and then
// removes whoever stood so still as to recur too.
func findPlate(c clip) plate {
	n, sample := len(c.frames), spaced(0, c.own, samples)

	// The picture and the exposures each need the other. A rough picture starts.
	exposures := slices.Repeat([]exposure{{1, 1, 1}}, n)
	picture := medianOf(c, findRecurrence(c, spaced(0, c.own, samples/2), exposures).ground, exposures, c.frames[c.own/2])
	measured := slices.Concat(sample, spaced(c.own, n, n))
	par.For(len(measured), func(_, k int) { exposures[measured[k]] = measureExposure(c, measured[k], picture) })
	c.tone = measureTone(c, picture)
	r := findRecurrence(c, sample, exposures)
	picture = medianOf(c, r.ground, exposures, picture)

	// The stills are of the whole shot, in which water is smooth; of each stretch
	// of it; and of each frame around it.
	groups := [][]selection{r.still}
	for k, parts := 0, min(stretches, len(sample)); k < parts; k++ {
		groups = append(groups, r.still[k*len(sample)/parts:(k+1)*len(sample)/parts])
	}
	for i := c.own; i < n; i++ {
		groups = append(groups, []selection{{frame: i}})
	}
	stills := make([]raster.Image, len(groups))
	par.For(len(groups), func(_, k int) { stills[k] = medianOf(c, groups[k], exposures, picture) })
	contrast := int(max(ghostContrast*c.level, 3*alikeWithin*r.unrest)) // which waves do not reach
	mended := removeGhosts(picture, stills, contrast)

	p := plate{newLowRank(n, 3, len(picture.Pix)), c.covers(make([][]object, n)), sample, c.tone}
	for s, v := range picture.Pix {
		p.lit.picture(s % 3)[s] = float32(v)
	}
	par.For(n, func(_, i int) {
		e := measureExposure(c, i, picture)
		copy(p.lit.weightsOf(i), e[:])
	})
	par.For(len(sample), func(_, k int) {
		ground, i := r.ground[k], sample[k]
		expected := p.lit.image(p.lit.weightsOf(i), c.w, c.h)
		for at, changed := range mended.Pix {
			// What recurred best in a mended place was an object.
			if changed == 0 && !ground.has(at%c.w, at/c.w) || changed != 0 && distance(c.frames[i], at, expected, at) > contrast {
				p.hidden[i].Pix[at] = 1
			}
		}
	})
	return p
}

// doubt returns hidden, with more of the plate's sample hidden in the places that
// objects fill for most of the time: all that the plate did not take for ground.
// The rest of such a place is as likely to be objects that were missed.
func (p plate) doubt(hidden []raster.Mask) []raster.Mask {
	counts, more := raster.NewPlane[float32](hidden[0].W, hidden[0].H), slices.Clone(hidden)
	for _, i := range p.sample {
		for at, v := range hidden[i].Pix {
			counts.Pix[at] += float32(v)
		}
	}
	usual := usualAround(counts)
	for at, own := range counts.Pix {
		counts.Pix[at] = min(own, usual(at%counts.W, at/counts.W)) // a branch is no crowd
	}
	for _, i := range p.sample {
		more[i].Pix = slices.Clone(hidden[i].Pix)
		for at, count := range counts.Pix {
			if 2*count > float32(len(p.sample)) {
				more[i].Pix[at] |= p.hidden[i].Pix[at]
			}
		}
	}
	return more
}

// medianOf returns the median of parts of frames with their exposures undone, and
// fallback where there are none.
func medianOf(c clip, parts []selection, exposures []exposure, fallback raster.Image) raster.Image {
	dst, width, curves := raster.NewImage(c.w, c.h), simd.Pad(3*c.w, 32), make([]*curve, len(parts))
	for k, part := range parts {
		curves[k] = exposures[part.frame].undoing()
	}
	absent, tables := bytes.Repeat([]uint8{255}, width*len(parts)), make([][]uint8, par.Workers()) // which sorts last
	par.For(c.h, func(worker, y int) {
		tables[worker] = append(tables[worker][:0], absent...)
		table, changes := tables[worker], make([]int, c.w+1) // in the count, from pixel to pixel
		for k, part := range parts {
			x0, x1 := c.span(part.frame, y)
			for from, to := range part.runs(y, x0, x1) {
				curves[k].apply(table[k*width+3*from:], c.frames[part.frame].Row(y)[3*from:3*to])
				changes[from]++
				changes[to]--
			}
		}
		rows.SortBytes(table, width)
		row, count := dst.Row(y), 0
		for x, change := range changes[:c.w] {
			middle := fallback.Row(y)
			if count += change; count > 0 {
				middle = table[count/2*width:]
			}
			*(*[3]uint8)(row[3*x:]) = [3]uint8(middle[3*x:])
		}
	})
	return dst
}
