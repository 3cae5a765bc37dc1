package gif

import (
	"cmp"
	"image"
	"image/color"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

const paletteSize = 256

// A swatch is a colour and the number of pixels that have it.
type swatch struct {
	rgb   [3]uint8
	count int
}

// A colorBox is a group of swatches that share one palette entry.
type colorBox struct {
	swatches []swatch
	mean     [3]float64
	spread   float64 // the squared error along the axis where it is largest
	axis     int
}

// quantize reduces an 8-bit RGB image to a palette by a variant of median cut: it
// splits the box with the largest squared error at its mean. An image with few
// colours is kept exactly. There is no dithering, which flickers in an animation.
func quantize(m *pixel.Buffer) *image.Paletted {
	counts := map[[3]uint8]int{}
	eachRun(m.Pix, func(rgb [3]uint8, _, n int) { counts[rgb] += n })
	swatches := make([]swatch, 0, len(counts))
	for rgb, n := range counts {
		swatches = append(swatches, swatch{rgb, n})
	}

	boxes := []colorBox{newColorBox(swatches)}
	for len(boxes) < paletteSize {
		slices.SortStableFunc(boxes, func(a, b colorBox) int { return cmp.Compare(b.spread, a.spread) })
		worst := boxes[0]
		if worst.spread == 0 {
			break
		}
		s, low := worst.swatches, 0
		for i := range s {
			if float64(s[i].rgb[worst.axis]) < worst.mean[worst.axis] {
				s[i], s[low] = s[low], s[i]
				low++
			}
		}
		boxes[0] = newColorBox(s[:low])
		boxes = append(boxes, newColorBox(s[low:]))
	}

	out := image.NewPaletted(m.Bounds(), nil)
	entries := make(map[[3]uint8]uint8, len(counts))
	for i, box := range boxes {
		out.Palette = append(out.Palette, color.RGBA{uint8(box.mean[0] + 0.5), uint8(box.mean[1] + 0.5), uint8(box.mean[2] + 0.5), 0xff})
		for _, s := range box.swatches {
			entries[s.rgb] = uint8(i)
		}
	}
	eachRun(m.Pix, func(rgb [3]uint8, start, n int) {
		entry := entries[rgb]
		for i := range n {
			out.Pix[start+i] = entry
		}
	})
	return out
}

// eachRun visits every run of n equal pixels.
func eachRun(pix []uint8, visit func(rgb [3]uint8, start, n int)) {
	for start, end := 0, 0; 3*start < len(pix); start = end {
		rgb := [3]uint8(pix[3*start:])
		for 3*end < len(pix) && [3]uint8(pix[3*end:]) == rgb {
			end++
		}
		visit(rgb, start, end-start)
	}
}

// newColorBox sums in integers, so the order of the swatches does not matter.
func newColorBox(swatches []swatch) colorBox {
	box := colorBox{swatches: swatches}
	for axis := range box.mean {
		var n, sum, squares int
		flat := true
		for _, s := range swatches {
			v := int(s.rgb[axis])
			n, sum, squares = n+s.count, sum+s.count*v, squares+s.count*v*v
			flat = flat && s.rgb[axis] == swatches[0].rgb[axis]
		}
		box.mean[axis] = float64(sum) / float64(n)
		if spread := float64(squares) - float64(sum)*box.mean[axis]; !flat && spread > box.spread {
			box.spread, box.axis = spread, axis
		}
	}
	return box
}
