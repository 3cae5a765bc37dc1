package draw

import "image/color"

// The colours of the two masses and of their overlap. Orange and sky blue are
// from Okabe and Ito's palette, and stay apart, and apart from grey, in every
// common kind of colour blindness. All are light enough to carry black arrows.
var (
	SourceColour  = color.RGBA{0xE6, 0x9F, 0x00, 0xFF}
	TargetColour  = color.RGBA{0x56, 0xB4, 0xE9, 0xFF}
	OverlapColour = color.RGBA{0x8C, 0x8C, 0x8C, 0xFF}
)

// A tint is a colour and how much of a surface it covers, from 0 to 1.
type tint struct {
	colour color.RGBA
	cover  float64
}

// mix lays tints side by side on a ground. Together they cover no more than all.
func mix(ground color.RGBA, tints ...tint) color.RGBA {
	r, g, b := float64(ground.R), float64(ground.G), float64(ground.B)
	for _, t := range tints {
		r += t.cover * (float64(t.colour.R) - float64(ground.R))
		g += t.cover * (float64(t.colour.G) - float64(ground.G))
		b += t.cover * (float64(t.colour.B) - float64(ground.B))
	}
	return color.RGBA{uint8(r + 0.5), uint8(g + 0.5), uint8(b + 0.5), 0xFF}
}
