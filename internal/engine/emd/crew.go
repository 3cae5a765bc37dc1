package emd

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A crew runs parallel loops that last only microseconds, for which a par.Team
// is too slow to wake. Its goroutines spin briefly between loops, and each takes
// the same share of every loop, whose data is then in its own cache. A share
// that is not claimed promptly goes to whoever is free.
type crew struct {
	claimed []atomic.Uint64 // for each share, the last loop in which it was taken
	loop    atomic.Uint64
	pending atomic.Int64
	wake    chan struct{}
	from    time.Time // before this the caller works alone

	n    int
	body func(share, i int)
}

// patience is how long an idle goroutine spins; waking it costs about as much.
const patience = 200 * time.Microsecond

// newCrew starts a crew of the given size, the caller included, who works alone
// for the head start. It must be closed.
func newCrew(size int, headStart time.Duration) *crew {
	c := &crew{claimed: make([]atomic.Uint64, size), wake: make(chan struct{}, size-1), from: time.Now().Add(headStart)}
	for own := 1; own < size; own++ {
		go func() {
			for range c.wake {
				var done uint64
				for idle := time.Now(); time.Since(idle) < patience; yield() {
					if loop := c.loop.Load(); loop != done {
						c.work(own, loop)
						done, idle = loop, time.Now()
					}
				}
			}
		}()
	}
	return c
}

// each calls body(share, i) for every i below n. Calls that run at the same time
// have different shares, each below the crew's size.
func (c *crew) each(n int, body func(share, i int)) {
	c.n, c.body = n, body
	c.pending.Store(int64(len(c.claimed)))
	loop := c.loop.Add(1)
	for len(c.wake) < cap(c.wake) && time.Now().After(c.from) {
		c.wake <- struct{}{}
	}
	c.work(0, loop)
	for waiting := time.Now(); c.pending.Load() > 0; yield() {
		if time.Since(waiting) > patience {
			runtime.Gosched()
		}
	}
}

func (c *crew) work(own int, loop uint64) {
	size := len(c.claimed)
	for k := range size {
		if share := (own + k) % size; c.claimed[share].CompareAndSwap(loop-1, loop) {
			for i := share * c.n / size; i < (share+1)*c.n/size; i++ {
				c.body(share, i)
			}
			c.pending.Add(-1)
		}
	}
}

func (c *crew) size() int { return len(c.claimed) }

func (c *crew) close() { close(c.wake) }
