package sample

import (
	"math/rand/v2"
	"slices"
)

// parked lists the cars from the edges of the frame inwards, which is the order
// in which they hide each other.
var parked = []struct {
	row, bay float64
	paint    rgb
}{
	{farRow, -4, rgb{200, 202, 206}},
	{farRow, 4, rgb{58, 92, 74}},
	{farRow, -3, rgb{48, 74, 132}},
	{farRow, 2, rgb{232, 232, 228}},
	{farRow, -1, rgb{168, 44, 42}},
	{farRow, 1, rgb{62, 64, 72}},
	{nearRow, -2, rgb{196, 178, 138}},
	{nearRow, 2, rgb{92, 128, 168}},
}

// A car stands nose towards the camera, with the middle of its bumper at x, y.
type car struct {
	x, y  float64
	paint rgb
}

func parkCars(c *canvas, random *rand.Rand) {
	cars := make([]car, len(parked))
	for i, p := range parked {
		cars[i] = car{p.bay*bayWidth + 0.3*(random.Float64()-0.5), p.row + 0.5*random.Float64(), p.paint}
		c.shade(cars[i].shadow(), shadowLight*shadowLight)
	}
	for _, v := range cars {
		v.draw(c)
	}
}

// section is the car's outline at height z, between two distances from the bumper.
func (v car) section(halfWidth, front, back, z float64) face {
	return floor(v.x-halfWidth, v.y+front, v.x+halfWidth, v.y+back, z)
}

func (v car) body() block {
	return block{v.section(0.88, 0, 4.2, 0.28), v.section(0.84, 0.12, 4.12, 0.85)}
}

func (v car) cabin() block {
	return block{v.section(0.8, 1.1, 3.9, 0.87), v.section(0.62, 1.8, 3.3, 1.42)}
}

func (v car) shadow() shape {
	toGround := block{v.section(0.9, 0, 4.2, 0), v.body().top}
	var parts []shape
	for _, f := range slices.Concat(toGround.sides(), v.cabin().sides(), []face{toGround.base}) {
		parts = append(parts, f.shadow().seen().grown(0.003))
	}
	return union(parts...)
}

func (v car) draw(c *canvas) {
	rubber, glass, lamp := rgb{26, 26, 28}, rgb{44, 56, 68}, rgb{238, 236, 214}
	rod := func(x0, x1, y, z, radius float64) shape {
		return limb{from: place{v.x + x0, v.y + y, z}, to: place{v.x + x1, v.y + y, z}, radius: radius}.seen()
	}
	for _, axle := range []float64{0.8, 3.4} {
		c.fill(rod(-0.68, 0.68, axle, 0.28, 0.29), rubber.at)
	}
	v.body().draw(c, v.paint, v.paint)
	v.cabin().draw(c, glass, v.paint.times(1.06))
	c.fill(rod(-0.34, 0.34, 0, 0.58, 0.08), rubber.at)
	c.fill(rod(-0.18, 0.18, -0.05, 0.36, 0.05), lamp.at)
	for _, side := range []float64{-1, 1} {
		c.fill(rod(0.54*side, 0.72*side, 0, 0.64, 0.075), lamp.at)
		c.fill(rod(0.88*side, 0.97*side, 1.4, 0.98, 0.06), v.paint.times(0.7).at)
	}
}

// A block is the solid between two level rectangles.
type block struct{ base, top face }

// sides returns the front, right, back and left faces.
func (b block) sides() []face {
	sides := make([]face, 4)
	for i := range sides {
		next := (i + 1) % 4
		sides[i] = face{b.base[i], b.base[next], b.top[next], b.top[i]}
	}
	return sides
}

// draw paints the block with a frame of the top's colour around each side.
func (b block) draw(c *canvas, side, top rgb) {
	rounding := 0.05 * b.top[0].scale()
	sunlight := [...]float64{0.8, 0.58, 0.6, 0.92}
	for i, f := range b.sides() {
		if f.facesCamera() {
			c.fill(f.seen().grown(rounding), top.times(sunlight[i]).at)
			c.fill(f.seen().grown(-rounding/2), gloss(f.seen(), side.times(sunlight[i])))
		}
	}
	c.fill(b.top.seen().grown(rounding), gloss(b.top.seen(), top))
}

// gloss is paint that mirrors more of the sky towards the top of s.
func gloss(s shape, paint rgb) texture {
	return func(p point) rgb {
		return paint.mix(rgb{214, 226, 240}, 0.22*clamp((s.high.y-p.y)/(s.high.y-s.low.y)))
	}
}
