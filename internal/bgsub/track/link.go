package track

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
)

const (
	glance     = 20   // frames from which an object's look is taken
	minorShare = 0.25 // of the larger's area, under which an object adds nothing to it

	// A link costs 1 for a sizeChange, for a colourChange, for a course that
	// misses by the object's side, and for being hidden.
	colourChange = 4 // bins
	mostCost     = 3
	passCost     = 0.1 // of each chain on the way, and of each frame in one that seems full
)

// A tip is how a chain looks and moves at one of its ends.
type tip struct {
	box      image.Rectangle
	velocity vector
	area     float64
	colours  Colours
}

func newTip(last *Blob, seen []*Blob) tip {
	t := tip{box: last.Rectangle, velocity: velocity(seen)}
	areas := make([]float64, len(seen))
	for i, b := range seen {
		areas[i] = float64(b.Area)
		t.colours.merge(&b.Colours)
	}
	t.area = typical(areas)
	return t
}

// typical returns a size above the median, since something that is going behind
// another looks smaller than it is.
func typical(sizes []float64) float64 { return raster.Select(sizes, len(sizes)*2/3) }

// describe sets the tips of the chains, and says which are groups.
func describe(chains []*chain) {
	for _, c := range chains {
		n := len(c.blobs)
		c.head = newTip(c.blobs[0], c.blobs[:min(glance, n)])
		c.tail = newTip(c.blobs[n-1], c.blobs[max(n-glance, 0):])
	}
	for _, c := range chains {
		for _, d := range []direction{backward, forward} {
			var areas []float64
			for _, other := range c.onward(d) {
				areas = append(areas, other.entry(d).area)
			}
			slices.Sort(areas)
			n := len(areas)
			c.group = c.group || n > 1 && areas[n-2] > minorShare*areas[n-1]
		}
	}
}

// link strings together the chains in which each object is alone, the likeliest
// pairs first.
func link(chains []*chain, picture image.Rectangle, hiding int) (objects [][]*chain) {
	singles := slices.DeleteFunc(slices.Clone(chains), func(c *chain) bool { return c.group })
	type pair struct {
		from, to *chain
		cost     float64
	}
	var pairs []pair
	for k, from := range singles {
		ways := from.ways()
		horizon := from.end() + hiding
		for c := range ways {
			horizon = max(horizon, c.first)
		}
		for _, to := range singles[k+1:] {
			if to.first > horizon {
				break
			}
			frames := to.first - from.end() + 1
			// What goes out at the picture's edge has gone, unless it is back at once.
			inner := from.tail.box.In(picture.Inset(1)) && to.head.box.In(picture.Inset(1))
			cost := math.Inf(1)
			if w, seen := ways[to]; seen {
				cost = lookCost(from, to, frames) + min(miss(&from.tail, &to.head, frames), 1) + w.cost
			} else if frames > 0 && frames <= hiding && (inner || frames <= recent) {
				cost = lookCost(from, to, frames) + math.Pow(miss(&from.tail, &to.head, frames), 2) + 1
			}
			if cost < mostCost {
				pairs = append(pairs, pair{from, to, cost})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.cost, b.cost) })
	next, taken := map[*chain]*chain{}, map[*chain]bool{}
	for _, p := range pairs {
		if next[p.from] == nil && !taken[p.to] {
			next[p.from], taken[p.to] = p.to, true
		}
	}
	for _, c := range singles {
		if !taken[c] {
			var alone []*chain
			for ; c != nil; c = next[c] {
				alone = append(alone, c)
			}
			objects = append(objects, alone)
		}
	}
	return objects
}

// lookCost says how unlike two chains look. It also grows slowly with the frames
// between them, so that a link does not skip a chain.
func lookCost(from, to *chain, frames int) float64 {
	return unlike(from.tail.area, to.head.area)/sizeChange + from.tail.colours.distance(&to.head.colours)/colourChange +
		math.Log1p(float64(frames)/recent)/recent
}

// miss returns how far two tips are from each other's course, over the distance
// by which an object may stray in so many frames: its side, and half of its way.
func miss(tail, head *tip, frames int) float64 {
	way := centre(head.box).minus(centre(tail.box))
	ahead, behind := tail.velocity.times(float64(frames)), head.velocity.times(float64(frames))
	stray := max(side(tail.box), side(head.box)) + max(ahead.length(), behind.length())/2
	return (way.minus(ahead).length() + way.minus(behind).length()) / 2 / stray
}

// A way is the last step of a path to a chain, and the cost of the path.
type way struct {
	from *chain
	cost float64
}

// ways returns the best way to each chain that c leads to.
func (c *chain) ways() map[*chain]way {
	best := map[*chain]way{}
	for queue := []*chain{c}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		cost := best[at].cost
		if at != c {
			if cost += passCost; !at.group {
				cost += passCost * float64(len(at.blobs))
			}
		}
		for _, next := range at.after {
			if old, seen := best[next]; cost < mostCost && (!seen || cost < old.cost) {
				best[next], queue = way{at, cost}, append(queue, next)
			}
		}
	}
	return best
}
