// Package mincut splits a grid of pixels in two at the least cost.
//
// Each pixel has a gain for being inside, which may be negative, and each pair
// of adjacent pixels a cost for being parted. The best split is a minimum cut. It
// is found by the search trees of Boykov and Kolmogorov, grown from one side
// only: a tree spreads from each pixel with gain to spare until it meets one
// that lacks some, and gain flows along that path. A pixel's costs are asked
// for when a tree reaches it, so the work follows the size of the objects and
// not that of the grid.
package mincut

// Steps are the offsets (x, y) of a pixel's neighbours. Step k^1 undoes step k.
var Steps = [4][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}

// Costs sets dst[k] to the cost of parting pixel (x, y) from its neighbour
// Steps[k], and to zero if that is off the grid. Costs are symmetric, not
// negative, and below 2^14.
type Costs func(x, y int, dst *[4]int16)

// A node's parent is one of the steps, or one of these.
const (
	root   = 4
	orphan = 5 // cut off from its root by the last push
	none   = 6 // in no tree
)

type node struct {
	capacity [4]int16 // left on the edge to each neighbour
	checked  int32    // the last push after which depth was known to be right
	depth    int32
	excess   int16 // the gain that has not flowed
	parent   uint8
	queued   bool
	loaded   bool
}

// Graph holds the memory for splitting pictures of one size.
type Graph struct {
	w      int
	offset [4]int32
	first  int32 // the index of pixel 0; unused nodes at both ends spare a test
	nodes  []node

	gain    []int16
	costs   Costs
	loaded  []int32
	active  []int32
	orphans []int32
	pushes  int32
}

// New returns a Graph of w x h pixels.
func New(w, h int) *Graph {
	g := &Graph{w: w, first: int32(w), nodes: make([]node, w*h+2*w)}
	for k, s := range Steps {
		g.offset[k] = int32(s[1]*w + s[0])
	}
	return g
}

// Split sets dst to 1 on the smallest set of pixels that maximises the sum of
// their gains less the cost of parting them from the rest, and to 0 elsewhere.
func (g *Graph) Split(dst []uint8, gain []int16, costs Costs) {
	g.gain, g.costs, g.pushes = gain, costs, 0
	for i, v := range gain {
		if v > 0 {
			g.load(g.first + int32(i))
			g.activate(g.first + int32(i))
		}
	}
	for next := 0; next < len(g.active); next++ { //nolint:intrange // the queue grows
		p := g.active[next]
		for g.nodes[p].parent != none && g.grow(p) {
			g.adoptOrphans()
		}
		g.nodes[p].queued = false
	}
	clear(dst)
	for _, p := range g.loaded {
		if g.nodes[p].parent != none {
			dst[p-g.first] = 1
		}
		g.nodes[p] = node{}
	}
	g.loaded, g.active = g.loaded[:0], g.active[:0]
}

func (g *Graph) load(p int32) {
	n, i := &g.nodes[p], int(p-g.first)
	n.loaded, n.excess, n.parent = true, g.gain[i], none
	if n.excess > 0 {
		n.parent = root
	}
	g.costs(i%g.w, i/g.w, &n.capacity)
	g.loaded = append(g.loaded, p)
}

func (g *Graph) activate(p int32) {
	if n := &g.nodes[p]; !n.queued {
		n.queued = true
		g.active = append(g.active, p)
	}
}

// grow adds p's free neighbours to its tree. If one of them lacks gain, grow
// pushes some to it and returns true at once.
func (g *Graph) grow(p int32) bool {
	n := &g.nodes[p]
	for k, c := range &n.capacity {
		if c == 0 {
			continue
		}
		q := p + g.offset[k]
		m := &g.nodes[q]
		if !m.loaded {
			g.load(q)
		}
		switch {
		case m.excess < 0:
			g.push(q, uint8(k^1))
			return true
		case m.parent == none:
			m.parent, m.checked, m.depth = uint8(k^1), n.checked, n.depth+1
			g.activate(q)
		}
	}
	return false
}

// push sends as much as it can to sink from the root of the neighbour that
// lies a step away.
func (g *Graph) push(sink int32, step uint8) {
	g.pushes++
	flow, p := -g.nodes[sink].excess, sink
	for k := step; k != root; k = g.nodes[p].parent {
		p += g.offset[k]
		flow = min(flow, g.nodes[p].capacity[k^1])
	}
	source := &g.nodes[p]
	flow = min(flow, source.excess)

	g.nodes[sink].excess += flow
	p = sink
	for k := step; k != root; {
		child, parent := &g.nodes[p], &g.nodes[p+g.offset[k]]
		child.capacity[k] += flow
		if parent.capacity[k^1] -= flow; parent.capacity[k^1] == 0 && p != sink {
			g.disown(p)
		}
		p, k = p+g.offset[k], parent.parent
	}
	if source.excess -= flow; source.excess == 0 {
		g.disown(p)
	}
}

func (g *Graph) disown(p int32) {
	g.nodes[p].parent = orphan
	g.orphans = append(g.orphans, p)
}

// adoptOrphans gives each orphan the neighbour nearest to a root as its
// parent. One that finds none is freed, and its children become orphans.
func (g *Graph) adoptOrphans() {
	for next := 0; next < len(g.orphans); next++ { //nolint:intrange // the queue grows
		p := g.orphans[next]
		n := &g.nodes[p]
		best, least := uint8(none), int32(0)
		for k, offset := range &g.offset {
			if g.nodes[p+offset].capacity[k^1] == 0 {
				continue
			}
			if depth, ok := g.depth(p + offset); ok && (best == none || depth < least) {
				best, least = uint8(k), depth
			}
		}
		n.parent, n.checked, n.depth = best, g.pushes, least+1
		if best != none {
			continue
		}
		for k, offset := range &g.offset {
			m := &g.nodes[p+offset]
			if !m.loaded || m.parent == none {
				continue
			}
			if m.capacity[k^1] > 0 {
				g.activate(p + offset)
			}
			if m.parent == uint8(k^1) {
				g.disown(p + offset)
			}
		}
	}
	g.orphans = g.orphans[:0]
}

// depth returns the distance from p to its root, if it has one, and notes the
// distances along the way for later calls.
func (g *Graph) depth(p int32) (int32, bool) {
	var depth int32
	for q := p; ; depth++ {
		n := &g.nodes[q]
		if n.parent > root {
			return 0, false
		}
		if n.parent == root {
			n.checked, n.depth = g.pushes, 0
		}
		if n.checked == g.pushes {
			depth += n.depth
			break
		}
		q += g.offset[n.parent]
	}
	for d := depth; g.nodes[p].checked != g.pushes; d-- {
		n := &g.nodes[p]
		n.checked, n.depth = g.pushes, d
		p += g.offset[n.parent]
	}
	return depth, true
}
