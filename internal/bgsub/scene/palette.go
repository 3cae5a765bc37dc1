package scene

import (
	"math"

	"github.com/proxproj/proxproj/internal/raster/rows"
)

const paletteBins = 1 << 12

// A palette holds a number for each colour.
type palette [paletteBins]float32

// binOf gives 4 bits each to brightness and to two differences of channels. Few
// surfaces are vivid, so those cover the middle of their range.
func binOf(c []uint8) int {
	r, g, b := int(c[0]), int(c[1]), int(c[2])
	return (r+2*g+b)>>6<<8 | min(max(r-g+68, 0)>>3, 15)<<4 | min(max(b-g+68, 0)>>3, 15)
}

// smooth turns counts into shares, of which each colour gives some to those next
// to it.
func (p *palette) smooth() {
	total := float32(1)
	for _, v := range p {
		total += v
	}
	for k := range p {
		p[k] /= total
	}
	for _, stride := range [3]int{1, 1 << 4, 1 << 8} {
		old := *p
		for k := range p {
			at := k / stride % 16
			p[k] = (old[k-stride*min(at, 1)] + 6*old[k] + old[k+stride*min(15-at, 1)]) / 8
		}
	}
}

// A tally counts the colours of a leg's objects and of its ground.
type tally struct{ objects, ground palette }

// colourOdds returns the odds that each colour is an object's in leg k, from the
// tallies of the legs around it.
func colourOdds(tallies []tally, k int) *palette {
	const (
		reach, memory = 12, 0.7           // legs, and the weight that lasts from one to the next
		rare          = 1.0 / paletteBins // a share too small to tell by
		prior, most   = -0.5, 3           // ground is the commoner, and no colour is proof
	)
	var sum tally
	for at := max(k-reach, 0); at < min(k+reach+1, len(tallies)); at++ {
		weight := float32(math.Pow(memory, math.Abs(float64(at-k))))
		rows.AddScaled(sum.objects[:], weight, tallies[at].objects[:])
		rows.AddScaled(sum.ground[:], weight, tallies[at].ground[:])
	}
	sum.objects.smooth()
	sum.ground.smooth()
	odds := new(palette)
	for bin := range odds {
		odds[bin] = min(max(prior+float32(math.Log(float64((sum.objects[bin]+rare)/(sum.ground[bin]+rare)))), -most), most)
	}
	return odds
}
