package scene

import (
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// A clear scene that is well exposed has this contrast, in grey levels, and
	// is no brighter than this on average.
	clearContrast   = 120
	clearBrightness = 160

	faintest = 0.25 // level, below which fixed contrasts would sink into the rounding
)

// A tone says how faint a scene is, beside a clear one. Every fixed contrast is
// multiplied by one of its factors, which are at most 1.
type tone struct {
	level float32 // for grey levels: less in dim light and in haze
	light float32 // for shares of the brightness: less in haze, which no shadow darkens
	grey  bool    // it has no colour
}

// measureTone takes the contrast of a scene from the strongest edges of its
// plate, or from its objects if they stand out more.
func measureTone(c clip, plate raster.Image) tone {
	var edges, strays histogram
	var brightness, colouring float32
	pixels := c.w * c.h
	for p := range pixels {
		brightness += plate.Luma(p) / float32(pixels)
		for _, q := range around(p%c.w, p/c.w, 1, c.w, c.h) {
			edges[distance(plate, p, plate, q)/3]++
		}
	}
	for _, i := range spaced(0, c.own, stretches) {
		var sum float32
		for p := range pixels {
			strays[distance(plate, p, c.frames[i], p)/3]++
			v := colourAt(c.frames[i].Pix, p)
			sum += simd.Abs(v.a-v.b) + simd.Abs(v.c-v.b)
		}
		colouring = max(colouring, sum/float32(pixels))
	}
	level := min(max(max(edges.quantile(0.99), strays.quantile(0.999))/clearContrast, faintest), 1)
	return tone{level, min(level*clearBrightness/(brightness+1), 1), colouring < 1}
}

// A histogram counts 8-bit values.
type histogram [256]int

func (h *histogram) quantile(share float64) float32 {
	total := 0
	for _, count := range h {
		total += count
	}
	v := 0
	for left := int(share*float64(total)) - h[0]; left >= 0 && v < len(h)-1; left -= h[v] {
		v++
	}
	return float32(v)
}
