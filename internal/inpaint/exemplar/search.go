package exemplar

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

// A source's cost is its squared distance from the patch, times a factor for
// each thing that makes a good match likely to be chance.
const (
	// A source may be tinted, so that it can follow a gradient of light. The limit
	// keeps one material from passing for another, and only a share of the distance
	// that the tint removes is forgiven.
	maxTint, forgiven = 0.06, 0.75

	coherence = 0.5  // for each neighbour with another shift: texture survives in large pieces
	locality  = 0.02 // for each pixel of the shift, at the coarsest level
	tallness  = 2    // a shift up or down counts so many times: scenes lie in layers
	guesswork = 2    // for a source that is all guesses
	blandness = 1    // divides by roughness, or smooth sources spread: they are never far off

	// leastCost, a quarter of an 8-bit level, lets the factors choose among exact matches.
	leastCost = area * 1e-6

	// leastShift keeps a source that overlaps the hole from being the patch itself.
	leastShift = 3

	// chunk is how many nodes are searched in order. Each chunk sees the others as
	// they were before the round, so the result does not depend on the workers.
	chunk = 512
)

// confidence weighs a pixel by its depth in the hole, so that what is known
// outweighs what is guessed. It halves with each pixel, down to the last entry.
var confidence = [...]float32{1, 0.5, 0.25, 0.125, 0.0625, 0.05}

var (
	steps = [...]image.Point{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}
	even  = slices.Repeat([]float32{1}, area*maxChannels)
)

// search looks for a better source for every node, forwards and then backwards.
func (f *Field) search(ctx context.Context) {
	before := make([]image.Point, len(f.nodes))
	for i := range f.nodes {
		before[i] = f.nodes[i].shift
	}
	f.rounds++
	par.For((len(f.nodes)+chunk-1)/chunk, func(_, c int) {
		if ctx.Err() != nil {
			return
		}
		s := searcher{Field: f, before: before, first: c * chunk, end: min((c+1)*chunk, len(f.nodes))}
		s.random.Seed(uint64(c), uint64(f.rounds))
		for i := s.first; i < s.end; i++ {
			s.improve(&f.nodes[i])
		}
		for i := s.end - 1; i >= s.first; i-- {
			s.improve(&f.nodes[i])
		}
	})
}

// A searcher works on one chunk.
type searcher struct {
	*Field

	first, end int
	before     []image.Point // the shifts of all nodes
	random     rand.PCG

	// These concern the present node.
	around  [len(steps)]image.Point // its neighbours' shifts
	weights []float32               // of its samples, with a mean of one

	uneven  [area * maxChannels]float32
	sums    [side * maxChannels]float32
	squares [4]float32
}

// improve tries the neighbours' shifts, one from anywhere, some ever nearer to the
// best so far, and a short one.
func (s *searcher) improve(n *node) {
	const far, short = 64, 32
	p := s.onGrid(n.at)
	for k, step := range steps {
		switch j := s.nodeAt(p.Add(step)); {
		case j < 0:
			s.around[k] = image.Point{}
		case j >= s.first && j < s.end:
			s.around[k] = s.nodes[j].shift
		default:
			s.around[k] = s.before[j]
		}
	}
	s.weigh(n.at)
	n.cost = math.MaxFloat32 // the hole has changed since it was measured
	s.try(n, n.shift)
	for _, shift := range s.around {
		if shift != n.shift {
			s.try(n, shift)
		}
	}
	s.try(n, s.sources[s.below(len(s.sources))].Sub(n.at))
	for radius := far; radius > 0; radius /= 4 {
		s.try(n, n.shift.Add(s.within(radius)))
	}
	s.try(n, s.within(short))
}

func (s *searcher) below(n int) int { return int(s.random.Uint64() >> 32 * uint64(n) >> 32) }

func (s *searcher) within(radius int) image.Point {
	return image.Pt(s.below(2*radius+1)-radius, s.below(2*radius+1)-radius)
}

// weigh sets the weights for the patch at a corner.
func (s *searcher) weigh(at image.Point) {
	const deep = uint8(len(confidence) - 1)
	m := s.Image
	if s.weights = even; s.centreDepth(at) >= deep+side/2 {
		return
	}
	var pixels [area]float32
	var total float32
	for i := range pixels {
		pixels[i] = confidence[min(s.depth[(at.Y+i/side)*m.Width+at.X+i%side], deep)]
		total += pixels[i]
	}
	s.weights = s.uneven[:0]
	for _, w := range pixels {
		w *= area / total
		for range m.Channels {
			s.weights = append(s.weights, w)
		}
	}
}

func (f *Field) centreDepth(at image.Point) uint8 {
	return f.depth[(at.Y+side/2)*f.Image.Width+at.X+side/2]
}

// try gives n the source at a shift, if that costs less.
func (s *searcher) try(n *node, shift image.Point) {
	m, from := s.Image, n.at.Add(shift)
	doubt := s.doubtAt(from)
	if doubt == forbidden || max(shift.X, -shift.X, shift.Y, -shift.Y) < leastShift {
		return
	}
	sums := s.sums[:side*m.Channels]
	lanes.Compare(&s.squares, sums, s.weights, m.Pix[m.Offset(n.at.X, n.at.Y):], m.Pix[m.Offset(from.X, from.Y):], side, m.Stride())

	// A tint t takes t (2 Σ w d - area t) off Σ w d².
	cost := s.squares[0]
	var tint [maxChannels]float32
	for c := range s.Colours {
		var sum float32
		for j := c; j < len(sums); j += m.Channels {
			sum += sums[j]
		}
		tint[c] = min(max(sum/area, -maxTint), maxTint)
		cost -= forgiven * tint[c] * (2*sum - area*tint[c])
	}

	var strangers float32
	for _, other := range s.around {
		if other != shift {
			strangers++
		}
	}
	distance := simd.Sqrt(float32(shift.X*shift.X+tallness*tallness*shift.Y*shift.Y)) / float32(int(1)<<s.doublings)
	rough := m.Pix[m.Offset(from.X+side/2, from.Y+side/2)+s.Colours:]
	cost = (max(cost, 0) + leastCost) * (1 + coherence*strangers) * (1 + locality*distance) *
		(1 + guesswork*float32(doubt)/area) / (1 + blandness*max(rough[0]+rough[1], 0))
	if cost < n.cost {
		n.shift, n.tint, n.cost = shift, tint, cost
	}
}
