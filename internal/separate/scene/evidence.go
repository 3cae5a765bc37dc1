package scene

import (
	"math"
)

const (
	threshold = 3.5 // standard deviations at which object and background are as likely
	ceiling   = 4.0 // the most evidence that one pixel gives for an object

	deepestShadow = 0.45 // the share of the light that a shadow may take
	shadowDoubt   = 2.0  // standard deviations that a perfect shadow is worth
	shadowSlope   = 3.0
	floor         = 2.0
	shadowTint    = 0.0

	unit = 64 // steps of the cut's integers in a standard deviation
)

// weigh sets each pixel's evidence for being part of an object: its distance
// from the background in standard deviations, less the threshold.
//
// A pixel that is the background, only darker, may be a shadow or a grey coat.
// It gets little weight either way, and the cut gives it to its surroundings.
func weigh(evidence []int16, pix []uint8, background []float32, s spread, sensitivity float32) {
	for x := range evidence {
		p, b, f := pix[3*x:3*x+3], background[3*x:3*x+3], &s[x]
		d0, d1, d2 := float32(p[0])-b[0], float32(p[1])-b[1], float32(p[2])-b[2]
		w0, w1, w2 := f.times(d0, d1, d2)
		square := w0*d0 + w1*d1 + w2*d2
		z := sensitivity * sqrt(square)
		if z > shadowDoubt {
			if along := -(w0*b[0] + w1*b[1] + w2*b[2]); along > 0 {
				v0, v1, v2 := f.times(b[0], b[1], b[2])
				length := v0*b[0] + v1*b[1] + v2*b[2]
				depth := min(along/length, deepestShadow)
				rest := square - depth*(2*along-depth*length)
				doubt := shadowDoubt + shadowSlope*depth
				z = min(z, sqrt(doubt*doubt+sensitivity*sensitivity*rest/(1+shadowTint*depth)))
			}
			z = min(z, threshold+ceiling)
		}
		evidence[x] = int16(unit * max(z-threshold, -floor))
	}
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(abs(v)))) }

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }
