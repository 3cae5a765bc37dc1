package par

import (
	"sync/atomic"
	"testing"
)

func TestEveryIndexRunsOnceOnAWorkerOfItsOwn(t *testing.T) {
	team, crew := NewTeam(4), NewCrew(4, 0)
	defer team.Close()
	defer crew.Close()
	for _, loop := range []func(int, func(int, int)){For, team.For, crew.For} {
		for round := range 300 {
			n := round % 23 * (round % 7)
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

// BenchmarkShortLoops runs loops of about the length of a sweep of the EMD.
func BenchmarkShortLoops(b *testing.B) {
	team, crew := NewTeam(Workers()), NewCrew(Workers(), 0)
	defer team.Close()
	defer crew.Close()
	var rows [16][2048]float32
	body := func(_, i int) {
		for j := range rows[i] {
			rows[i][j] = rows[i][j]/2 + 1
		}
	}
	for name, loop := range map[string]func(int, func(int, int)){"Team": team.For, "Crew": crew.For} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				loop(len(rows), body)
			}
		})
	}
}
