package emdflow

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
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
	raster.Plane[float64]

	opacities []float32 // nil without an alpha channel
}

func tonesOf(img *media.Image) *tones {
	t := &tones{Plane: raster.NewPlane[float64](img.Width, img.Height)}
	if img.HasAlpha() {
		t.opacities = make([]float32, len(t.Pix))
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
	for at := range t.Pix {
		pixel := samples[at*channels:][:channels]
		grey := 1000 * int(pixel[0])
		if channels >= 3 {
			grey = 299*int(pixel[0]) + 587*int(pixel[1]) + 114*int(pixel[2])
		}
		t.Pix[at] = float64(grey) / (1000 * full)
		if t.opacities != nil {
			t.opacities[at] = float32(float64(pixel[channels-1]) / full)
			t.Pix[at] *= t.opacity(at)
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
func (t *tones) weigh(mass Mass) raster.Plane[float64] {
	if mass != Light {
		for at, light := range t.Pix {
			if t.Pix[at] = t.opacity(at); mass == Dark {
				t.Pix[at] -= light
			}
		}
	}
	return t.Plane
}

// A look is what an image suggests about its mass.
type look struct {
	blank  bool    // all its pixels are alike
	cutOut bool    // its background is transparent
	backed bool    // it has a uniform background, unlike most photographs
	lean   float64 // positive if its subject is darker than its background
}

// backgroundSpread is how far the grey of a uniform background strays, as in a scan or
// a JPEG.
const backgroundSpread = 0.06

// look takes for the background whatever fills most of the border.
func (t *tones) look() look {
	var light, opacity float64
	blank := true
	for at, v := range t.Pix {
		light, opacity = light+v, opacity+t.opacity(at)
		blank = blank && v == t.Pix[0] && t.opacity(at) == t.opacity(0)
	}
	if blank {
		return look{blank: true}
	}
	mean := light / opacity

	var border []float64
	var transparent int
	for i := range t.H {
		step := max(t.W-1, 1)
		if i == 0 || i == t.H-1 {
			step = 1
		}
		for at := i * t.W; at < (i+1)*t.W; at += step {
			if t.opacity(at) < 0.5 {
				transparent++
			} else {
				border = append(border, t.Pix[at]/t.opacity(at))
			}
		}
	}
	if 3*transparent > len(border) { // a large shape may cover most of the border
		return look{cutOut: true, backed: true, lean: 0.5 - mean}
	}
	background := raster.Median(border)
	others := slices.DeleteFunc(border, func(grey float64) bool { return math.Abs(grey-background) <= backgroundSpread })
	return look{backed: 2*len(others) <= len(border), lean: background - mean}
}

// choose returns the one mass for all the images, and whether they disagree.
// Without a uniform background it is their light, as for photographs in DOTmark.
func choose(looks []look) (mass Mass, doubtful bool) {
	first, last := looks[0], looks[len(looks)-1]
	opposed := first.lean*last.lean < 0
	switch {
	case opposed && first.cutOut && last.cutOut:
		return alpha, false
	case !first.backed && !last.backed:
		return Light, false
	case first.lean+last.lean > 0:
		return Dark, opposed
	}
	return Light, opposed
}
