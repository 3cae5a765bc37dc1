package match

import (
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	graftSide   = 16 // of the patches compared: enough to hold a piece of structure
	pieceSide   = 8  // of the middle of a patch, which is copied
	graftRadius = 64 // of the search: across the widest hole and beyond
)

// An Origin says where a pixel came from. The zero value is one that was not grafted.
type Origin struct {
	Piece int32 // counted from 1
	Shift int32 // to the pixel that was copied, in pixels numbered row after row
}

// Graft gives texture to holes that hold a blurred guess, by copying in pieces
// from outside them. blurred is the whole image as blurred as the guess, and
// order lists the holes' pixels from the rim inwards.
//
// Each piece has to match the pixels that are there already, and its own blurred
// form has to match the guess: comparing the piece itself would favour those
// without texture. It takes the guess's mean colour, so that gradients carry on.
func Graft(m, blurred *lanes.Image, order []int) []Origin {
	pixels, bounds := m.Width*m.Height, image.Rect(0, 0, m.Width, m.Height)
	g := grafter{
		image: m, blurred: blurred, size: image.Pt(min(graftSide, m.Width), min(graftSide, m.Height)),
		pending: make([]bool, pixels), origins: make([]Origin, pixels), planes: newPlanes(m.Shape, 2),
	}
	for _, i := range order {
		g.pending[i] = true
	}
	g.holes = raster.NewCounter(g.pending, m.Width)
	separate(g.planes, m)
	separate(g.planes[pixels*m.Channels:], blurred)

	for _, i := range order {
		if !g.pending[i] {
			continue
		}
		var ref image.Point
		centre := image.Pt(i%m.Width, i/m.Width)
		ref.X, _ = window(centre.X, graftSide/2, m.Width)
		ref.Y, _ = window(centre.Y, graftSide/2, m.Height)
		if from, ok := g.nearest(ref); ok {
			g.copyPiece(image.Rectangle{centre, centre}.Inset(-pieceSide/2).Intersect(bounds), from.Sub(ref))
		}
	}
	return g.origins
}

type grafter struct {
	Searcher

	image, blurred *lanes.Image
	origins        []Origin
	pieces         int32
	size           image.Point
	pending        []bool // the pixels that still hold the guess
	holes          raster.Counter
	planes         []float32 // the image's channels as they were at first, then the blurred ones
}

// nearest returns the patch clear of all holes that suits the one at ref best.
func (g *grafter) nearest(ref image.Point) (best image.Point, ok bool) {
	m := g.image
	g.taps = g.taps[:0]
	for plane := range 2 * m.Channels {
		blurred := plane >= m.Channels
		for y := range g.size.Y {
			for x := range g.size.X {
				if g.pending[(ref.Y+y)*m.Width+ref.X+x] == blurred {
					value := m.Pixel(ref.X+x, ref.Y+y)[plane%m.Channels]
					g.taps = append(g.taps, lanes.Tap{Offset: int32((plane*m.Height+y)*m.Width + x), Value: value, Weight: 1})
				}
			}
		}
	}
	least := float32(math.Inf(1))
	for first, distances := range g.scan(g.planes, m.Shape, ref, g.size, graftRadius) {
		for x, distance := range distances {
			if at := first.Add(image.Pt(x, 0)); distance < least && g.holes.In(at, g.size) == 0 {
				best, least, ok = at, distance, true
			}
		}
	}
	return best, ok
}

// copyPiece replaces the pending pixels of a rectangle with those shift away.
func (g *grafter) copyPiece(piece image.Rectangle, shift image.Point) {
	m := g.image
	tint := make([]float32, m.Channels)
	for y := piece.Min.Y; y < piece.Max.Y; y++ {
		for x := piece.Min.X; x < piece.Max.X; x++ {
			for c, v := range g.blurred.Pixel(x, y) {
				tint[c] += (v - g.blurred.Pixel(x+shift.X, y+shift.Y)[c]) / float32(piece.Dx()*piece.Dy())
			}
		}
	}
	g.pieces++
	for y := piece.Min.Y; y < piece.Max.Y; y++ {
		for x := piece.Min.X; x < piece.Max.X; x++ {
			if i := y*m.Width + x; g.pending[i] {
				g.pending[i], g.origins[i] = false, Origin{g.pieces, int32(shift.Y*m.Width + shift.X)}
				for c, v := range m.Pixel(x+shift.X, y+shift.Y) {
					m.Pixel(x, y)[c] = v + tint[c]
				}
			}
		}
	}
}
