package sample

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
)

// Damage returns a copy of picture with scratches, blots, specks and a few lost
// rows, all painted white, and the mask that is 255 on them and 0 elsewhere. The
// seed chooses where they fall.
func Damage(picture image.Image, seed uint64) (damaged *image.RGBA, mask *image.Gray) {
	size := picture.Bounds().Size()
	c := &canvas{width: size.X, height: size.Y}
	mask = c.blankMask()
	random := rand.New(rand.NewPCG(seed, 1))
	anywhere := func() point {
		return point{random.Float64(), random.Float64() * float64(size.Y) / float64(size.X)}
	}
	for range 12 {
		// A scratch is an arc that sets off towards another part of the picture.
		at := anywhere()
		aim := anywhere().minus(at)
		heading, bend, radius := math.Atan2(aim.y, aim.x), 0.05*random.NormFloat64(), 0.002+0.004*random.Float64()
		for step := range 24 {
			next := at.plus(polar(0.02, heading+bend*float64(step)))
			c.mark(mask, stroke(at, next, radius))
			at = next
		}
	}
	for range 6 {
		at := anywhere()
		c.mark(mask, stroke(at, at.plus(polar(0.015, 2*math.Pi*random.Float64())), 0.018))
	}
	for range 300 {
		c.mark(mask, disc(anywhere(), 0.002+0.003*random.Float64()))
	}
	row := anywhere().y
	c.mark(mask, rectangle(-1, row, 2, row+0.007))

	damaged = image.NewRGBA(mask.Rect)
	draw.Draw(damaged, damaged.Rect, picture, picture.Bounds().Min, draw.Src)
	for i, missing := range mask.Pix {
		if missing != 0 {
			damaged.Set(i%size.X, i/size.X, color.White)
		}
	}
	return damaged, mask
}
