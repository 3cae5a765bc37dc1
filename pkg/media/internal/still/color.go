package still

import (
	"cmp"
	"math"
)

// Color describes samples by the code points of ITU-T H.273, as video, HEIF and
// PNG's cICP chunk do. The zero value says nothing.
type Color struct {
	Primaries, Transfer, Matrix int

	// Mastering and Light are an HDR video's brightness, by which players tone-map
	// it, as FFmpeg lays them out.
	Mastering, Light string

	// Gamma and Chromaticities come from PNG's older chunks, and are zero if
	// absent. The latter are x and y of white, red, green and blue.
	Gamma          float64
	Chromaticities [8]float64
}

// Code points.
const (
	BT709       = 1 // of all three
	Unspecified = 2 // of all three
	BT601       = 6 // of all three
	BT2020      = 9 // of primaries and matrix

	DCIP3     = 11 // of primaries
	DisplayP3 = 12

	SRGB = 13 // of transfer
	PQ   = 16
	HLG  = 18
)

// HDR reports whether samples can be brighter than white.
func (c Color) HDR() bool { return c.Transfer == PQ || c.Transfer == HLG }

// chromaticities are those of the primaries that plainly differ from sRGB's.
var chromaticities = map[int][8]float64{
	BT2020:    {0.3127, 0.3290, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046},
	DCIP3:     {0.314, 0.351, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060},
	DisplayP3: {0.3127, 0.3290, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060},
}

var sRGBChromaticities = [8]float64{0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06}

// XY returns the chromaticities, whichever way they are stated.
func (c Color) XY() [8]float64 {
	return cmp.Or(chromaticities[c.Primaries], c.Chromaticities, sRGBChromaticities)
}

// NeedsProfile reports whether the samples would look plainly wrong if taken for sRGB.
func (c Color) NeedsProfile() bool {
	const nearXY, nearGamma = 0.012, 0.1 // the first takes in standard-definition television
	for i, v := range c.XY() {
		if math.Abs(v-sRGBChromaticities[i]) > nearXY {
			return true
		}
	}
	return c.HDR() || c.Gamma != 0 && math.Abs(c.Gamma-2.2) > nearGamma
}

// Shown returns the light, from 0 to 1, that an ordinary screen gives for a sample
// from 0 to 1. Players show the curves of ordinary video as they do sRGB's.
func (c Color) Shown(v float64) float64 {
	const whiteNits = 203 // ITU-R BT.2408
	switch {
	case c.Transfer == PQ: // SMPTE ST 2084
		p := math.Pow(v, 1/78.84375)
		return rollOff(10000 * math.Pow(max(p-0.8359375, 0)/(18.8515625-18.6875*p), 1/0.1593017578125) / whiteNits)
	case c.Transfer == HLG: // ITU-R BT.2100, on its screen of 1000 nits
		scene := v * v / 3
		if v > 0.5 {
			scene = (math.Exp((v-0.55991073)/0.17883277) + 0.28466892) / 12
		}
		return rollOff(1000 * math.Pow(scene, 1.2) / whiteNits)
	case c.Gamma != 0:
		return math.Pow(v, c.Gamma)
	case v <= 0.04045:
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

// rollOff shows white at half the screen's light, as Chromium does, and fits all
// that is brighter into the other half.
func rollOff(whites float64) float64 {
	if whites <= 1 {
		return whites / 2
	}
	return 1 - 0.5/whites
}

// White returns the 8-bit sample of white paper or text, by ITU-R BT.2408.
func (c Color) White() uint8 {
	switch c.Transfer {
	case PQ:
		return 148 // 58%
	case HLG:
		return 191 // 75%
	}
	return 255
}
