package track

import (
	"image/color"
	"math"
)

const bins = 16

// Colours counts the pixels of a blob by brightness, by blueness and by redness.
type Colours [3][bins]float32

// Add counts a pixel.
func (c *Colours) Add(r, g, b uint8) {
	y, cb, cr := color.RGBToYCbCr(r, g, b)
	c[0][y/bins]++
	// Few surfaces are vivid, so the bins cover the middle of the range.
	c[1][min(max(int(cb)-96, 0)/4, bins-1)]++
	c[2][min(max(int(cr)-96, 0)/4, bins-1)]++
}

func (c *Colours) merge(other *Colours) {
	for k := range c {
		for i := range bins {
			c[k][i] += other[k][i]
		}
	}
}

// distance sums the earth mover's distances of the three histograms, in bins. It
// is zero if either has counted nothing.
func (c *Colours) distance(other *Colours) (sum float64) {
	n, m := c.pixels(), other.pixels()
	if n == 0 || m == 0 {
		return 0
	}
	for k := range c {
		carried := 0.0
		for i := range bins {
			carried += float64(c[k][i]/n - other[k][i]/m)
			sum += math.Abs(carried)
		}
	}
	return sum
}

func (c *Colours) pixels() (n float32) {
	for _, count := range c[0] {
		n += count
	}
	return n
}
