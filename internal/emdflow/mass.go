package emdflow

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/emdflow/field"
	"github.com/proxproj/proxproj/pkg/media"
)

// Mass says what in an image is the mass.
type Mass string

// The first three can be asked for. The others are only reported.
const (
	Auto   Mass = "auto"
	Dark   Mass = "dark"
	Light  Mass = "light"
	alpha  Mass = "alpha"  // the opacity, whatever the colour
	values Mass = "values" // there is no image; the numbers are the mass
)

// tones are an image's light, from 0 to 1: its grey times its opacity.
type tones struct {
	field.Grid

	opacities []float32 // nil without an alpha channel
}

func tonesOf(img *media.Image) *tones {
	t := &tones{Grid: field.New(img.Height, img.Width)}
	if img.HasAlpha() {
		t.opacities = make([]float32, len(t.Data))
	}
	if img.Depth() == 8 {
		fillTones(t, img.Pix, img.Channels)
	} else {
		fillTones(t, img.Pix16, img.Channels)
	}
	return t
}

// fillTones divides whole numbers, so that white is exactly 1, and an 8-bit
// image gives exactly what its 16-bit or colour copy does.
func fillTones[T uint8 | uint16](t *tones, samples []T, channels int) {
	full := float64(^T(0))
	for at := range t.Data {
		pixel := samples[at*channels:][:channels]
		grey := 1000 * int(pixel[0])
		if channels >= 3 {
			grey = 299*int(pixel[0]) + 587*int(pixel[1]) + 114*int(pixel[2])
		}
		t.Data[at] = float64(grey) / (1000 * full)
		if t.opacities != nil {
			t.opacities[at] = float32(float64(pixel[channels-1]) / full)
			t.Data[at] *= t.opacity(at)
		}
	}
}

func (t *tones) opacity(at int) float64 {
	if t.opacities == nil {
		return 1
	}
	return float64(t.opacities[at])
}

// weigh turns the tones into the mass of each pixel. A transparent one has none.
func (t *tones) weigh(mass Mass) field.Grid {
	if mass != Light {
		for at, light := range t.Data {
			if t.Data[at] = t.opacity(at); mass == Dark {
				t.Data[at] -= light
			}
		}
	}
	return t.Grid
}

// A look is what an image suggests about its mass.
type look struct {
	blank  bool    // all its pixels are alike
	cutOut bool    // its background is transparent
	plain  bool    // it has a background, unlike most photographs
	lean   float64 // positive if its subject is darker than its background
}

// plainSpread is how far the grey of a plain background strays, as in a scan or
// a JPEG.
const plainSpread = 0.06

// look takes for the background whatever fills most of the border.
func (t *tones) look() look {
	var light, opacity float64
	blank := true
	for at, v := range t.Data {
		light, opacity = light+v, opacity+t.opacity(at)
		blank = blank && v == t.Data[0] && t.opacity(at) == t.opacity(0)
	}
	if blank {
		return look{blank: true}
	}
	mean := light / opacity

	var border []float64
	var transparent int
	for i := range t.Rows {
		step := max(t.Cols-1, 1)
		if i == 0 || i == t.Rows-1 {
			step = 1
		}
		for at := i * t.Cols; at < (i+1)*t.Cols; at += step {
			if t.opacity(at) < 0.5 {
				transparent++
			} else {
				border = append(border, t.Data[at]/t.opacity(at))
			}
		}
	}
	if 3*transparent > len(border) { // a large shape may cover most of the border
		return look{cutOut: true, plain: true, lean: 0.5 - mean}
	}
	slices.Sort(border)
	background := border[len(border)/2]
	others := slices.DeleteFunc(border, func(grey float64) bool { return math.Abs(grey-background) <= plainSpread })
	return look{plain: 2*len(others) <= len(border), lean: background - mean}
}

// choose returns the one mass for all the images, and whether they disagree.
// Without a plain background it is their light, as for photographs in DOTmark.
func choose(looks []look) (mass Mass, doubtful bool) {
	first, last := looks[0], looks[len(looks)-1]
	opposed := first.lean*last.lean < 0
	switch {
	case opposed && first.cutOut && last.cutOut:
		return alpha, false
	case !first.plain && !last.plain:
		return Light, false
	case first.lean+last.lean > 0:
		return Dark, opposed
	}
	return Light, opposed
}
