// Package par spreads loops over the processor's cores. The number of workers
// follows GOMAXPROCS, which the commands' --threads flag sets.
package par

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns how many goroutines a loop may use.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For calls body(worker, i) for every i below n and returns when all are done.
// Calls that run at the same time have different workers, each below
// [Workers], so a worker can index scratch space.
//
// Which worker gets which i varies. A sum that must not vary from run to run
// is therefore kept for each i, and added up afterwards.
func For(n int, body func(worker, i int)) {
	team := NewTeam(min(Workers(), n))
	defer team.Close()
	team.For(n, body)
}

// A Team is a set of goroutines that run one loop after another without
// allocating, for use inside an iteration. One goroutine at a time may use it.
type Team struct {
	size int
	wake chan struct{}
	done sync.WaitGroup
	next atomic.Int64
	n    int
	body func(worker, i int)
}

// NewTeam starts a team of the given size, the caller included. It must be
// closed.
func NewTeam(size int) *Team {
	t := &Team{size: max(size, 1), wake: make(chan struct{}, max(size, 1))}
	for worker := 1; worker < size; worker++ {
		go func() {
			for range t.wake {
				t.work(worker)
				t.done.Done()
			}
		}()
	}
	return t
}

// Size returns the number of workers.
func (t *Team) Size() int { return t.size }

// For is like the function [For], with workers below [Team.Size].
func (t *Team) For(n int, body func(worker, i int)) {
	t.n, t.body = n, body
	t.next.Store(0)
	for range min(t.size, n) - 1 {
		t.done.Add(1)
		t.wake <- struct{}{}
	}
	t.work(0)
	t.done.Wait()
}

func (t *Team) work(worker int) {
	for {
		i := int(t.next.Add(1)) - 1
		if i >= t.n {
			return
		}
		t.body(worker, i)
	}
}

// Close ends the team's goroutines.
func (t *Team) Close() { close(t.wake) }
