package mincut

import (
	"math/bits"
	"math/rand/v2"
	"testing"
)

func TestSplitEqualsExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{1, 1}, {1, 9}, {9, 1}, {2, 5}, {4, 3}, {3, 4}} {
		w, h := size[0], size[1]
		grid := New(w, h)
		for trial := range 100 {
			gain, cost := make([]int16, w*h), make([][4]int16, w*h)
			for p := range gain {
				gain[p] = int16(rng.IntN(41) - 20)
				for k := 0; k < 4; k += 2 {
					if x, y := p%w+Steps[k][0], p/w+Steps[k][1]; x < w && y < h {
						c := int16(rng.IntN(2 + trial/4))
						cost[p][k], cost[y*w+x][k^1] = c, c
					}
				}
			}
			got := make([]uint8, w*h)
			grid.Split(got, gain, func(x, y int, dst *[4]int16) { *dst = cost[y*w+x] })
			want := bestSet(w, gain, cost)
			for p, v := range got {
				if uint(v) != want>>p&1 {
					t.Fatalf("%dx%d, trial %d: got %v, want the bits of %b", w, h, trial, got, want)
				}
			}
		}
	}
}

// bestSet tries every set of pixels, and returns the smallest of the best.
func bestSet(w int, gain []int16, cost [][4]int16) uint {
	best, most := uint(0), 0
	for set := range uint(1) << len(gain) {
		worth := 0
		for p, g := range gain {
			if set>>p&1 == 0 {
				continue
			}
			worth += int(g)
			for k, c := range cost[p] {
				if c > 0 && set>>(p+Steps[k][1]*w+Steps[k][0])&1 == 0 {
					worth -= int(c)
				}
			}
		}
		if worth > most || worth == most && bits.OnesCount(set) < bits.OnesCount(best) {
			best, most = set, worth
		}
	}
	return best
}
