package scene

import (
	"iter"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

const (
	rarestGround = 1.0 / 12 // the share of the time for which the ground must show
	alikeWithin  = 2        // times the distance at which a picture recurs
)

// A selection is the part of a frame that lies in some cells of a grid. With no
// grid it is the whole frame.
type selection struct {
	frame, side int
	cells       raster.Mask
}

func (s selection) has(x, y int) bool {
	return s.side == 0 || s.cells.Pix[y/s.side*s.cells.W+x/s.side] != 0
}

// runs yields the stretches of [x0, x1) in row y that the selection has.
func (s selection) runs(y, x0, x1 int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		if s.side == 0 {
			yield(x0, x1)
			return
		}
		for first, end := range s.cells.RunsOf(y / s.side) {
			if from, to := max(first*s.side, x0), min(end*s.side, x1); from < to && !yield(from, to) {
				return
			}
		}
	}
}

// A recurrence says which parts of a sample of frames show the ground.
//
// The ground need not be what a place shows most often. It is what comes back
// most exactly, since people and leaves never take quite the same place twice.
type recurrence struct {
	ground []selection // what is like the picture that recurs best
	still  []selection // that, and whatever else is seen twice
	unrest float32     // the distance within which the ground is like itself, in a typical cell
}

func findRecurrence(c clip, frames []int, exposures []exposure) recurrence {
	n, side := len(frames), max(blockSide(c.w, c.h)/4, 1) // of a cell, in pictures that are halved
	distances, textures := compareAll(c, frames, exposures, side)
	w, h, floor := textures[0].W, textures[0].H, leastNoise/2*c.level

	// Within its radius of a frame's cell lie as many others as the ground needs.
	needed, apart := min(max(int(rarestGround*float32(n)+0.5), 1), n-1), min(moment/2-1, n/6)
	radii, nearest, scores := make([][]float32, n), make([][]float32, n), make([]raster.Plane[float32], n)
	tables := make([][]float32, par.Workers())
	par.For(n, func(worker, j int) {
		// A slow object is like itself an instant later, so near frames do not count.
		others := tables[worker][:0]
		for k, i := range frames {
			if k == j || max(i-frames[j], frames[j]-i) >= apart {
				others = append(others, distances[j*n+k].Pix...)
			}
		}
		rows.Sort(others, w*h)
		tables[worker], radii[j], nearest[j] = others, slices.Clone(others[needed*w*h:][:w*h]), slices.Repeat([]float32{far}, w*h)
		for k := range n {
			if k != j {
				rows.Least(nearest[j], distances[j*n+k].Pix)
			}
		}
		scores[j] = raster.NewPlane[float32](w, h)
		for cell := range radii[j] {
			radii[j][cell] += floor
			// Bare surfaces match by chance, so texture counts in a match's favour.
			scores[j].Pix[cell] = float32(math.Log(float64(radii[j][cell] / simd.Sqrt(textures[j].Pix[cell]+colourFloor*c.level))))
		}
		addSurroundings(scores[j])
	})

	var r recurrence
	for _, i := range frames {
		r.ground = append(r.ground, selection{i, 2 * side, raster.NewMask(w, h)})
		r.still = append(r.still, selection{i, 2 * side, raster.NewMask(w, h)})
	}
	least := raster.Plane[float32]{W: w, H: h, Pix: slices.Clone(nearest[0])}
	for _, own := range nearest {
		rows.Least(least.Pix, own)
	}
	for cell := range least.Pix {
		least.Pix[cell] += floor
	}
	// Someone who stands before water recurs better than the water does, so the
	// cells around set the standard for being seen twice.
	usual, alike := usualAround(least), make([]float32, w*h)
	for cell, own := range least.Pix {
		best, twice := 0, alikeWithin*max(own, usual(cell%w, cell/w))
		for j := range n {
			if scores[j].Pix[cell] < scores[best].Pix[cell] {
				best = j
			}
		}
		alike[cell] = alikeWithin * radii[best][cell]
		for k := range n {
			if distances[best*n+k].Pix[cell] <= alike[cell] {
				r.ground[k].cells.Pix[cell], r.still[k].cells.Pix[cell] = 1, 1
			} else if nearest[k][cell] <= twice {
				r.still[k].cells.Pix[cell] = 1
			}
		}
	}
	r.unrest = raster.Median(alike)
	return r
}

// addSurroundings adds to each cell the mean of those within about a block, as a
// frame that shows the ground in one cell tends to in the next.
func addSurroundings(p raster.Plane[float32]) {
	own := slices.Clone(p.Pix)
	for range 12 { // a deviation of simd.Sqrt(12/2) cells
		p.Blur()
	}
	rows.AddScaled(p.Pix, 1, own)
}

// compareAll returns the distances between each pair of frames with their
// exposures undone, and between each frame and itself moved by a pixel.
func compareAll(c clip, frames []int, exposures []exposure, side int) (distances, textures []raster.Plane[float32]) {
	n := len(frames)
	pictures := make([]raster.Image, n)
	distances, textures = make([]raster.Plane[float32], n*n), make([]raster.Plane[float32], n)
	par.For(n, func(_, k int) {
		p := c.frames[frames[k]].Half()
		exposures[frames[k]].undoing().apply(p.Pix, p.Pix)
		moved := raster.NewImage(p.W, p.H)
		raster.Warp(moved, p, raster.Shift(1, 1))
		pictures[k], textures[k] = p, cellDistances(p, moved, side)
	})
	par.For(n*n, func(_, pair int) {
		if j, k := pair/n, pair%n; j <= k {
			d := cellDistances(pictures[j], pictures[k], side)
			distances[j*n+k], distances[k*n+j] = d, d
		}
	})
	return distances, textures
}

// cellDistances returns the mean difference of two pictures in and around each
// cell.
func cellDistances(a, b raster.Image, side int) raster.Plane[float32] {
	d := raster.NewPlane[float32](raster.Shrunk(a.W, side), raster.Shrunk(a.H, side))
	columns := make([]uint16, 3*a.W)
	for y := range d.H {
		height := min(side, a.H-y*side)
		clear(columns)
		for r := range height {
			rows.AddDistances(columns, a.Row(y*side+r), b.Row(y*side+r))
		}
		for x := range d.W {
			cell, sum := columns[3*side*x:min(3*side*(x+1), len(columns))], 0
			for _, v := range cell {
				sum += int(v)
			}
			d.Pix[y*d.W+x] = float32(sum) / float32(height*len(cell))
		}
	}
	d.Blur()
	return d
}
