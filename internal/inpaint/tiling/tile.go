package tiling

import (
	"image"
	"iter"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
)

const (
	// tileSide bounds a tile's core, and so the memory: groups take about a
	// kilobyte for each pixel of a tile that is damaged all over.
	tileSide = 320

	// margin is the least context around a core: a search radius and a patch.
	margin = 22
)

// A tile is a copy of a part of the picture: a core, which is written back, and
// the context around it.
type tile struct {
	patch.Problem

	origin image.Point     // of the copy, in the picture
	core   image.Rectangle // in the copy
	limit  uint8           // of the thickness of the pixels that are kept
}

// cores cuts a picture into rectangles of about equal size.
func cores(s lanes.Shape) iter.Seq[image.Rectangle] {
	across, down := (s.Width+tileSide-1)/tileSide, (s.Height+tileSide-1)/tileSide
	return func(yield func(image.Rectangle) bool) {
		for i := range across * down {
			x, y := i%across, i/across
			if !yield(image.Rect(x*s.Width/across, y*s.Height/down, (x+1)*s.Width/across, (y+1)*s.Height/down)) {
				return
			}
		}
	}
}

// damaged returns the bounds of the missing pixels in r whose thickness is within
// a limit, and their greatest thickness.
func damaged(r image.Rectangle, thickness []uint8, width int, limit uint8) (bounds image.Rectangle, thickest uint8) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		first, last := r.Max.X, -1
		for x, t := range thickness[y*width+r.Min.X:][:r.Dx()] {
			if t > 0 && t <= limit {
				first, last, thickest = min(first, x), x, max(thickest, t)
			}
		}
		if last >= 0 {
			bounds = bounds.Union(image.Rect(r.Min.X+first, y, r.Min.X+last+1, y+1))
		}
	}
	return bounds, thickest
}

func loadTile(picture Source, thickness []uint8, core image.Rectangle, margin int) *tile {
	s := picture.Size()
	bounds := core.Inset(-margin).Intersect(image.Rect(0, 0, s.Width, s.Height))
	t := &tile{origin: bounds.Min, core: core.Sub(bounds.Min)}
	t.Image = lanes.NewImage(bounds.Dx(), bounds.Dy(), s.Channels)
	t.Thickness = make([]uint8, 0, bounds.Dx()*bounds.Dy())
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		picture.Read(t.Image.Row(t.Image.Pix, y-bounds.Min.Y), bounds.Min.X, y)
		t.Thickness = append(t.Thickness, thickness[y*s.Width+bounds.Min.X:][:bounds.Dx()]...)
	}
	return t
}

// pixels returns how many of the core's pixels are solved for.
func (t *tile) pixels() (n int) {
	if t.Eps > 0 {
		return t.core.Dx() * t.core.Dy()
	}
	for y := t.core.Min.Y; y < t.core.Max.Y; y++ {
		for _, thickness := range t.Thickness[y*t.Image.Width+t.core.Min.X:][:t.core.Dx()] {
			if thickness > 0 && thickness <= t.limit {
				n++
			}
		}
	}
	return n
}

// storeMissing writes back the core's missing pixels, and marks them as known.
func (t *tile) storeMissing(picture Picture, thickness []uint8) {
	width, core := picture.Size().Width, t.core.Add(t.origin)
	for y := core.Min.Y; y < core.Max.Y; y++ {
		for x := core.Min.X; x < core.Max.X; x++ {
			if here := thickness[y*width+x]; here > 0 && here <= t.limit {
				picture.Write(t.Image.Pixel(x-t.origin.X, y-t.origin.Y), x, y)
				thickness[y*width+x] = 0
			}
		}
	}
}

// Bytes estimates the most memory that the tiles of a picture take.
func Bytes(plan patch.Plan, width, height, channels int) float64 {
	const (
		side     = tileSide + 2*margin
		overhead = 1.5 // padding, sheets, and the arrays of the image's size
	)
	return overhead * 4 * plan.Density() * float64(min(width, side)*min(height, side)*channels)
}
