package mincut

// A pixel's parent is one of these, or firstStep plus the step that leads to it.
const (
	none      = 0 // in no tree
	root      = 1
	orphan    = 2 // cut off from its root by the last push
	firstStep = 4
)

// A mark is a pixel's distance from its root.
type mark struct {
	depth   int32
	checked int32 // the last push after which depth was known to be right
}

// search is Boykov and Kolmogorov's method, with trees grown from one side only:
// a tree spreads from each pixel with gain to spare until it meets one that lacks
// some, and gain flows along that path. What is in a tree at the end is inside.
func (g *Graph) search() {
	for i := 0; i < len(g.active); i++ { //nolint:intrange // the queue grows
		p := g.active[i]
		for g.parent[p] != none && g.grow(p) {
			g.adoptOrphans()
		}
		g.queued[p] = 0
	}
}

func (g *Graph) activate(p int32) {
	if g.queued[p] == 0 {
		g.queued[p] = 1
		g.active = append(g.active, p)
	}
}

// grow adds p's free neighbours to its tree. If one of them lacks gain, grow
// pushes some to it and returns true at once.
func (g *Graph) grow(p int32) bool {
	for k, offset := range &g.offset {
		switch q := p + offset; {
		case g.parent[q] != none || g.capacity[k][p] == 0:
		case g.excess[q] < 0:
			g.push(q, firstStep+uint8(k^1))
			return true
		default:
			g.parent[q], g.marks[q] = firstStep+uint8(k^1), mark{g.marks[p].depth + 1, g.marks[p].checked}
			g.activate(q)
		}
	}
	return false
}

// push sends as much as it can to sink from the root of one of its neighbours,
// which is given as if it were the parent.
func (g *Graph) push(sink int32, parent uint8) {
	g.pushes++
	flow, p := -g.excess[sink], sink
	for k := parent; k != root; k = g.parent[p] {
		p += g.offset[k%steps]
		flow = min(flow, g.capacity[k%steps^1][p])
	}
	flow = min(flow, g.excess[p])

	g.excess[sink] += flow
	p = sink
	for k := parent; k != root; k = g.parent[p] {
		child := p
		p += g.offset[k%steps]
		g.capacity[k%steps][child] += flow
		room := &g.capacity[k%steps^1][p]
		if *room -= flow; *room == 0 && child != sink {
			g.disown(child)
		}
	}
	if g.excess[p] -= flow; g.excess[p] == 0 {
		g.disown(p)
	}
}

func (g *Graph) disown(p int32) {
	g.parent[p] = orphan
	g.orphans = append(g.orphans, p)
}

// adoptOrphans gives each orphan the neighbour nearest to a root as its
// parent. One that finds none is freed, and its children become orphans.
func (g *Graph) adoptOrphans() {
	for ; g.adopted < len(g.orphans); g.adopted++ {
		p := g.orphans[g.adopted]
		best, least := uint8(none), int32(0)
		for k, offset := range &g.offset {
			if q := p + offset; g.parent[q] != none && g.capacity[k^1][q] > 0 {
				if depth, ok := g.depth(q); ok && (best == none || depth < least) {
					best, least = firstStep+uint8(k), depth
				}
			}
		}
		g.parent[p], g.marks[p] = best, mark{least + 1, g.pushes}
		if best != none {
			continue
		}
		for k, offset := range &g.offset {
			q := p + offset
			if g.parent[q] != none && g.capacity[k^1][q] > 0 {
				g.activate(q)
			}
			if g.parent[q] == firstStep+uint8(k^1) {
				g.disown(q)
			}
		}
	}
}

// depth returns the distance from p to its root, if it has one, and notes the
// distances along the way for later calls.
func (g *Graph) depth(p int32) (int32, bool) {
	var depth int32
	for q := p; ; depth++ {
		parent := g.parent[q]
		if parent == root {
			g.marks[q] = mark{0, g.pushes}
		} else if parent < firstStep {
			return 0, false
		}
		if m := g.marks[q]; m.checked == g.pushes {
			depth += m.depth
			break
		}
		q += g.offset[parent%steps]
	}
	for d := depth; g.marks[p].checked != g.pushes; d-- {
		g.marks[p] = mark{d, g.pushes}
		p += g.offset[g.parent[p]%steps]
	}
	return depth, true
}
