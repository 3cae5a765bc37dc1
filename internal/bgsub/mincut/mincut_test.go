package mincut

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

// A problem has costs at the edges of the grid too, which must not be used.
type problem struct {
	w                      int
	gain, toRight, toBelow []int16
}

func randomProblem(rng *rand.Rand, w, h, mostCost int) problem {
	p := problem{w: w}
	for range w * h {
		p.gain = append(p.gain, int16(rng.IntN(41)-20))
		p.toRight, p.toBelow = append(p.toRight, int16(rng.IntN(mostCost))), append(p.toBelow, int16(rng.IntN(mostCost)))
	}
	return p
}

func (p problem) split(g *Graph) []uint8 {
	inside := make([]uint8, len(p.gain))
	g.Split(inside, p.gain, p.toRight, p.toBelow)
	return inside
}

// edges yields each pair of neighbours, and its cost.
func (p problem) edges(yield func(pair [2]int, cost int) bool) {
	for i := range p.gain {
		if (i+1)%p.w > 0 && !yield([2]int{i, i + 1}, int(p.toRight[i])) || i+p.w < len(p.gain) && !yield([2]int{i, i + p.w}, int(p.toBelow[i])) {
			return
		}
	}
}

// bestSet tries every set of pixels, and returns the smallest of the best.
func (p problem) bestSet() []uint8 {
	best, most := uint(0), 0
	for set := range uint(1) << len(p.gain) {
		worth := 0
		for i, g := range p.gain {
			worth += int(g) * int(set>>i&1)
		}
		for pair, cost := range p.edges {
			worth -= cost * int((set>>pair[0]^set>>pair[1])&1)
		}
		if worth > most || worth == most && bits.OnesCount(set) < bits.OnesCount(best) {
			best, most = set, worth
		}
	}
	inside := make([]uint8, len(p.gain))
	for i := range inside {
		inside[i] = uint8(best >> i & 1)
	}
	return inside
}

// fordFulkerson sends one unit at a time along any path, and returns the pixels
// that the remaining gain then reaches.
func (p problem) fordFulkerson() []uint8 {
	excess, room := slices.Clone(p.gain), map[[2]int]int{}
	for pair, cost := range p.edges {
		room[pair], room[[2]int{pair[1], pair[0]}] = cost, cost
	}
	reached := make([]uint8, len(excess))
	var send func(i int) bool
	send = func(i int) bool {
		if reached[i] = 1; excess[i] < 0 {
			excess[i]++
			return true
		}
		for _, j := range []int{i + 1, i - 1, i + p.w, i - p.w} {
			if room[[2]int{i, j}] > 0 && reached[j] == 0 && send(j) {
				room[[2]int{i, j}]--
				room[[2]int{j, i}]++
				return true
			}
		}
		return false
	}
	for i := 0; i < len(excess); i++ {
		if excess[i] > 0 && reached[i] == 0 && send(i) {
			excess[i]--
			clear(reached)
			i = -1
		}
	}
	return reached
}

func TestSplitEqualsExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {1, 9}, {9, 1}, {2, 5}, {4, 3}, {3, 4}} {
		grid := New(size[0], size[1])
		for trial := range 100 {
			p := randomProblem(rng, size[0], size[1], 2+trial/4)
			if got, want := p.split(grid), p.bestSet(); !slices.Equal(got, want) {
				t.Fatalf("%v, trial %d: got %v, want %v", size, trial, got, want)
			}
		}
	}
}

func TestSplitEqualsFordFulkersonWithAndWithoutVectors(t *testing.T) {
	best := simd.Best
	defer func() { simd.Best = best }()
	rng := rand.New(rand.NewPCG(3, 4))
	for _, size := range [][2]int{{16, 7}, {37, 11}, {5, 40}} {
		grid := New(size[0], size[1])
		for trial := range 20 {
			p := randomProblem(rng, size[0], size[1], 2+trial)
			want := p.fordFulkerson()
			for _, simd.Best = range []simd.Level{simd.None, best} {
				if got := p.split(grid); !slices.Equal(got, want) {
					t.Fatalf("%v, trial %d, %v: got %v, want %v", size, trial, simd.Best, got, want)
				}
			}
		}
	}
}
