// Package exemplar gives a hole the texture of the picture around it, at one
// scale after another.
//
// Each patch that touches the hole has a source, a patch elsewhere. A round looks
// for better sources by PatchMatch (Barnes, Shechtman, Finkelstein and Goldman),
// and then sets the hole to their average (Wexler, Shechtman and Irani). Patches
// are compared by roughness as well as by colour, after Newson, Almansa, Gousseau
// and Pérez. At full size, the sources are stitched together instead of averaged.
package exemplar

import (
	"context"
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	side = 8 // of a patch
	area = side * side

	// leastSources is the fewest patches that are worth choosing among.
	leastSources = 16

	// A hole of more pixels than these has a patch only at every second and every
	// fourth one. The coarser levels have settled its structure by then.
	largeHole, hugeHole = 6000, 200000

	// forbidden is the doubt of a patch that cannot be a source.
	forbidden = math.MaxUint8
)

var size = image.Pt(side, side)

// A Field holds the sources of one level's patches.
type Field struct {
	Level

	doublings int           // since the coarsest level
	depth     []uint8       // of each pixel in the hole
	doubt     []uint8       // of the patch at each corner: how many of its pixels lie in the hole
	sources   []image.Point // an even sample of the corners that are not forbidden
	rounds    int           // so far

	// The nodes lie on a grid, in reading order.
	nodes  []node
	stride int
	grid   image.Rectangle // in strides
	index  []int32         // of the node at each point of the grid, or -1
	rows   []int           // the first node of each row of the grid, and the end
}

// A node is a patch that touches the hole.
type node struct {
	at    image.Point          // its top left corner
	shift image.Point          // from there to its source's; zero if it has none
	tint  [maxChannels]float32 // what is added to the source
	cost  float32
}

// NewField returns the field of a level whose hole holds a guess, or nil if the
// level has too few sources. The level is the coarsest one doubled so many times.
// If coarse is not nil it is the field at half the size, whose sources are taken
// over, and replace the guess.
func NewField(l Level, coarse *Field, doublings int) *Field {
	f := &Field{Level: l, doublings: doublings, stride: 1}
	holes := raster.NewCounter(l.Hole, l.Image.Width)
	if f.findSources(holes); len(f.sources) < leastSources {
		return nil
	}
	switch pixels := raster.Count(l.Hole); {
	case pixels > hugeHole:
		f.stride = 4
	case pixels > largeHole:
		f.stride = 2
	}
	f.depth = patch.Depth(l.Hole, l.Image.Width)
	if f.placeNodes(holes); coarse != nil {
		f.inherit(coarse)
		f.vote()
	}
	return f
}

// Improve takes one round.
func (f *Field) Improve(ctx context.Context) error {
	if f.search(ctx); ctx.Err() == nil {
		f.vote()
	}
	return ctx.Err()
}

// overlap returns how many of a source's pixels may lie in the hole. At the
// coarsest level a patch is so large that the only good source for an edge is
// often the same edge, a little further out.
func (f *Field) overlap() int {
	if f.doublings == 0 {
		return area / 2
	}
	return 0
}

func (f *Field) findSources(holes raster.Counter) {
	const sample = 1 << 16 // corners: enough for a random search to start from
	m := f.Image
	f.doubt = make([]uint8, m.Width*m.Height)
	every, skip := len(f.doubt)/sample, 0
	for y := range m.Height {
		for x := range m.Width {
			at, doubt := image.Pt(x, y), forbidden
			if x+side <= m.Width && y+side <= m.Height && holes.In(at, size) <= f.overlap() {
				doubt = holes.In(at, size)
				if skip--; skip < 0 {
					f.sources, skip = append(f.sources, at), every
				}
			}
			f.doubt[y*m.Width+x] = uint8(doubt)
		}
	}
}

func (f *Field) doubtAt(at image.Point) uint8 {
	if m := f.Image; uint(at.X) < uint(m.Width) && uint(at.Y) < uint(m.Height) {
		return f.doubt[at.Y*m.Width+at.X]
	}
	return forbidden
}

func (f *Field) placeNodes(holes raster.Counter) {
	last := image.Pt(f.Image.Width-side, f.Image.Height-side)
	f.grid.Max = f.onGrid(last).Add(image.Pt(1, 1))
	f.index = make([]int32, 0, f.grid.Dx()*f.grid.Dy())
	for y := range f.grid.Dy() {
		f.rows = append(f.rows, len(f.nodes))
		for x := range f.grid.Dx() {
			at, i := image.Pt(min(x*f.stride, last.X), min(y*f.stride, last.Y)), -1
			if holes.In(at, size) > 0 {
				i, f.nodes = len(f.nodes), append(f.nodes, node{at: at})
			}
			f.index = append(f.index, int32(i))
		}
	}
	f.rows = append(f.rows, len(f.nodes))
}

// onGrid returns the first point of the grid at or after a corner.
func (f *Field) onGrid(at image.Point) image.Point {
	return at.Add(image.Pt(f.stride-1, f.stride-1)).Div(f.stride)
}

// nodeAt returns the number of the node at a point of the grid, or -1.
func (f *Field) nodeAt(p image.Point) int {
	if !p.In(f.grid) {
		return -1
	}
	return int(f.index[p.Y*f.grid.Dx()+p.X])
}

// inherit gives each node the source of the coarse one that has its centre.
func (f *Field) inherit(coarse *Field) {
	for i := range f.nodes {
		n := &f.nodes[i]
		p := coarse.onGrid(n.at.Sub(size.Div(2)).Div(2))
		j := coarse.nodeAt(image.Pt(min(max(p.X, 0), coarse.grid.Max.X-1), min(max(p.Y, 0), coarse.grid.Max.Y-1)))
		if j < 0 {
			continue
		}
		if parent := &coarse.nodes[j]; f.doubtAt(n.at.Add(parent.shift.Mul(2))) != forbidden {
			n.shift, n.tint, n.cost = parent.shift.Mul(2), parent.tint, parent.cost
		}
	}
}
