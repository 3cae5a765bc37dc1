package emdflow

import (
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
)

// Background says whether an image's plain background is mass.
type Background string

// What can be done with it.
const (
	Remove Background = "remove"
	Keep   Background = "keep"
)

// A background is a grey that fills most of an image's border and much of the rest.
type background struct {
	level     float64
	tolerance float64 // how far its noise and shading stray from the level
	subject   Mass    // Dark, Light, or contrast if much is on either side
}

const (
	// The least shares of the border and of the image that a background fills.
	// A photograph's sky fails the first, and its frame the second.
	borderShare, imageShare = 2.0 / 3, 0.25

	// maxNoise is the deviation between neighbours from which grain is a texture.
	maxNoise = 0.08

	// A tolerance is at most this much uneven light, and so many deviations of noise.
	maxShading, noiseReach = 0.1, 6

	// A tolerance over backgroundSpread covers much of any border, so must cover this.
	roughBorderShare = 0.85

	// The fringe of a background reaches this many tolerances. It holds little of a
	// subject, even a blurred one, and over fringeShare of a dull photograph's extremes.
	fringeReach, fringeShare = 1.5, 1.0 / 3

	// One side of the level is ringing or glare if it has less than this share of the mass.
	minorShare = 0.1

	// Neighbours in noise differ by 1.4 of its deviations, and on a slope by less than this.
	smoothness = 1.0 / 3

	// An estimate has settled when its tolerance grows by less than this, and may
	// take so many rounds for it.
	settledGrowth, rounds = 1.05, 4

	// sampleSize is about how many pixels stand for the whole image.
	sampleSize = 1 << 16
)

// findBackground returns the plain background, or nil if there is none. The
// border's greys are in order along each side.
func (t *tones) findBackground(border []float64) *background {
	steps := make([]float64, len(border))
	for i := range border[1:] {
		steps[i] = math.Abs(border[i+1] - border[i])
	}
	noise := raster.Median(steps) // for Gaussian noise, 0.95 of its deviation
	if noise > maxNoise {
		return nil
	}
	b := &background{level: raster.Median(slices.Clone(border)), tolerance: max(backgroundSpread, 3*noise)}
	b.refine(border, len(t.Pix))
	if b.isTail(border) {
		b.level, b.tolerance = 0, 0
	}
	var sample []float64
	for at := 0; at < len(t.Pix); at += len(t.Pix)/sampleSize | 1 {
		if opacity := t.opacity(at); opacity > 0 {
			sample = append(sample, t.Pix[at]/opacity)
		}
	}
	if share := b.share(border); share < borderShare || b.tolerance > backgroundSpread && share < roughBorderShare {
		return nil
	}
	b.widen(sample, len(t.Pix))

	var dark, light, area, fringe float64
	for at, v := range t.Pix {
		if d := b.darkness(v, t.opacity(at)); d != 0 {
			dark, light, area = dark+max(d, 0), light+max(-d, 0), area+1
			if math.Abs(d) < fringeReach*b.tolerance*t.opacity(at) {
				fringe++
			}
		}
	}
	switch total := dark + light; {
	case b.share(sample) < imageShare || b.tolerance > maxShading+noiseReach*noise || fringe >= fringeShare*area:
		return nil
	case light < minorShare*total:
		b.subject = Dark
	case dark < minorShare*total:
		b.subject = Light
	default:
		b.subject = contrast
	}
	return b
}

// darkness returns how much darker than the background a pixel is, or 0 if it is
// part of it.
func (b *background) darkness(light, opacity float64) float64 {
	const rounding = 1e-9
	if d := b.level*opacity - light; math.Abs(d) > b.tolerance*opacity+rounding {
		return d
	}
	return 0
}

func (b *background) within(greys []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(greys), func(grey float64) bool { return b.darkness(grey, 1) != 0 })
}

func (b *background) share(greys []float64) float64 {
	return float64(len(b.within(greys))) / float64(len(greys))
}

// refine estimates b again from the greys that it covers. The tolerance is what
// the largest of so many Gaussian pixels reaches: sqrt(2 ln n) deviations. The
// deviation comes from the 95th percentile, since the median one is 0 where the
// noise is clipped or finer than the image's levels.
func (b *background) refine(greys []float64, pixels int) {
	const percentile, deviations = 0.95, 1.96
	near := b.within(greys)
	if len(near) == 0 {
		return
	}
	b.level = raster.Median(near)
	for i, grey := range near {
		near[i] = math.Abs(grey - b.level)
	}
	b.tolerance = raster.Select(near, int(percentile*float64(len(near)))) / deviations * math.Sqrt(2*math.Log(float64(pixels)))
}

// widen extends the border's estimate to the whole image, which takes in a lens's
// vignetting. Where the greys go on into the subject it never settles, and b stays.
func (b *background) widen(sample []float64, pixels int) {
	wider := *b
	for range rounds {
		before := wider.tolerance
		if wider.refine(sample, pixels); wider.tolerance <= settledGrowth*before {
			*b = wider
			return
		}
	}
}

// isTail reports whether the border is nearly black and slopes without noise, as
// the tail of a density does. That is mass.
func (b *background) isTail(border []float64) bool {
	var steps, deviations float64
	near := b.within(border)
	for i := 1; i < len(near); i++ {
		steps, deviations = steps+math.Abs(near[i]-near[i-1]), deviations+math.Abs(near[i]-b.level)
	}
	return b.level <= backgroundSpread && steps < smoothness*deviations
}
