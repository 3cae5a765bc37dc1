package sample

import (
	"image"
	"math"
	"math/rand/v2"
)

// Picture returns a brick cottage behind a fence, best at 3:2. It has what
// inpainting finds easy (sky), repetitive (bricks, tiles), structured (windows,
// the fence) and random (leaves, grass). The seed chooses the textures.
func Picture(width, height int, seed uint64) *image.RGBA { return cottage(width, height, seed).image() }

func cottage(width, height int, seed uint64) *canvas {
	n := noise(seed)
	random := rand.New(rand.NewPCG(seed, 0))
	c := newCanvas(width, height, landscape(n))
	drawTree(c, n, random)
	drawCottage(c, n)
	drawFence(c, n)
	c.grain(1, random)
	return c
}

func landscape(n noise) texture {
	return func(p point) rgb {
		cloud := clamp(2.2 * n.rough(point{5 * p.x, 13 * p.y}))
		sky := rgb{84, 138, 208}.mix(rgb{196, 218, 236}, clamp(p.y/0.4)).mix(rgb{248, 247, 244}, cloud)
		hill := rgb{104, 136, 128}.times(1 + 0.12*n.rough(p.times(30)))
		grass := rgb{74, 118, 48}.mix(rgb{138, 158, 68}, 0.5+n.rough(p.times(11))).
			times(1 + 0.16*n.smooth(point{230 * p.x, 80 * p.y}))
		below := func(y float64) float64 { return clamp(300 * (p.y - y)) }
		return sky.mix(hill, below(0.37+0.06*n.rough(point{4 * p.x, 0}))).mix(grass, below(0.45+0.02*math.Sin(5*p.x)))
	}
}

func drawTree(c *canvas, n noise, random *rand.Rand) {
	c.fill(stroke(point{0.845, 0.53}, point{0.84, 0.3}, 0.013), func(p point) rgb {
		return rgb{88, 66, 48}.times(1 + 0.3*n.smooth(point{200 * p.x, 40 * p.y}))
	})
	for range 900 {
		offset := polar(0.125*math.Sqrt(random.Float64()), 2*math.Pi*random.Float64())
		sunlit := clamp(0.2 - 2.2*(offset.x+offset.y) + 0.5*random.Float64())
		c.fill(disc(point{0.84, 0.26}.plus(offset), 0.005+0.007*random.Float64()), rgb{30, 66, 34}.mix(rgb{126, 168, 66}, sunlit).at)
	}
}

// courses is the texture of bricks or tiles: staggered rows of pieces of the
// given size, each of its own shade, with joints between.
func courses(n noise, size point, piece, joint rgb) texture {
	return func(p point) rgb {
		q := point{p.x / size.x, p.y / size.y}
		q.x += math.Floor(q.y) / 2
		toJoint := min(math.Abs(q.x-math.Round(q.x))*size.x, math.Abs(q.y-math.Round(q.y))*size.y)
		return joint.mix(piece.times(1+0.13*n.cell(q)), clamp(toJoint/0.0026)).times(1 + 0.12*n.rough(p.times(14)))
	}
}

func drawCottage(c *canvas, n noise) {
	bricks := courses(n, point{0.036, 0.016}, rgb{172, 88, 62}, rgb{206, 192, 172})
	trim := rgb{238, 234, 222}
	c.fill(rectangle(0.5, 0.075, 0.555, 0.2), bricks)
	c.fill(rectangle(0.1, 0.27, 0.66, 0.55), bricks)
	c.shade(rectangle(0.1, 0.27, 0.66, 0.305), 0.6)
	c.fill(polygon(point{0.17, 0.125}, point{0.59, 0.125}, point{0.69, 0.28}, point{0.07, 0.28}),
		courses(n, point{0.022, 0.019}, rgb{92, 98, 114}, rgb{44, 46, 56}))
	c.fill(stroke(point{0.07, 0.282}, point{0.69, 0.282}, 0.004), trim.at)

	for _, left := range []float64{0.155, 0.485} {
		c.fill(rectangle(left, 0.335, left+0.12, 0.455), trim.at)
		glass := gloss(rectangle(left, 0.335, left+0.12, 0.455), rgb{38, 58, 82})
		for pane := range 6 {
			x, y := left+0.008+0.0365*float64(pane%3), 0.343+0.055*float64(pane/3)
			c.fill(rectangle(x, y, x+0.031, y+0.049), glass)
		}
		c.shade(rectangle(left, 0.457, left+0.124, 0.466), 0.6)
	}
	door := func(margin float64) shape {
		return union(disc(point{0.38, 0.385}, 0.042), rectangle(0.338, 0.385, 0.422, 0.545)).grown(margin)
	}
	c.fill(door(0.007), trim.at)
	c.fill(door(0), func(p point) rgb { return rgb{36, 96, 104}.times(1 + 0.1*math.Sin(450*p.x)) })
	c.fill(disc(point{0.408, 0.46}, 0.005), rgb{226, 188, 92}.at)
}

func drawFence(c *canvas, n noise) {
	wood := func(p point) rgb { return rgb{232, 228, 216}.times(0.96 + 0.06*n.smooth(point{150 * p.x, 20 * p.y})) }
	for _, y := range []float64{0.565, 0.615} {
		c.fill(rectangle(0, y, 1, y+0.01), rgb{178, 176, 168}.at)
	}
	for i := range 31 {
		x := 0.005 + 0.033*float64(i)
		c.shade(stroke(point{x + 0.008, 0.64}, point{x + 0.035, 0.628}, 0.004), 0.7)
		c.fill(polygon(point{x, 0.64}, point{x, 0.545}, point{x + 0.008, 0.532}, point{x + 0.016, 0.545}, point{x + 0.016, 0.64}), wood)
	}
}
