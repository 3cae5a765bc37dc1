package mincut

// sweep pushes all the excess that it can down, up, right and left in turn. Any
// flow leaves the best split as it is, and this one leaves the trees little to do.
func (g *Graph) sweep() {
	w, excess := g.w, g.excess
	for p := w; p < w*g.h; p += w {
		pass(excess[p:p+w], excess[p+w:], g.capacity[down][p:], g.capacity[up][p+w:])
	}
	for p := w * g.h; p > w; p -= w {
		pass(excess[p:p+w], excess[p-w:], g.capacity[up][p:], g.capacity[down][p-w:])
	}
	g.sweepRows()
}

// sweepRows follows each stretch of excess to the right until it is spent, and
// then back. No capacity leads from one row to the next.
func (g *Graph) sweepRows() {
	excess := g.excess
	toRight, toLeft := g.capacity[right][:len(excess)], g.capacity[left][:len(excess)]
	markRoots(g.parent, excess)
	for first := next(g.parent, 0); first < len(excess); {
		p := first
		for held := excess[p]; held > 0; p++ {
			flow := min(held, toRight[p])
			excess[p], toRight[p], toLeft[p+1] = held-flow, toRight[p]-flow, toLeft[p+1]+flow
			held = excess[p+1] + flow
			excess[p+1] = held
		}
		end := p
		for p--; p >= first || excess[p] > 0; p-- {
			flow := min(max(excess[p], 0), toLeft[p])
			excess[p], toLeft[p] = excess[p]-flow, toLeft[p]-flow
			excess[p-1], toRight[p-1] = excess[p-1]+flow, toRight[p-1]+flow
		}
		first = next(g.parent, end+1)
	}
}
