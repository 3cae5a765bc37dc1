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
	Auto     Mass = "auto"
	Dark     Mass = "dark"
	Light    Mass = "light"
	alpha    Mass = "alpha"    // the opacity, whatever the colour
	contrast Mass = "contrast" // the difference from the background, either way
	values   Mass = "values"   // there is no image; the numbers are the mass
)

func (m Mass) title() string {
	return map[Mass]string{
		Dark: "dark pixels", Light: "light pixels", alpha: "opaque pixels", contrast: "what differs from the background", values: "the numbers",
	}[m]
}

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

// weigh turns the tones into the mass of each pixel. A transparent one has none,
// nor has the background b, which may be nil.
func (t *tones) weigh(mass Mass, b *background) raster.Plane[float64] {
	for at, light := range t.Pix {
		opacity := t.opacity(at)
		dark := opacity - light
		if b != nil {
			d := b.darkness(light, opacity)
			dark, light = max(d, 0), max(-d, 0)
		}
		switch mass {
		case Dark:
			t.Pix[at] = dark
		case Light:
			t.Pix[at] = light
		case contrast:
			t.Pix[at] = dark + light
		default:
			t.Pix[at] = opacity
		}
	}
	return t.Plane
}

// A look is what an image suggests about its mass.
type look struct {
	blank  bool    // all its pixels are alike
	cutOut bool    // its background is transparent
	backed bool    // it has a uniform border, unlike most photographs
	lean   float64 // positive if its subject is darker than its background

	border []float64 // the greys along each side in turn, unless it is blank or a cut-out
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
	side := func(at, step, n int) {
		for ; n > 0; at, n = at+step, n-1 {
			if t.opacity(at) < 0.5 {
				transparent++
			} else {
				border = append(border, t.Pix[at]/t.opacity(at))
			}
		}
	}
	if side(0, 1, t.W); t.H > 1 {
		side(len(t.Pix)-t.W, 1, t.W)
	}
	if side(t.W, t.W, t.H-2); t.W > 1 {
		side(2*t.W-1, t.W, t.H-2)
	}
	if 3*transparent > len(border) { // a large shape may cover most of the border
		return look{cutOut: true, backed: true, lean: 0.5 - mean}
	}
	others := slices.Clone(border)
	level := raster.Median(others)
	others = slices.DeleteFunc(others, func(grey float64) bool { return math.Abs(grey-level) <= backgroundSpread })
	return look{backed: 2*len(others) <= len(border), lean: level - mean, border: border}
}

// choose returns the one mass for all the images. Unless half of them have a
// uniform border it is their light, as for photographs in DOTmark.
func choose(looks []look) (mass Mass, opposed bool) {
	var lean, least, most float64
	var backed, cutOut int
	for _, l := range looks {
		lean, least, most = lean+l.lean, min(least, l.lean), max(most, l.lean)
		if l.backed {
			backed++
		}
		if l.cutOut {
			cutOut++
		}
	}
	switch opposed = least < 0 && most > 0; {
	case opposed && cutOut == len(looks):
		return alpha, false
	case 2*backed < len(looks):
		return Light, false
	case lean > 0:
		return Dark, opposed
	}
	return Light, opposed
}
