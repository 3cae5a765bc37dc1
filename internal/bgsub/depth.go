package bgsub

import (
	"context"

	"github.com/proxproj/proxproj/internal/raster"
)

// fullRange is the plain reduction of 16 bits to 8.
var fullRange = raster.Levels{Step: 257}

// measureLevels finds the range that a clip of more than 8 bits uses, which for
// a thermal camera may be a hundredth of what it could. It looks at frames from
// the whole clip, so that every shard finds the same.
func measureLevels(ctx context.Context, c *clip) (raster.Levels, error) {
	const samples = 24
	var r ranges
	frame := make([]uint16, c.format.FrameSize())
	for k, n := 0, min(samples, c.frames); k < n; k++ {
		if err := c.readDeep((2*k+1)*c.frames/(2*n), frame); err != nil {
			return raster.Levels{}, err
		}
		r.add(frame)
	}
	return r.levels(), ctx.Err()
}

// ranges are those of some frames' samples.
type ranges struct{ lows, highs []uint16 }

// add reorders the samples of a frame.
func (r *ranges) add(frame []uint16) {
	const faulty = 1e-4 // the share of a sensor's pixels that may be dead or stuck
	skipped := int(faulty * float64(len(frame)))
	low, high := raster.Select(frame, skipped), raster.Select(frame, len(frame)-1-skipped)
	if low < high { // or the frame is blank
		r.lows, r.highs = append(r.lows, low), append(r.highs, high)
	}
}

func (r *ranges) levels() raster.Levels {
	// headroom is the share of the range that is added at each end, for what the
	// samples missed. At the dark end it also keeps the ground from zero, where a
	// change would seem to be a large share of the light.
	const headroom = 0.125
	n := len(r.lows)
	if n == 0 {
		return fullRange
	}
	// A few frames may be garbled.
	low, high := float32(raster.Select(r.lows, n/8)), float32(raster.Select(r.highs, n-1-n/8))
	margin := headroom * (high - low)
	low, high = max(low-margin, 0), min(high+margin, 65535)
	if high-low > 65535/2 {
		return fullRange // an ordinary picture, whose outputs should keep its look
	}
	return raster.Levels{Black: low, Step: (high - low) / 255}
}
