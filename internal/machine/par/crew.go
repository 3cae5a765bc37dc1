package par

import (
	"runtime"
	"sync/atomic"
	"time"
)

// A Crew runs loops that last only microseconds, for which a [Team] is too slow
// to wake: with one, a step of the EMD on two cores takes 1.7 times as long at
// 128x128, and 1.5 times at 256x256. BenchmarkShortLoops compares the two.
//
// Its goroutines spin briefly between loops, and each takes the same share of
// every loop, whose data is then in its own cache. A share that is not claimed
// promptly goes to whoever is free. Fixed shares balance uneven work badly, and
// spinning takes time from other processes, so longer loops belong on a Team.
type Crew struct {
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

// NewCrew starts a crew of the given size, the caller included, who works alone
// for the head start. It must be closed.
func NewCrew(size int, headStart time.Duration) *Crew {
	c := &Crew{claimed: make([]atomic.Uint64, size), wake: make(chan struct{}, size-1), from: time.Now().Add(headStart)}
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

// For calls body(share, i) for every i below n. Calls that run at the same time
// have different shares, each below the crew's size.
func (c *Crew) For(n int, body func(share, i int)) {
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

func (c *Crew) work(own int, loop uint64) {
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

// Size returns the number of shares.
func (c *Crew) Size() int { return len(c.claimed) }

// Close ends the crew's goroutines.
func (c *Crew) Close() { close(c.wake) }
