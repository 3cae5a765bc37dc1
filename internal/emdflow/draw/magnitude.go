package draw

import (
	"fmt"
	"image/color"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"

	"github.com/proxproj/proxproj/internal/raster"
)

// colourMap darkens steadily, so that it reads in grey and with any colour vision.
var colourMap = []color.RGBA{paper, {0xFC, 0xD9, 0x8C, 0xFF}, {0xEE, 0x7F, 0x4F, 0xFF}, {0xA3, 0x2E, 0x73, 0xFF}, {0x24, 0x12, 0x50, 0xFF}}

// shade returns the colour map's colour at t, from 0 to 1.
func shade(t float64) color.RGBA {
	t = min(t, 1) * float64(len(colourMap)-1)
	stop := min(int(t), len(colourMap)-2)
	return mix(colourMap[stop], tint{colourMap[stop+1], t - float64(stop)})
}

// magnitude paints the length of the flux, and its scale.
func (s sheet) magnitude(x, y raster.Plane[float64]) {
	speed := lengths(x, y).Resize(s.cols, s.rows)
	floats.Scale(float64(len(speed.Pix))/float64(len(x.Pix)), speed.Pix) // from sums to means
	peak := peakOf(speed)
	s.paint(s.area, s.rows, s.cols, func(at int) color.RGBA {
		if peak == 0 {
			return paper
		}
		return shade(speed.Pix[at] / peak)
	})

	const width, height, steps = 160, 11, 320
	at := s.text(vg.Point{X: margin, Y: legendBaseline}, labelSize, ink, "Share of the mass that passes through a pixel:   0")
	corner := at.Add(vg.Point{X: 5, Y: -2})
	bar := vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: width, Y: height})}
	s.paint(bar, height, steps, func(at int) color.RGBA { return shade(float64(at%steps) / (steps - 1)) })
	s.stroke(faint, 0.5, bar.Path())
	s.text(at.Add(vg.Point{X: width + 10}), labelSize, ink, fmt.Sprintf("%.2g or more", peak))
}
