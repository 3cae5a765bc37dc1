package exemplar

import (
	"context"
	"image"

	"github.com/proxproj/proxproj/internal/machine/par"
)

const (
	// anchor ties the result to the average, over distances beyond about
	// 1/√anchor pixels. A step at a seam is spread over as many.
	anchor = 0.002

	// So many sweeps of over-relaxation reach about that far.
	sweeps, overRelaxation = 60, 1.7
)

// A cell is a pixel of the hole that has a source.
type cell struct {
	pixel, owner int32 // its number in the image, and that of the node with most say there

	// neighbours are numbers of cells. Its own stands for a pixel beyond the
	// border, and the number of cells for one that is not solved for.
	neighbours [len(steps)]int32
}

// Stitch replaces the average, which blurs wherever sources differ. Each pixel
// takes its differences from its neighbours from one source alone, and the colours
// that fit those best solve a screened Poisson equation. It returns how many
// pixels had a source, and tells progress how far it is. The field must not be the
// coarsest.
func (f *Field) Stitch(ctx context.Context, progress func(share float64)) (int, error) {
	const chunk = 1 << 14 // cells
	cells, colours := f.cells(), f.Colours
	values, pulls := make([]float32, (len(cells)+1)*colours), make([]float32, len(cells)*colours)
	par.For((len(cells)+chunk-1)/chunk, func(_, k int) {
		if ctx.Err() != nil {
			return
		}
		for i := k * chunk; i < min((k+1)*chunk, len(cells)); i++ {
			for c := range colours {
				values[i*colours+c], pulls[i*colours+c] = f.equation(cells, i, c)
			}
		}
	})
	for done := 0; done < sweeps && ctx.Err() == nil; done++ {
		sweep(cells, values, pulls, colours)
		progress(float64(done+1) / sweeps)
	}
	for i := range cells {
		at := f.place(cells[i])
		copy(f.Image.Pixel(at.X, at.Y), values[i*colours:][:colours])
	}
	return len(cells), ctx.Err()
}

// sweep takes the colours together, since each cell must wait for the one before.
func sweep(cells []cell, values, pulls []float32, colours int) {
	const gain = overRelaxation / (4 + anchor)
	for i := range cells {
		n := &cells[i].neighbours
		left, right, up, down := int(n[0])*colours, int(n[1])*colours, int(n[2])*colours, int(n[3])*colours
		own := values[i*colours:][:colours]
		for c, pull := range pulls[i*colours:][:colours] {
			own[c] = (1-overRelaxation)*own[c] + gain*(pull+values[right+c]+values[up+c]+values[down+c]) + gain*values[left+c]
		}
	}
}

func (f *Field) place(c cell) image.Point {
	return image.Pt(int(c.pixel)%f.Image.Width, int(c.pixel)/f.Image.Width)
}

func (f *Field) bounds() image.Rectangle { return image.Rect(0, 0, f.Image.Width, f.Image.Height) }

// cells lists the cells in reading order.
func (f *Field) cells() []cell {
	width := f.Image.Width
	numbers := make([]int32, len(f.Hole)) // from 1: first of each pixel's owner, then of its cell
	f.eachBand(func(r image.Rectangle, first, end int) {
		most := make([]float32, r.Dx()*r.Dy())
		f.ballots(r, first, end, func(i, y int, weight float32) {
			for dx, share := range bell {
				x := f.nodes[i].at.X + dx
				if best := &most[(y-r.Min.Y)*r.Dx()+x-r.Min.X]; weight*share > *best && f.Hole[y*width+x] {
					*best, numbers[y*width+x] = weight*share, int32(i+1)
				}
			}
		})
	})
	cells := make([]cell, 0, len(f.nodes)*f.stride*f.stride)
	for pixel, owner := range numbers {
		if owner > 0 {
			cells = append(cells, cell{pixel: int32(pixel), owner: owner - 1})
			numbers[pixel] = int32(len(cells))
		}
	}
	for i := range cells {
		for k, step := range steps {
			switch q := f.place(cells[i]).Add(step); {
			case !q.In(f.bounds()):
				cells[i].neighbours[k] = int32(i)
			case numbers[q.Y*width+q.X] == 0:
				cells[i].neighbours[k] = int32(len(cells))
			default:
				cells[i].neighbours[k] = numbers[q.Y*width+q.X] - 1
			}
		}
	}
	return cells
}

// equation returns the average at cell i in one channel, and the pull in
//
//	(4 + anchor) x = Σ neighbours + pull.
//
// Across a seam, the difference is the mean of what the two sources have there.
func (f *Field) equation(cells []cell, i, channel int) (average, pull float32) {
	m, p := f.Image, f.place(cells[i])
	value := func(at image.Point) float32 { return m.Pix[m.Offset(at.X, at.Y)+channel] }
	usable := func(at image.Point) bool { return at.In(f.bounds()) && !f.Hole[at.Y*m.Width+at.X] }
	for k, j := range cells[i].neighbours {
		if int(j) == i {
			continue
		}
		q, other := p.Add(steps[k]), cells[i].owner
		if int(j) < len(cells) {
			other = cells[j].owner
		} else {
			pull += value(q)
		}
		var difference slope
		for _, owner := range [...]int32{cells[i].owner, other} {
			if shift := f.nodes[owner].shift; usable(p.Add(shift)) && usable(q.Add(shift)) {
				difference = difference.plus(slope{value(p.Add(shift)) - value(q.Add(shift)), 1})
			}
		}
		if difference.count == 0 {
			difference = slope{value(p) - value(q), 1}
		}
		pull += difference.sum / difference.count
	}
	return value(p), pull + anchor*value(p)
}
