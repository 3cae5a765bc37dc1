package tiling

import (
	"cmp"
	"slices"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/match"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
)

// guess starts wide holes from the half-size picture, and the rest smoothly.
func (t *tile) guess() {
	narrow := make([]bool, len(t.Thickness))
	for i, thickness := range t.Thickness {
		if thickness > patch.Wide {
			t.enlarge(t.Image, i)
		} else {
			narrow[i] = thickness > 0
		}
	}
	fillSmoothly(t.Image, narrow)
}

// enlarge sets a pixel of an image of the tile's size from the half-size picture.
func (t *tile) enlarge(m *lanes.Image, pixel int) {
	x, y := pixel%m.Width, pixel/m.Width
	enlarged(m.Pixel(x, y), t.half, t.origin.X+x, t.origin.Y+y)
}

// graft covers the wide holes with pieces of their surroundings, since low rank
// alone would leave their middles blurred. The pieces then count as known, and
// what is left to solve for is the seams between them.
func (t *tile) graft() {
	m := t.Image
	if t.half == nil || slices.Max(t.Thickness) <= patch.Wide {
		return
	}
	blurred, depth := lanes.NewImage(m.Width, m.Height, m.Channels), patch.Depth(patch.Thicker(t.Thickness, patch.Wide), m.Width)
	var order []int
	for i, d := range depth {
		if t.enlarge(blurred, i); d > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(depth[i], depth[j]) })

	origins := match.Graft(m, blurred, order)
	for _, i := range order {
		t.Thickness[i] = t.Thickness[i+int(origins[i].Shift)]
		x := i % m.Width
		for _, j := range [...]int{i - min(x, 1), i + min(m.Width-1-x, 1), i - m.Width, i + m.Width} {
			if j >= 0 && j < len(origins) && origins[j].Piece < origins[i].Piece {
				t.Thickness[i] = max(t.Thickness[i], 1)
			}
		}
	}
}
