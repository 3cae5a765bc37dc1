package track

import (
	"image"
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
)

const (
	placings  = 20 // rounds of smoothing and fitting; more change little
	steadying = 5  // frames on each side over which a box is steadied
)

// place gives every step a box. Where an object is alone that is its blob's.
// Elsewhere it keeps its size, and takes the smoothest way on which the objects
// that share a blob lie within its bounds and together reach them.
func place(objects []*object) {
	sharing := map[*Blob][]*step{}
	for _, o := range objects {
		o.guess()
		for i := range o.steps {
			if s := &o.steps[i]; s.blob != nil && !s.alone {
				sharing[s.blob] = append(sharing[s.blob], s)
			}
		}
	}
	for range placings {
		for _, o := range objects {
			o.smooth()
		}
		for blob, steps := range sharing { // in any order, as no step is in two
			fit(steps, blob.Rectangle)
		}
	}
}

// guess gives every step a first box.
func (o *object) guess() {
	from := 0 // the first step of a stretch in which the object is not alone
	for i := range o.steps {
		if s := &o.steps[i]; s.alone {
			s.centre, s.size = o.steady(i)
		}
	}
	for i := 0; i <= len(o.steps); i++ {
		if i == len(o.steps) || o.steps[i].alone {
			if from < i {
				o.bridge(from, i)
			}
			from = i + 1
		}
	}
}

// bridge fills the steps [from, to) from those on either side, or on the one
// side that there is. The object keeps its place in its group, so that it follows
// the group's turns.
func (o *object) bridge(from, to int) {
	type pier struct{ centre, size, offset vector }
	newPier := func(outer, inner step, seen []step) pier {
		p := pier{centre: outer.centre, size: typicalSize(seen)}
		if inner.blob != nil {
			p.offset = outer.centre.minus(centre(inner.blob.Rectangle))
		}
		return p
	}
	var piers []pier
	if from > 0 {
		piers = append(piers, newPier(o.steps[from-1], o.steps[from], o.steps[max(from-glance, 0):from]))
	}
	if to < len(o.steps) {
		piers = append(piers, newPier(o.steps[to], o.steps[to-1], o.steps[to:min(to+glance, len(o.steps))]))
	}
	a, b := piers[0], piers[len(piers)-1]
	for i := from; i < to; i++ {
		s, share := &o.steps[i], float64(i-from+1)/float64(to-from+1)
		s.centre, s.size = a.centre.toward(b.centre, share), a.size.toward(b.size, share)
		if s.blob != nil {
			s.centre = centre(s.blob.Rectangle).plus(a.offset.toward(b.offset, share))
		}
	}
}

// steady returns the box of a step that is alone. Its sides lie as far from the
// centroid as they mostly do around that time, so a twig that it brushes is left out.
func (o *object) steady(i int) (centre, size vector) {
	n := 0
	for n < steadying && i-n > 0 && i+n+1 < len(o.steps) && o.steps[i-n-1].alone && o.steps[i+n+1].alone {
		n++
	}
	low, high := vector(o.steps[i].blob.Centroid), vector(o.steps[i].blob.Centroid)
	for axis := range low {
		var below, above []float64
		for _, s := range o.steps[i-n : i+n+1] {
			below = append(below, toVector(s.blob.Min)[axis]-s.blob.Centroid[axis])
			above = append(above, toVector(s.blob.Max)[axis]-s.blob.Centroid[axis])
		}
		low[axis], high[axis] = low[axis]+raster.Median(below), high[axis]+raster.Median(above)
	}
	return low.toward(high, 0.5), high.minus(low)
}

func typicalSize(steps []step) (size vector) {
	for axis := range size {
		var values []float64
		for _, s := range steps {
			if s.alone {
				values = append(values, s.size[axis])
			}
		}
		size[axis] = typical(values)
	}
	return size
}

// smooth sets each step that is not alone to the mean of itself and its neighbours.
func (o *object) smooth() {
	old := slices.Clone(o.steps)
	for i := 1; i < len(old)-1; i++ {
		if !old[i].alone {
			o.steps[i].centre = old[i-1].centre.plus(old[i].centre).plus(old[i+1].centre).times(1.0 / 3)
		}
	}
}

// fit shrinks and moves the steps into bounds, and the outermost of them up to
// its edges.
func fit(steps []*step, bounds image.Rectangle) {
	low, high := toVector(bounds.Min), toVector(bounds.Max)
	if len(steps) == 1 {
		steps[0].centre, steps[0].size = centre(bounds), high.minus(low)
		return
	}
	for _, s := range steps {
		s.size = s.size.times(min(1, (high[0]-low[0])/s.size[0], (high[1]-low[1])/s.size[1]))
	}
	for axis := range low {
		first, last := steps[0], steps[0]
		for _, s := range steps {
			if s.centre[axis]-s.size[axis]/2 < first.centre[axis]-first.size[axis]/2 {
				first = s
			}
			if s.centre[axis]+s.size[axis]/2 > last.centre[axis]+last.size[axis]/2 {
				last = s
			}
		}
		if first != last {
			first.centre[axis], last.centre[axis] = low[axis]+first.size[axis]/2, high[axis]-last.size[axis]/2
		}
		for _, s := range steps {
			a, b := low[axis]+s.size[axis]/2, high[axis]-s.size[axis]/2
			s.centre[axis] = min(max(s.centre[axis], min(a, b)), max(a, b))
		}
	}
}

func (o *object) track(picture image.Rectangle) Track {
	t := Track{First: o.first, Boxes: make([]Box, len(o.steps))}
	for i, s := range o.steps {
		corner := s.centre.minus(s.size.times(0.5))
		r := image.Rectangle{corner.point(), corner.plus(s.size).point()}
		// A box keeps at least one pixel of the picture.
		r.Min = image.Pt(min(r.Min.X, picture.Max.X-1), min(r.Min.Y, picture.Max.Y-1))
		r.Max = image.Pt(max(r.Max.X, r.Min.X+1, picture.Min.X+1), max(r.Max.Y, r.Min.Y+1, picture.Min.Y+1))
		t.Boxes[i].Rectangle = r.Intersect(picture)
		if s.blob != nil {
			t.Boxes[i].Confidence = s.blob.Confidence
		}
	}
	return t
}
