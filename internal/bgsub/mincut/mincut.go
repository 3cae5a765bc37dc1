// Package mincut splits a grid of pixels in two at the least cost.
//
// Each pixel has a gain for being inside, which may be negative, and each pair
// of adjacent pixels a cost for being parted. The best split is a minimum cut,
// found by letting as much gain as possible flow to the pixels that lack some.
// Most of it flows in straight lines, which sweeps along the rows and columns
// find at little cost (sweep.go). Search trees find the rest (trees.go).
package mincut

import (
	"bytes"
	"math"
)

// The steps to a pixel's neighbours. Step k^1 undoes step k.
const (
	right = iota
	left
	down
	up
	steps
)

// Graph holds the memory for splitting pictures of one size.
type Graph struct {
	w, h   int
	offset [steps]int32

	// Pixel 0 has the index w. An unused row at each end spares a test.
	excess   []int16        // the gain that has not flowed
	capacity [steps][]int16 // left on the edge to each neighbour
	parent   []uint8
	queued   []uint8
	marks    []mark

	active, orphans []int32
	adopted         int // of the orphans
	pushes          int32
}

// New returns a Graph of w x h pixels.
func New(w, h int) *Graph {
	n := w * (h + 2)
	g := &Graph{
		w: w, h: h, offset: [steps]int32{right: 1, left: -1, down: int32(w), up: -int32(w)},
		excess: make([]int16, n), parent: make([]uint8, n), queued: make([]uint8, n), marks: make([]mark, n),
	}
	for k := range g.capacity {
		g.capacity[k] = make([]int16, n)
	}
	return g
}

// Split sets dst to 1 on the smallest set of pixels that maximises the sum of
// their gains less the cost of parting them from the rest, and to 0 elsewhere.
//
// The costs are of parting each pixel from the one to its right, and from the one
// below. Where that is off the grid they are not used. They are not negative, and
// they and the gains are below 2^12 in size.
func (g *Graph) Split(dst []uint8, gain, toRight, toBelow []int16) {
	w, n := g.w, g.w*g.h
	copy(g.excess[w:], gain[:n])
	copy(g.capacity[right][w:], toRight[:n])
	for y := range g.h {
		g.capacity[right][w+y*w+w-1] = 0
	}
	copy(g.capacity[left][w+1:], g.capacity[right][w:][:n])
	copy(g.capacity[down][w:], toBelow[:n-w])
	copy(g.capacity[up][2*w:], toBelow[:n-w])

	g.sweep()
	g.plant()
	g.search()

	// Only the pixels that the search moved have parents other than root and none.
	copy(dst, g.parent[w:][:n])
	for _, moved := range [][]int32{g.active, g.orphans} {
		for _, p := range moved {
			dst[int(p)-w] = min(g.parent[p], 1)
		}
	}
}

// plant makes a root of each pixel with excess, and queues those that can grow.
func (g *Graph) plant() {
	w, n := g.w, g.w*g.h
	if g.pushes++; g.pushes > math.MaxInt32/2 { // marks from earlier pictures must not pass for new
		g.pushes = 1
		clear(g.marks)
	}
	markRoots(g.parent, g.excess)
	for k, offset := range g.offset {
		markOpen(g.queued[w:][:n], g.excess[w:], g.excess[w+int(offset):], g.capacity[k][w:])
	}
	g.active, g.orphans, g.adopted = g.active[:0], g.orphans[:0], 0
	for p := next(g.queued, 0); p < len(g.queued); p = next(g.queued, p+1) {
		g.active = append(g.active, int32(p))
	}
}

// next returns the index of the first 1 at or after from, or the length of flags.
func next(flags []uint8, from int) int {
	if gap := bytes.IndexByte(flags[from:], 1); gap >= 0 {
		return from + gap
	}
	return len(flags)
}
