package field

import "image/color"

// The colours of the two masses and of their overlap. Orange and sky blue are
// from Okabe and Ito's palette, and stay apart, and apart from grey, in every
// common kind of colour blindness. All are light enough to carry black arrows.
var (
	SourceColour  = color.RGBA{0xE6, 0x9F, 0x00, 0xFF}
	TargetColour  = color.RGBA{0x56, 0xB4, 0xE9, 0xFF}
	OverlapColour = color.RGBA{0x8C, 0x8C, 0x8C, 0xFF}
)

// An Ink is a colour and how much of a surface it covers, from 0 to 1.
type Ink struct {
	Colour color.RGBA
	Cover  float64
}

// Mix lays inks side by side on paper. Together they cover no more than all.
func Mix(paper color.RGBA, inks ...Ink) color.RGBA {
	r, g, b := float64(paper.R), float64(paper.G), float64(paper.B)
	for _, ink := range inks {
		r += ink.Cover * (float64(ink.Colour.R) - float64(paper.R))
		g += ink.Cover * (float64(ink.Colour.G) - float64(paper.G))
		b += ink.Cover * (float64(ink.Colour.B) - float64(paper.B))
	}
	return color.RGBA{uint8(r + 0.5), uint8(g + 0.5), uint8(b + 0.5), 0xFF}
}
