package draw

import (
	"image/color"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

const (
	titleSize, labelSize = 16, 11
	legendBaseline       = 15
)

func face(size vg.Length) font.Face {
	return font.DefaultCache.Lookup(font.Font{Typeface: plot.DefaultFont.Typeface, Variant: "Sans"}, size)
}

// text writes from a point on the baseline, and returns where it ends.
func (s sheet) text(at vg.Point, size vg.Length, c color.Color, text string) vg.Point {
	text = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) { // XML cannot hold control characters
			return '?'
		}
		return r
	}, text)
	f := face(size)
	end := at.Add(vg.Point{X: f.Width(text)})
	if s.isPDF() {
		text = windows1252(text)
	}
	s.SetColor(c)
	s.FillString(f, at, text)
	return end
}

// windows1252 returns text in the encoding of vgpdf's fonts.
func windows1252(text string) string {
	var encoded []byte
	for _, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			b = '?'
		}
		encoded = append(encoded, b)
	}
	return string(encoded)
}

// shorten drops the middle of a name until it fits.
func shorten(name string, width vg.Length) string {
	f, runes := face(labelSize), []rune(name)
	for keep := len(runes) / 2; keep > 0 && f.Width(name) > width; keep-- {
		name = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return name
}

func (s sheet) legend(source, target string) {
	const swatch, gap, nameWidth = 11, 14, 125
	at := vg.Point{X: margin, Y: legendBaseline}
	for _, entry := range []struct {
		colour color.RGBA
		label  string
	}{
		{SourceColour, "from " + shorten(source, nameWidth)},
		{TargetColour, "to " + shorten(target, nameWidth)},
		{OverlapColour, "overlap"},
	} {
		corner := at.Add(vg.Point{Y: -2})
		s.fill(entry.colour, vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: swatch, Y: swatch})}.Path())
		at = s.text(at.Add(vg.Point{X: swatch + 4}), labelSize, ink, entry.label).Add(vg.Point{X: gap})
	}
	s.arrow(at.Add(vg.Point{X: 8, Y: 3.5}), vg.Point{X: 16})
	s.text(at.Add(vg.Point{X: 20}), labelSize, ink, "flux")
}
