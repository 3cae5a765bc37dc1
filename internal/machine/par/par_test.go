package par

import (
	"sync/atomic"
	"testing"
)

func TestEveryIndexRunsOnceOnAWorkerOfItsOwn(t *testing.T) {
	team := NewTeam(4)
	defer team.Close()
	for _, loop := range []func(int, func(int, int)){For, team.For} {
		for _, n := range []int{0, 1, 3, 1000} {
			calls := make([]int, n)
			busy := make([]atomic.Bool, max(4, Workers()))
			loop(n, func(worker, i int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d runs twice at once", worker)
				}
				calls[i]++
				busy[worker].Store(false)
			})
			for i, c := range calls {
				if c != 1 {
					t.Fatalf("index %d of %d ran %d times", i, n, c)
				}
			}
		}
	}
}

func TestATeamsLoopDoesNotAllocate(t *testing.T) {
	team := NewTeam(2)
	defer team.Close()
	body := func(int, int) {}
	if n := testing.AllocsPerRun(100, func() { team.For(8, body) }); n != 0 {
		t.Errorf("%v allocations a loop", n)
	}
}
