package patch

import (
	"image"
	"slices"
	"sync/atomic"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/match"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

// groups are the matrices of one round, each rows x cols.
type groups struct {
	shape      lanes.Shape
	window     lanes.Window
	size       image.Point // of a patch
	rows, cols int
	samples    int // in a patch; the other columns are zeros
	batches    []batch
	started    bool // whether z and the weights are set
	team       *par.Team
	workers    []*worker
}

// A batch is up to lanes.Width neighbouring groups, whose eigenproblems are solved
// together. It adds up its patches on a sheet of its own, so that the sums do
// not depend on which worker takes which batch.
type batch struct {
	members []image.Point // the top left corners of the patches, group after group
	z       []float32
	weights []float32 // of each group's singular values, the largest first

	bounds image.Rectangle // of the patches
	sheet  []float32
	stride int // of the sheet
}

// references returns the corners of the patches on the round's grid that hold a
// free pixel, in an order that keeps a batch compact. The grid moves from one
// round to the next, so that no pattern builds up.
func references(shape lanes.Shape, free []bool, r Round, number int) []image.Point {
	const band = 4 // rows of the grid: a batch is then about square
	size, counter := r.size(shape), raster.NewCounter(free, shape.Width)
	xs := gridLines(shape.Width-size.X, r.Stride, number*(r.Stride*3/8+2))
	ys := gridLines(shape.Height-size.Y, r.Stride, number*(r.Stride*5/8+1))
	var refs []image.Point
	for rows := range slices.Chunk(ys, band) {
		for _, x := range xs {
			for _, y := range rows {
				if at := image.Pt(x, y); counter.In(at, size) > 0 {
					refs = append(refs, at)
				}
			}
		}
		slices.Reverse(xs)
	}
	return refs
}

// gridLines returns 0, last, and the positions between them that are stride apart.
func gridLines(last, stride, phase int) []int {
	lines := []int{0}
	for at := phase%stride + 1; at < last; at += stride {
		lines = append(lines, at)
	}
	return slices.Compact(append(lines, last))
}

// newGroups matches a group to each reference patch. It takes over the arena.
func newGroups(shape lanes.Shape, r Round, refs []image.Point, index *match.Index, team *par.Team, arena *arena) *groups {
	size := r.size(shape)
	g := &groups{shape: shape, size: size, rows: r.Members, samples: size.X * size.Y * shape.Channels, team: team}
	g.cols = simd.Pad(g.samples, lanes.ColumnUnit)
	g.window = lanes.NewWindow(size.Y, size.X*shape.Channels)
	g.batches = make([]batch, simd.Pad(len(refs), lanes.Width)/lanes.Width)
	arena.reset()
	g.workers = make([]*worker, min(team.Size(), len(g.batches)))
	for i := range g.workers {
		g.workers[i] = newWorker(g, arena)
	}

	query := match.NewQuery(size, r.Radius, r.Trust, r.Penalty)
	g.each(func(w *worker, i int) {
		b, refs := &g.batches[i], refs[i*lanes.Width:min((i+1)*lanes.Width, len(refs))]
		b.members = make([]image.Point, len(refs)*g.rows)
		for k, ref := range refs {
			w.searcher.Nearest(b.members[k*g.rows:][:g.rows], index, ref, query)
		}
		for _, at := range b.members {
			b.bounds = b.bounds.Union(image.Rectangle{at, at.Add(size)})
		}
	})
	for i := range g.batches {
		b := &g.batches[i]
		b.stride = simd.Pad(b.bounds.Dx()*shape.Channels, lanes.Width)
		b.sheet, b.z = arena.take(b.bounds.Dy()*b.stride), arena.take(len(b.members)*g.cols)
		b.weights = make([]float32, len(b.members))
	}
	return g
}

// each calls body for every batch, in parallel.
func (g *groups) each(body func(w *worker, batch int)) {
	var next atomic.Int64
	g.team.For(len(g.workers), func(_, w int) {
		for i := int(next.Add(1)) - 1; i < len(g.batches); i = int(next.Add(1)) - 1 {
			body(g.workers[w], i)
		}
	})
}

// cut copies a group's patches out of an array, as the rows of dst.
func (g *groups) cut(dst, array []float32, members []image.Point) {
	for i, at := range members {
		g.window.Cut(dst[i*g.cols:], array[g.shape.Offset(at.X, at.Y):], g.shape.Stride())
	}
}

// paste adds a patch to a batch's sheet.
func (g *groups) paste(b *batch, patch []float32, at image.Point) {
	at = at.Sub(b.bounds.Min)
	g.window.Paste(patch, b.sheet[at.Y*b.stride+at.X*g.shape.Channels:], b.stride)
}

// collect stores the sum of the sheets in an array.
func (g *groups) collect(array []float32) {
	clear(array)
	for i := range g.batches {
		b := &g.batches[i]
		for y := range b.bounds.Dy() {
			lanes.Combine(array[g.shape.Offset(b.bounds.Min.X, b.bounds.Min.Y+y):][:b.stride], b.sheet[y*b.stride:], 1, 1)
		}
	}
}

// cover stores in an array how many patches hold each sample.
func (g *groups) cover(count []float32) {
	ones := slices.Repeat([]float32{1}, g.cols+lanes.Width)
	g.each(func(_ *worker, i int) {
		b := &g.batches[i]
		clear(b.sheet)
		for _, at := range b.members {
			g.paste(b, ones, at)
		}
	})
	g.collect(count)
}
