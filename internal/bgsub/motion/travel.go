package motion

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// A camera travels if it moves the picture by this share of its longer side.
	// One that only shakes stays within it.
	leastTravel = 1.0 / 16
	// It rests if it stays within a fifth of that for leastRest frames, which are
	// enough for a background of their own.
	leastRest = 100

	glanceSide = 128 // bounds the longer side of the pictures in which corners are followed
	glanceGap  = 5   // frames from one such picture to the next, unless that loses the corners

	leastLikeness = 0.27 // unrelated pictures have about half of it
)

// A Span is the frames from First up to, but not including, End.
type Span struct{ First, End int }

// Travels returns the spans of frames in which the camera travels. It looks at
// few corners in few frames, since a fixed camera has to pay for it too.
func Travels(frames []raster.Image) (spans []Span) {
	if len(frames) < 2 {
		return nil
	}
	r := newRoute(frames)
	first := 0 // of the stops that are in no rest
	flush := func(end int) {
		if end-first >= 2 && r.travels(first, end) {
			span := Span{r.stops[first].frame, len(frames)}
			if end < len(r.stops) {
				span.End = r.stops[end].frame
			}
			spans = append(spans, span)
		}
	}
	for k := 0; k < len(r.stops); {
		end := r.within(k, leastTravel/5)
		between := r.stops[k].cut && (end == len(r.stops) || r.stops[end].cut) // it is a whole shot
		if length := r.stops[end-1].frame - r.stops[k].frame; length >= leastRest || between && length >= 2*glanceGap {
			flush(k)
			first, k = end, end
		} else {
			k++
		}
	}
	flush(len(r.stops))
	return spans
}

// A route is the camera's place at some of the frames.
type route struct {
	frames []raster.Image
	w, h   int // of a glance
	stops  []stop
}

type stop struct {
	frame int
	place raster.Affine // takes the first frame's view to this one's
	cut   bool          // nothing could be followed to here, and the place is the last one's
}

func newRoute(frames []raster.Image) *route {
	const batch = 12 * glanceGap
	r := &route{frames: frames, stops: []stop{{place: raster.Shift(0, 0), cut: true}}}
	first := r.glance(0)
	if r.w, r.h = first.W, first.H; min(r.w, r.h) < 16 {
		return r
	}
	batches := make([][]stop, raster.Shrunk(len(frames)-1, batch))
	par.For(len(batches), func(_, k int) { batches[k] = r.follow(k*batch, min((k+1)*batch, len(frames)-1)) })
	for _, stops := range batches {
		start := r.stops[len(r.stops)-1].place
		for _, s := range stops {
			s.place = start.Then(s.place)
			r.stops = append(r.stops, s)
		}
	}
	return r
}

func (r *route) glance(i int) Picture {
	f := r.frames[i]
	return NewPicture(raster.Shrink(f.Pix, f.W, f.H, 3, min(raster.Shrunk(max(f.W, f.H), glanceSide), raster.MaxFactor)))
}

// follow returns the stops after frame first, up to last, with their places
// relative to first. Corners are followed from one anchor for as long as they
// can be, so that slow motion adds up and noise does not.
func (r *route) follow(first, last int) (stops []stop) {
	const farEnough = 3 // pixels, for a new anchor
	now, picture := stop{frame: first, place: raster.Shift(0, 0)}, r.glance(first)
	base, from := now, newAnchor(picture, corners)
	for gap := glanceGap; now.frame < last; {
		i := min(now.frame+gap, last)
		next := r.glance(i)
		move, found := from.locate(next)
		switch {
		case !found && base.frame < now.frame:
			base, from = now, newAnchor(picture, corners)
			continue
		case !found && gap > 1:
			gap = 1
			continue
		}
		now, picture = stop{i, base.place.Then(move), !found}, next
		if stops = append(stops, now); !found || move.Reach(r.w, r.h) > farEnough {
			base, from = now, newAnchor(picture, corners)
		}
		if i%(4*glanceGap) == 0 {
			gap = glanceGap
		}
	}
	return stops
}

// move returns the camera's motion from one stop to another.
func (r *route) move(from, to int) raster.Affine {
	return r.stops[from].place.Inverse().Then(r.stops[to].place)
}

