package bgsub

import (
	"image"
	"strconv"

	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"

	"github.com/proxproj/proxproj/pkg/media"
)

// inks tell identities apart, for colour-blind viewers too. Black reads on each.
var inks = [...][3]uint8{{0, 200, 255}, {240, 228, 66}, {0, 214, 156}, {255, 150, 210}, {255, 255, 255}, {160, 160, 255}}

// trailLength returns the frames of a trail: those of a second and a half.
func trailLength(rate float64) int { return min(int(1.5*rate), seamReach) }

// A pen draws on an RGB picture.
type pen struct {
	*media.Image

	ink   [3]uint8
	width int
}

// label draws each object's box, trail and identity. One that is hidden keeps
// only its trail.
func label(picture *media.Image, objects []object) {
	// Lines keep their look when a large frame is fitted to a screen.
	p := pen{Image: picture, width: max(1, min(picture.Width, picture.Height)/270)}
	for _, o := range objects {
		p.ink = dimmed(inks[max(o.id-1, 0)%len(inks)], picture.Metadata.White())
		for k := 1; k < len(o.trail); k++ {
			p.line(o.trail[k-1], o.trail[k])
		}
		if o.Confidence > 0 {
			p.outline(o.Rectangle)
		}
		if o.Confidence > 0 && o.id > 0 {
			p.tag(strconv.Itoa(o.id), o.Min)
		}
	}
}

// dimmed returns an ink that is no brighter than white, which in HDR is far from
// the brightest sample.
func dimmed(ink [3]uint8, white uint8) [3]uint8 {
	for c, v := range ink {
		ink[c] = uint8(int(v) * int(white) / 255)
	}
	return ink
}

func (p pen) fill(r image.Rectangle) {
	r = r.Intersect(p.Bounds())
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			copy(p.Pix[3*(y*p.Width+x):], p.ink[:])
		}
	}
}

func (p pen) outline(r image.Rectangle) {
	inner := r.Inset(p.width)
	p.fill(image.Rect(r.Min.X, r.Min.Y, r.Max.X, inner.Min.Y))
	p.fill(image.Rect(r.Min.X, inner.Max.Y, r.Max.X, r.Max.Y))
	p.fill(image.Rect(r.Min.X, r.Min.Y, inner.Min.X, r.Max.Y))
	p.fill(image.Rect(inner.Max.X, r.Min.Y, r.Max.X, r.Max.Y))
}

func (p pen) line(from, to image.Point) {
	way := to.Sub(from)
	steps := max(way.X, -way.X, way.Y, -way.Y, 1)
	for k := range steps + 1 {
		p.fill(image.Rect(0, 1-p.width, p.width, 1).Add(from.Add(way.Mul(k).Div(steps))))
	}
}

// tag writes text in black on the ink, above a point if there is room.
func (p pen) tag(text string, at image.Point) {
	face, scale := basicfont.Face7x13, (2*p.width+1)/3
	size := image.Pt(len(text)*face.Advance+1, face.Height-1).Mul(scale)
	at = image.Pt(max(min(at.X, p.Width-size.X), 0), max(at.Y-size.Y, 0))
	p.fill(image.Rectangle{Max: size}.Add(at))
	p.ink = [3]uint8{}
	for k, digit := range text {
		place, mask, corner, _, _ := face.Glyph(fixed.P(1+k*face.Advance, face.Ascent-1), digit)
		for y := range place.Dy() {
			for x := range place.Dx() {
				if _, _, _, a := mask.At(corner.X+x, corner.Y+y).RGBA(); a > 0 {
					p.fill(image.Rect(0, 0, scale, scale).Add(place.Min.Add(image.Pt(x, y)).Mul(scale).Add(at)))
				}
			}
		}
	}
}
