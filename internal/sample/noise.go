package sample

import (
	"math"
	"math/rand/v2"
)

// A noise is a random field over the plane, with values in [-1, 1].
type noise uint64

// cell is independent from one unit square to the next.
func (n noise) cell(p point) float64 {
	var pcg rand.PCG
	pcg.Seed(uint64(int64(math.Floor(p.x)))*0x9e3779b97f4a7c15+uint64(n), uint64(int64(math.Floor(p.y))))
	return float64(pcg.Uint64()>>11)/(1<<52) - 1
}

// smooth blends the four nearest cells.
func (n noise) smooth(p point) float64 {
	blend := func(a, b, at float64) float64 {
		t := at - math.Floor(at)
		return a + (b-a)*t*t*(3-2*t)
	}
	return blend(
		blend(n.cell(p), n.cell(point{p.x + 1, p.y}), p.x),
		blend(n.cell(point{p.x, p.y + 1}), n.cell(point{p.x + 1, p.y + 1}), p.x),
		p.y)
}

// rough adds finer and fainter copies of smooth, as in clouds and stains.
func (n noise) rough(p point) float64 {
	sum := 0.0
	for _, weight := range [...]float64{0.5, 0.25, 0.15, 0.1} {
		sum += weight * n.smooth(p)
		p = point{1.6*p.x + 1.2*p.y, 1.6*p.y - 1.2*p.x} // doubled and turned, to hide the grid
	}
	return sum
}

// grain adds Gaussian noise of deviation sigma to the brightness of each pixel.
func (c *canvas) grain(sigma float64, random *rand.Rand) {
	for i, v := range c.pix {
		d := sigma * random.NormFloat64()
		c.pix[i] = rgb{v.r + d, v.g + d, v.b + d}
	}
}
