package track

import "slices"

// leastRoom is the share of an object's area that a group must have to spare, for
// the object to be thought in it.
const leastRoom = 0.5

// An object is one thing in each frame from its first.
type object struct {
	first int
	steps []step
}

type step struct {
	blob         *Blob // that the object is in, or nil while it is hidden
	alone        bool
	centre, size vector
}

// A crowding counts the objects that pass through each chain.
type crowding map[*chain]int

func (n crowding) add(path []*chain, count int) {
	for _, c := range path {
		n[c] += count
	}
}

// route returns the objects that are alone in some lists of chains, and one for
// each of all the chains that holds none of those.
func route(lists [][]*chain, all []*chain) (objects []*object) {
	members, paths := crowding{}, make([][]*chain, len(lists))
	for k, alone := range lists {
		paths[k] = []*chain{alone[0]}
		for i, c := range alone[1:] {
			paths[k] = append(append(paths[k], between(alone[i], c)...), c)
		}
		members.add(paths[k], 1)
	}
	// A chain that another object passes through was a group after all.
	for k := range lists {
		if lists[k] = slices.DeleteFunc(lists[k], func(c *chain) bool { return members[c] > 1 }); len(lists[k]) == 0 {
			members.add(paths[k], -1)
		}
	}
	for k, alone := range lists {
		if path := paths[k]; len(alone) > 0 {
			earlier := members.extend(path[0], backward, alone[0].head.area)
			slices.Reverse(earlier)
			later := members.extend(path[len(path)-1], forward, alone[len(alone)-1].tail.area)
			objects = append(objects, newObject(slices.Concat(earlier, path, later), alone))
		}
	}
	for _, c := range all {
		if members[c] == 0 {
			objects = append(objects, newObject([]*chain{c}, []*chain{c}))
		}
	}
	return objects
}

// between returns the chains on the way from one to another, if there is a way.
func between(from, to *chain) (path []*chain) {
	ways := from.ways()
	for c := ways[to].from; c != nil && c != from; c = ways[c].from {
		path = append(path, c)
	}
	slices.Reverse(path)
	return path
}

// extend returns the groups beyond c that have room for an object of some area,
// and counts it in them. One that begins by leaving a group was in it before.
func (n crowding) extend(c *chain, d direction, area float64) (groups []*chain) {
	for {
		var best *chain
		room := leastRoom
		for _, next := range c.onward(d) {
			if r := next.entry(d).area/area - float64(n[next]); next.group && r > room {
				best, room = next, r
			}
		}
		if best == nil {
			return groups
		}
		c, groups = best, append(groups, best)
		n[c]++
		area *= min(c.entry(!d).area/c.entry(d).area, 1) // as a group draws away, so do its members
	}
}

func newObject(path, alone []*chain) *object {
	o := &object{first: path[0].first}
	for _, c := range path {
		o.steps = append(o.steps, make([]step, c.first-o.first-len(o.steps))...)
		single := slices.Contains(alone, c)
		for _, b := range c.blobs {
			o.steps = append(o.steps, step{blob: b, alone: single})
		}
	}
	return o
}
