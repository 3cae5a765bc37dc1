package sample

import (
	"image"
	"math"
)

// Cluttered returns the cottage of [Picture] with a road sign in front of it and
// a balloon above it, and a mask that is 255 where a brush has gone over both.
func Cluttered(width, height int, seed uint64) (picture *image.RGBA, mask *image.Gray) {
	const brush = 0.012 // how far the mask goes beyond each thing
	c := cottage(width, height, seed)
	mask = c.blankMask()
	put := func(s shape, colour rgb) {
		c.fill(s, colour.at)
		c.mark(mask, s.grown(brush))
	}

	sign := point{0.83, 0.5}
	put(stroke(sign, point{sign.x, 0.7}, 0.007), rgb{120, 124, 130})
	put(disc(sign, 0.07), rgb{244, 244, 240})
	put(disc(sign, 0.064), rgb{204, 32, 36})
	put(rectangle(sign.x-0.046, sign.y-0.012, sign.x+0.046, sign.y+0.012), rgb{244, 244, 240})

	balloon := point{0.3, 0.125}
	for i := range 8 {
		knot := func(i int) point { return balloon.plus(point{0.006 * math.Sin(float64(i)), 0.06 + 0.012*float64(i)}) }
		put(stroke(knot(i), knot(i+1), 0.0015), rgb{236, 236, 230})
	}
	put(union(disc(balloon, 0.052), disc(balloon.plus(point{0, 0.022}), 0.04)), rgb{248, 190, 30})
	put(disc(balloon.minus(point{0.02, 0.02}), 0.01), rgb{255, 238, 170})
	return c.image(), mask
}
