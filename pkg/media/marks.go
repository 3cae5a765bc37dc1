package media

import (
	"fmt"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

const (
	// maxLabel is the highest level at which a mask is taken to hold class
	// numbers, all of which but 0 are marked.
	maxLabel = 16

	// minFlat pixels inside an even patch show that a dim level was painted, and
	// is not the soft edge of a brighter stroke.
	minFlat = 16

	// A level or a contrast below 1/faintShare of the scale passes for black: that
	// is above JPEG's ringing and video's black of 16.
	faintShare = 8

	// Levels within 1/groundShare of the range above the lowest are the ground's noise.
	groundShare = 16

	// A photograph has over 1/photoShare of its pixels in the middle half of its
	// range, where a mask has only its edges.
	photoShare = 4
)

// strength reduces each pixel, in place, to how strongly it is marked.
func strength[T pixel.Sample](pix []T, channels int) []T {
	if channels == 1 {
		return pix
	}
	n, colors := len(pix)/channels, channels-1+channels%2
	at := func(i int) []T { return pix[i*channels:][:channels] }

	// The brightest channel makes red as strong as white. It cannot tell red from
	// white, though; where luma has much more contrast, that is used.
	level := func(p []T) T { return slices.Max(p[:colors]) }
	if colors == 3 {
		gray := func(p []T) T { return pixel.Luma(p[0], p[1], p[2]) }
		low, high := extent(n, func(i int) T { return level(at(i)) })
		if dark, light := extent(n, func(i int) T { return gray(at(i)) }); light-dark > high-low && low > high/2 {
			level = gray
		}
	}
	if colors < channels {
		level = withAlpha(n, at, level)
	}
	for i := range n {
		pix[i] = level(at(i))
	}
	return pix[:n]
}

// withAlpha returns the strength of a pixel that has alpha. Strokes on a
// transparent layer are marked by their opacity, unless the layer is really a
// black and white picture with a transparent margin.
func withAlpha[T pixel.Sample](n int, at func(int) []T, level func([]T) T) func([]T) T {
	alpha := func(p []T) T { return p[len(p)-1] }
	low, high := extent(n, func(i int) T { return alpha(at(i)) })
	if low > high/2 {
		return level
	}
	full := ^T(0)
	var covered, black, white int
	for i := range n {
		if p := at(i); alpha(p) > high/2 {
			covered++
			if v := level(p); v < full/faintShare {
				black++
			} else if v > full/2 {
				white++
			}
		}
	}
	// A picture covers half of the layer, is nine tenths black or white, and mostly black.
	if 2*covered < n || white == 0 || black < white || 10*(black+white) < 9*covered {
		return alpha
	}
	return func(p []T) T { return min(level(p), alpha(p)) }
}

func extent[T pixel.Sample](n int, value func(int) T) (low, high T) {
	low = ^low
	for i := range n {
		v := value(i)
		low, high = min(low, v), max(high, v)
	}
	return low, high
}

// mark sets the pixels that are nearer the highest level than the lowest.
func mark[T pixel.Sample](mask *Mask, levels []T, lossy bool) {
	low, high := slices.Min(levels), slices.Max(levels)
	full := ^T(0)
	threshold := low + (high-low)/2
	switch faint := high-low < full/faintShare; {
	case !lossy && (high == 1 || high <= maxLabel && low == 0):
		threshold = 0
	case faint && (lossy || low > 0): // one tone, with noise
		threshold = full / 2
		if high > low && high < threshold {
			mask.Warning = "is nearly black; if it marks anything, save it as PNG with white marks"
		}
	case !lossy && hasPatch(levels, mask.Width, low+(high-low)/groundShare, threshold), mostlyBetween(levels, low+(high-low)/4, high-(high-low)/4):
		mask.Warning = fmt.Sprintf("has greys besides black and white; only levels above %d of %d count as marked", threshold, full)
	}
	for i, v := range levels {
		mask.Marked[i] = v > threshold
	}
}

// hasPatch reports whether there is an even region with a level above low and up
// to high.
func hasPatch[T pixel.Sample](levels []T, width int, low, high T) bool {
	flat := 0
	for i := width; i < len(levels)-width && flat < minFlat; i++ {
		if v := levels[i]; v > low && v <= high && v == levels[i-1] && v == levels[i+1] && v == levels[i-width] && v == levels[i+width] {
			flat++
		}
	}
	return flat == minFlat
}

// mostlyBetween reports whether middle tones are as common as in a photograph.
func mostlyBetween[T pixel.Sample](levels []T, low, high T) bool {
	n := 0
	for _, v := range levels {
		if v > low && v < high {
			n++
		}
	}
	return photoShare*n > len(levels)
}