// within returns the first stop after k that is cut off from it, or farther than
// a share of the picture's longer side.
func (r *route) within(k int, share float64) (end int) {
	for end = k + 1; end < len(r.stops) && !r.stops[end].cut && r.move(k, end).Reach(r.w, r.h) <= share*float64(max(r.w, r.h)); {
		end++
	}
	return end
}

// travels checks the motion among stops [first, end) on pairs of frames that it
// says are far apart. A river is not the same after it has moved. Behind a large
// object some of the ground stays where it was, or the object soon passes.
func (r *route) travels(first, end int) bool {
	const trials = 5
	var pairs [][2]int
	spanned, last := 0, 0 // frames within a pair, and the last of them
	for k := first; k < end; k++ {
		if far := r.within(k, leastTravel); far < end && !r.stops[far].cut {
			pairs = append(pairs, [2]int{k, far})
			spanned, last = spanned+max(r.stops[far].frame-max(r.stops[k].frame, last), 0), max(last, r.stops[far].frame)
		}
	}
	if 5*spanned <= r.stops[end-1].frame-r.stops[first].frame {
		return false
	}
	votes := map[bool]int{}
	for k := 0; 2*max(votes[true], votes[false]) < trials; k++ {
		pair := pairs[(2*(2*k%trials)+1)*len(pairs)/(2*trials)]
		from, to, move := r.glance(r.stops[pair[0]].frame), r.glance(r.stops[pair[1]].frame), r.move(pair[0], pair[1])
		warp, a := Rest(r.w, r.h), newAnchor(from, corners)
		warp.plane = homography{move.A, move.B, move.X, move.C, move.D, move.Y, 0, 0, 1}
		votes[likeness(from, to, warp) > leastLikeness && stillShare(a.track(to), len(a.points)/2) < leastStill/2]++
	}
	return votes[true] > votes[false] && !r.contradicted(first, end)
}

// contradicted reports whether frames that the route puts far apart show the same
// ground in the same place, as they do once a large object has gone. A camera's
// route is seldom cut, and one that follows objects often is, so less will do then.
func (r *route) contradicted(first, end int) bool {
	const samples, often = 12, 0.02 // cuts a frame
	cuts, enough := 0, leastStill/2
	for k := first + 1; k < end; k++ {
		if r.stops[k].cut && !r.stops[k-1].cut {
			cuts++
		}
	}
	if float64(cuts-1) > often*float64(r.stops[end-1].frame-r.stops[first].frame) {
		enough /= 2
	}
	var anchors []anchor
	at := func(k int) int { return first + k*(end-1-first)/(samples-1) }
	for k := range samples {
		now := newAnchor(r.glance(r.stops[at(k)].frame), corners)
		for j, a := range anchors {
			if r.move(at(j), at(k)).Reach(r.w, r.h) > leastTravel*float64(max(r.w, r.h)) && a.stays(now.Picture) >= enough {
				return true
			}
		}
		anchors = append(anchors, now)
	}
	return false
}

// likeness refines a warp, and returns the share of the first picture's edges
// that the second then has too, where it shows them.
func likeness(from, to Picture, warp Warp) float64 {
	warp, _ = NewTemplate(from, raster.NewMask(from.W, from.H)).Refine(warp, to)
	own, whole, places := from.plane(), to.plane(), make([][2]float32, to.W)
	own.Blur() // or the interpolation's own blur would count
	whole.Blur()
	seen, inside := raster.NewPlane[float32](to.W, to.H), make([]bool, len(to.Pix))
	for y := range to.H {
		raster.Map(warp.Apply).Row(places, y)
		for x, at := range places {
			seen.Pix[y*to.W+x], inside[y*to.W+x] = whole.Sample(at[0], at[1]), whole.Inside(at[0], at[1]) && x > 0 && x < to.W-1
		}
	}
	shown, same := 0, 0
	for i := to.W; i < len(inside)-to.W; i++ {
		if gx, gy := slope(own, i); inside[i] && length(gx, gy) > noise/2.0 {
			shown++
			if hx, hy := slope(seen, i); length(hx-gx, hy-gy) < length(gx, gy)/2 {
				same++
			}
		}
	}
	return float64(same) / float64(max(shown, 1))
}
