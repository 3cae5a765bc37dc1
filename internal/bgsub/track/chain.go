package track

import (
	"image"
	"slices"
)

const (
	surely     = 0.5 // the overlap at which a blob is the one that was expected
	touching   = 0.3 // the share of the smaller box at which two are related
	leap       = 2.5 // sides that an object may move in one frame, if nothing else is near
	sizeChange = 0.7 // the logarithm of the ratio of two areas that may be one object's
	recent     = 6   // frames from which a speed is taken
)

// A chain is blobs that follow each other with no meeting or parting.
type chain struct {
	first         int
	blobs         []*Blob
	before, after []*chain // that lead into it, and on from it

	// Set by [describe].
	head, tail tip
	group      bool // several objects come together in it, or part from it
}

func (c *chain) end() int { return c.first + len(c.blobs) }

func (c *chain) at(frame int) *Blob { return c.blobs[frame-c.first] }

// expected returns where the chain's next blob should be.
func (c *chain) expected() image.Rectangle {
	last := c.blobs[len(c.blobs)-1].Rectangle
	return last.Add(velocity(c.blobs[max(len(c.blobs)-recent, 0):]).point())
}

// velocity returns the mean step of consecutive blobs.
func velocity(blobs []*Blob) vector {
	steps := len(blobs) - 1
	return centre(blobs[steps].Rectangle).minus(centre(blobs[0].Rectangle)).times(1 / float64(max(steps, 1)))
}

// findChains returns the chains of some frames, in the order of their beginnings.
func findChains(frames [][]Blob) (chains []*chain) {
	var open []*chain
	for frame, blobs := range frames {
		next, previous := relate(open, blobs)
		continued := make([]*chain, len(blobs))
		for j := range blobs {
			if from := previous[j]; len(from) == 1 && len(next[from[0]]) == 1 {
				continued[j] = open[from[0]]
			} else {
				continued[j] = &chain{first: frame}
				chains = append(chains, continued[j])
				for _, i := range from {
					open[i].after, continued[j].before = append(open[i].after, continued[j]), append(continued[j].before, open[i])
				}
			}
			continued[j].blobs = append(continued[j].blobs, &blobs[j])
		}
		open = continued
	}
	return chains
}

// relate returns the blobs that each chain may lead to, and the chains that each
// blob may come from.
func relate(open []*chain, blobs []Blob) (next, previous [][]int) {
	next, previous = make([][]int, len(open)), make([][]int, len(blobs))
	join := func(i, j int) { next[i], previous[j] = append(next[i], j), append(previous[j], i) }

	expected := make([]image.Rectangle, len(open))
	heir, claimed := slices.Repeat([]int{-1}, len(open)), make([]bool, len(blobs))
	for i, c := range open {
		expected[i] = c.expected()
		best := surely
		for j := range blobs {
			if o := overlap(expected[i], blobs[j].Rectangle); o > best {
				heir[i], best = j, o
			}
		}
		if heir[i] >= 0 {
			claimed[heir[i]] = true
		}
	}
	for i := range open {
		for j := range blobs {
			// Boxes may overlap where their blobs only pass each other.
			if passing := heir[i] >= 0 && heir[i] != j && claimed[j]; !passing && inside(expected[i], blobs[j].Rectangle) >= touching {
				join(i, j)
			}
		}
	}
	for i, c := range open {
		if len(next[i]) > 0 {
			continue
		}
		nearest, least := -1, leap*side(expected[i])
		for j := range blobs {
			alike := unlike(float64(blobs[j].Area), float64(c.blobs[len(c.blobs)-1].Area)) < sizeChange
			if d := centre(blobs[j].Rectangle).minus(centre(expected[i])).length(); len(previous[j]) == 0 && alike && d < least {
				nearest, least = j, d
			}
		}
		if nearest >= 0 {
			join(i, nearest)
		}
	}
	return next, previous
}

// A direction is one in which time is read.
type direction bool

const backward, forward direction = false, true

// onward returns the chains that come next in a direction.
func (c *chain) onward(d direction) []*chain {
	if d == forward {
		return c.after
	}
	return c.before
}

// entry returns the tip that comes first in a direction.
func (c *chain) entry(d direction) *tip {
	if d == forward {
		return &c.head
	}
	return &c.tail
}
