package track

import (
	"cmp"
	"slices"
)

// Match pairs the tracks that two overlapping stretches found in the frames that
// they share. For each of later it returns an index into earlier, or -1.
func Match(earlier, later []Track) []int {
	type pair struct {
		i, j  int
		score float64
	}
	var pairs []pair
	for i, a := range earlier {
		for j, b := range later {
			first, end := max(a.First, b.First), min(a.End(), b.End())
			score := 0.0
			for frame := first; frame < end; frame++ {
				score += overlap(a.Boxes[frame-a.First].Rectangle, b.Boxes[frame-b.First].Rectangle)
			}
			if first < end && score >= touching*float64(end-first) {
				pairs = append(pairs, pair{i, j, score})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.score, a.score) })
	matches, taken := slices.Repeat([]int{-1}, len(later)), make([]bool, len(earlier))
	for _, p := range pairs {
		if !taken[p.i] && matches[p.j] < 0 {
			matches[p.j], taken[p.i] = p.i, true
		}
	}
	return matches
}
