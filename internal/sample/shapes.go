package sample

import (
	"image"
	"image/draw"
	"math"
)

// Shapes returns a crescent and a star, black on white and size pixels square.
// They overlap a little, and their areas differ.
func Shapes(size int) (crescent, star *image.Gray) {
	corners := make([]point, 10)
	for i := range corners {
		radius := [...]float64{0.29, 0.13}[i%2]
		corners[i] = point{0.63, 0.56}.plus(polar(radius, math.Pi*(float64(i)/5-0.5)))
	}
	moon := disc(point{0.38, 0.48}, 0.29).without(disc(point{0.49, 0.4}, 0.245))
	return silhouette(size, moon), silhouette(size, polygon(corners...).grown(0.01))
}

func silhouette(size int, s shape) *image.Gray {
	c := newCanvas(size, size, rgb{255, 255, 255}.at)
	c.fill(s, rgb{}.at)
	gray := c.blankMask()
	draw.Draw(gray, gray.Rect, c.image(), image.Point{}, draw.Src)
	return gray
}
