package flow

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/flow/field"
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

// tone returns a pixel's grey and its opacity, from 0 to 1. Whole numbers make
// white exactly 1, and 8 bits exactly equal to 16.
func tone(img *media.Image, x, y int) (grey, opacity float64) {
	c := img.NRGBA64At(x, y)
	return float64(299*int(c.R)+587*int(c.G)+114*int(c.B)) / (1000 * math.MaxUint16), float64(c.A) / math.MaxUint16
}

// weigh returns the mass of each pixel. One that is transparent has none.
func weigh(img *media.Image, mass Mass) field.Grid {
	g := field.New(img.Height, img.Width)
	for y := range img.Height {
		row := g.Row(y)
		for x := range row {
			switch grey, opacity := tone(img, x, y); mass {
			case Dark:
				row[x] = opacity * (1 - grey)
			case Light:
				row[x] = opacity * grey
			default:
				row[x] = opacity
			}
		}
	}
	return g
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

// lookAt takes for the background whatever fills most of the border.
func lookAt(img *media.Image) look {
	var border []float64
	var transparent int
	var greys, opacities float64
	firstGrey, firstOpacity := tone(img, 0, 0)
	blank := true
	for y := range img.Height {
		for x := range img.Width {
			grey, opacity := tone(img, x, y)
			greys, opacities = greys+grey*opacity, opacities+opacity
			blank = blank && opacity == firstOpacity && (grey == firstGrey || opacity == 0)
			if x == 0 || y == 0 || x == img.Width-1 || y == img.Height-1 {
				if border = append(border, grey); opacity < 0.5 {
					transparent++
				}
			}
		}
	}
	if blank {
		return look{blank: true}
	}
	mean := greys / opacities
	// What lies under transparent pixels is arbitrary. Where there are some, the
	// subject is all the rest.
	if 4*transparent > len(border) {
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
