//go:build !race

package pp

import "testing"

// The race detector's instrumentation allocates, hence this file's constraint.
func TestAFusedStepDoesNotAllocate(t *testing.T) {
	video := footage(seeded(1), 100, 3000, 2)
	it := newVideoIteration(video, 0.02, video.noise(), &Settings{Relaxation: defaultRelaxation})
	defer it.m.Close()
	for range 10 { // let the rank settle
		must(it.Step())
	}
	if n := testing.AllocsPerRun(5, func() { must(it.Step()) }); n != 0 {
		t.Errorf("%v allocations a step", n)
	}
}
