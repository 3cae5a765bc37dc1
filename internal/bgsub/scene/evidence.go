package scene

import "github.com/proxproj/proxproj/internal/machine/simd"

const (
	// Evidence is bounded, so that no pixel outweighs its surroundings. Being
	// like the background says less than being unlike it, for coats are often
	// the colour of the wall.
	maxEvidence        = 6.0
	maxCounterEvidence = 2.25

	unit = 8 // steps of the cut's integers in one of evidence; finer ones only slow it

	deepestShadow = 0.5  // the share of the light that a shadow may take
	brightestLamp = 0.2  // the share that a lamp or a reflection may add
	lightDoubt    = 2.0  // standard deviations that the least change of light is worth
	penumbra      = 0.02 // the share by which light may change between near pixels
	textureWeight = 2.5  // of those pixels' misfit, against the colour's
)

// weigh returns the evidence that a pixel is part of an object: its distance from
// the background in standard deviations, less the threshold. The gain multiplies
// the squared distance.
func (d *detector) weigh(x, y int, gain float32) int16 {
	p := y*d.frame.W + x
	s, stray := &d.spreads[p], colourAt(d.frame.Pix, p).minus(colourAt(d.background, p))
	square := gain * s.precision.times(stray).dot(stray)
	if quiet := s.threshold - maxCounterEvidence; square <= quiet*quiet {
		return -unit * maxCounterEvidence
	}
	if square > lightDoubt*lightDoubt {
		square = d.asLight(x, y, stray, square, gain)
	}
	return int16(min(max(int32(unit*(simd.Sqrt(square)-s.threshold)), -unit*maxCounterEvidence), unit*maxEvidence))
}

// reach is the distance of the pixels around one, in asLight.
func (d *detector) reach() int { return max(2/d.step, 1) }

// asLight lowers a pixel's squared distance from the background if a shadow or
// a lamp explains it: if it and the pixels around it are the background times
// one factor. A uniform grey coat passes that test too, so such a pixel counts
// only a little against an object, and the cut gives it to its surroundings.
func (d *detector) asLight(x, y int, stray colour, square, gain float32) float32 {
	p := y*d.frame.W + x
	background := colourAt(d.background, p)
	whitened := d.spreads[p].precision.times(background)
	along, length := whitened.dot(stray), whitened.dot(background)+1e-3
	change := along / length
	change = min(max(change, -deepestShadow*d.light), brightestLamp*d.light)
	// The deeper the change, the rarer it is, and the more its colour varies.
	depth := simd.Abs(change) / d.light
	doubt := lightDoubt * (1 + depth)
	lit := doubt*doubt + simd.Abs(square-gain*change*(2*along-change*length))/(1+depth/brightestLamp)
	if lit >= square {
		return square
	}
	var misfit float32
	for _, q := range around(x, y, d.reach(), d.frame.W, d.frame.H) {
		misfit += simd.Abs(colourAt(d.frame.Pix, q).sum() - (1+change)*colourAt(d.background, q).sum())
	}
	misfit /= 4 * (simd.Abs(background.sum()) + 3)
	return min(square, lit+gain*textureWeight*misfit*misfit/(1/length+penumbra*penumbra*d.light*d.light))
}
