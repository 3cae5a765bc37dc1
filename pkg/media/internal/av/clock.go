package av

import (
	"math"
	"slices"
)

// A Clock says when each frame is shown, in seconds from where a player starts.
type Clock struct {
	Rate float64 // the mean, in frames a second

	first float64   // later than 0 if the sound begins earlier
	times []float64 // of each frame, then the last one's end; nil if they are evenly spaced
}

// Time returns when frame n is shown. Past the last frame's end it goes on at
// the mean rate.
func (c Clock) Time(n int) float64 {
	if c.times == nil {
		return c.first + float64(n)/c.Rate
	}
	known := max(min(n, len(c.times)-1), 0)
	return c.times[known] + float64(n-known)/c.Rate
}

// newClock makes sense of the frames' timestamps. They count ticks of the given
// seconds, from an origin at which a player starts. Where they are missing or go
// back, as where two recordings were joined, the frames follow on at the usual
// step.
func newClock(stamps []int64, origin, lastDuration int64, tick, rate float64) Clock {
	c := Clock{Rate: rate}
	if origin != noTimestamp && stamps[0] > origin {
		c.first = float64(stamps[0]-origin) * tick
	}
	step := func(n int) int64 {
		if stamps[n-1] == noTimestamp || stamps[n] == noTimestamp {
			return 0
		}
		return stamps[n] - stamps[n-1]
	}
	var steps []int64
	for n := 1; n < len(stamps); n++ {
		if step(n) > 0 {
			steps = append(steps, step(n))
		}
	}
	if len(steps) == 0 {
		return c
	}
	slices.Sort(steps)
	orUsual := func(ticks int64) int64 {
		if ticks > 0 {
			return ticks
		}
		return steps[len(steps)/2]
	}

	// Matroska and FLV round times to milliseconds, which is no unevenness.
	rounding := 1.01 * min(tick, 1e-3)
	times, elapsed, even := make([]float64, len(stamps)+1), int64(0), true
	for n := range stamps {
		if n > 0 {
			elapsed += orUsual(step(n))
		}
		times[n] = c.first + float64(elapsed)*tick
		even = even && math.Abs(times[n]-c.Time(n)) <= rounding
	}
	if !even {
		times[len(stamps)] = c.first + float64(elapsed+orUsual(lastDuration))*tick
		c.times = times
	}
	return c
}
