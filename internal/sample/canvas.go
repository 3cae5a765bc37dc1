// Package sample draws the project's sample inputs in memory: a clip of a parking
// lot with its true masks, two shapes, and a picture with a damaged and a
// cluttered copy.
//
// The same arguments give the same pixels. Every scene can be drawn at any size.
package sample

import (
	"image"
	"image/color"
	"math"
	"slices"
)

// An rgb is a colour in 8-bit units, not yet rounded or clipped.
type rgb struct{ r, g, b float64 }

func (c rgb) times(k float64) rgb { return rgb{k * c.r, k * c.g, k * c.b} }

// mix goes from c at t = 0 to d at t = 1.
func (c rgb) mix(d rgb, t float64) rgb {
	return rgb{c.r + t*(d.r-c.r), c.g + t*(d.g-c.g), c.b + t*(d.b-c.b)}
}

// at makes c a texture that is the same everywhere.
func (c rgb) at(point) rgb { return c }

// A texture gives the colour at each point of a canvas.
type texture func(point) rgb

// A canvas is drawn on in units of its own width, with y pointing down, so that
// a scene does not depend on the number of pixels.
type canvas struct {
	width, height int
	pix           []rgb
}

func newCanvas(width, height int, ground texture) *canvas {
	c := &canvas{width, height, make([]rgb, width*height)}
	for i := range c.pix {
		c.pix[i] = ground(c.middle(i%width, i/width))
	}
	return c
}

func (c *canvas) clone() *canvas { return &canvas{c.width, c.height, slices.Clone(c.pix)} }

func (c *canvas) middle(x, y int) point {
	return point{float64(x) + 0.5, float64(y) + 0.5}.times(1 / float64(c.width))
}

// cover visits the pixels under s, with the share of each that s covers. The
// edge fades over one pixel plus blur.
func (c *canvas) cover(s shape, blur float64, visit func(i int, p point, share float64)) {
	scale := float64(c.width)
	fade := blur + 1/scale
	box := image.Rect(
		int((s.low.x-fade)*scale), int((s.low.y-fade)*scale),
		int((s.high.x+fade)*scale)+1, int((s.high.y+fade)*scale)+1,
	).Intersect(image.Rect(0, 0, c.width, c.height))
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			p := c.middle(x, y)
			if share := clamp(0.5 - s.distance(p)/fade); share > 0 {
				visit(y*c.width+x, p, share)
			}
		}
	}
}

func (c *canvas) fill(s shape, paint texture) {
	c.cover(s, 0, func(i int, p point, share float64) { c.pix[i] = c.pix[i].mix(paint(p), share) })
}

// shade casts a soft shadow that leaves the given part of the light.
func (c *canvas) shade(s shape, light float64) {
	const penumbra = 0.005
	c.cover(s, penumbra, func(i int, _ point, share float64) {
		c.pix[i] = c.pix[i].times(1 - share*(1-light))
	})
}

// mark sets mask to 255 in the pixels of which s covers at least half.
func (c *canvas) mark(mask *image.Gray, s shape) {
	c.cover(s, 0, func(i int, _ point, share float64) {
		if share >= 0.5 {
			mask.Pix[i] = 255
		}
	})
}

func (c *canvas) blankMask() *image.Gray { return image.NewGray(image.Rect(0, 0, c.width, c.height)) }

func (c *canvas) image() *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, c.width, c.height))
	for i, v := range c.pix {
		m.SetRGBA(i%c.width, i/c.width, color.RGBA{level(v.r), level(v.g), level(v.b), 255})
	}
	return m
}

func level(v float64) uint8 { return uint8(math.Round(255 * clamp(v/255))) }

func clamp(v float64) float64 { return min(max(v, 0), 1) }
