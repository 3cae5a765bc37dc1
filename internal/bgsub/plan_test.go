package bgsub

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCoresCoverEveryFrameOnceWithContextAround(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		frames, length := 2+r.IntN(5000), shortestWindow+r.IntN(longestWindow)
		windows, next := plan(frames, length), 0
		for k, w := range windows {
			before, after := w.core.first-w.first, w.end-w.core.end
			if w.index != k || w.core.first != next || w.core.len() < 1 || w.len() != min(length, frames) || w.first < 0 || w.end > frames ||
				k > 0 && before < length/contextShare || k < len(windows)-1 && after < length/contextShare {
				t.Fatalf("%d frames in windows of %d: window %d is %+v", frames, length, k, w)
			}
			next = w.core.end
		}
		if next != frames {
			t.Fatalf("%d frames in windows of %d: the cores end at %d", frames, length, next)
		}
	}
}

func TestShardsShareTheWindowsEvenly(t *testing.T) {
	for windows := 1; windows < 30; windows++ {
		for n := 1; n < 12; n++ {
			next := 0
			for i := range n {
				from, to := (&Shard{i, n}).share(windows)
				if from != next || to-from < windows/n || to-from > windows/n+1 {
					t.Fatalf("shard %d/%d of %d windows is [%d, %d)", i, n, windows, from, to)
				}
				next = to
			}
			if next != windows {
				t.Fatalf("%d shards cover %d of %d windows", n, next, windows)
			}
		}
	}
}

func TestSurroundingsAreFewNearAndOutsideTheWindow(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		frames, length := 2+r.IntN(20000), shortestWindow+r.IntN(longestWindow)
		for _, w := range plan(frames, length) {
			s := w.surroundings
			if len(s) > 2*surroundingFrames(length) || (len(s) == 0) != (frames <= length) || !slices.IsSorted(s) ||
				slices.ContainsFunc(s, func(i int) bool {
					return i < max(w.first-reach, 0) || i >= min(w.end+reach, frames) || i >= w.first && i < w.end
				}) {
				t.Fatalf("%d frames in windows of %d: %+v", frames, length, w)
			}
		}
	}
}
