package scene

import (
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// noDetail is the value of the detail picture that changes nothing.
const noDetail = 128

// A bytePainter is the fast twin of [deepPainter] for 8-bit frames: it keeps the
// detail in bytes, and warps whole rows in integers.
type bytePainter struct {
	*Analyzer
	*shot

	detail raster.Image // on the canvas at the input's scale
	sums   []int16      // of frame less model
	counts []uint8
}

func newBytePainter(a *Analyzer, s *shot) *bytePainter {
	w, h := s.view.w*a.factor, s.view.h*a.factor
	return &bytePainter{a, s, raster.NewImage(w, h), make([]int16, 3*w*h), make([]uint8, w*h)}
}

func (b *bytePainter) add(at int, frame []uint8) {
	full := raster.Image{W: b.width, H: b.height, Pix: frame}
	if b.channels == 1 {
		full = raster.Shrink(frame, b.width, b.height, 1, 1)
	}
	w, toCanvas := b.detail.W, raster.Enlarge(1/float64(b.factor))
	toInput := toCanvas.Then(b.toInput(b.shot, at))
	smooth := b.background.image(b.background.weightsOf(at), b.view.w, b.view.h)
	hidden := b.view.cover(at, b.objects[at], 2*margin)
	lines := make([]uint8, 6*w*par.Workers())
	par.For(b.detail.H, func(worker, y int) {
		seen, expected := lines[6*w*worker:][:3*w], lines[6*w*worker+3*w:][:3*w]
		raster.WarpRow(seen, y, full, toInput)
		raster.WarpRow(expected, y, smooth, toCanvas)
		sums, counts := b.sums[3*w*y:], b.counts[w*y:]
		for block, skip := range hidden.Row(y / b.factor) {
			for x := block * b.factor; skip == 0 && x < (block+1)*b.factor; x++ {
				counts[x]++
				for s := 3 * x; s < 3*x+3; s++ {
					sums[s] += int16(seen[s]) - int16(expected[s])
				}
			}
		}
	})
}

func (b *bytePainter) finish() {
	for s, sum := range b.sums {
		b.detail.Pix[s] = raster.Byte(noDetail + float32(sum)/float32(max(b.counts[s/3], 1)))
	}
	b.sums, b.counts = nil, nil
}

func (b *bytePainter) draw(dst []uint8, weights []float32, at int) {
	smooth, toCanvas := b.background.image(weights, b.view.w, b.view.h), b.toInput(b.shot, at).Inverse()
	toDetail := toCanvas.Then(raster.Enlarge(float64(b.factor)))

	// Detail fades with the light.
	brightness, n := b.background.brightness(weights), 3*b.width
	terms := []float32{1, brightness, -noDetail * brightness}
	lines, tables := make([]uint8, n*par.Workers()), slices.Repeat([]float32{1}, 4*n*par.Workers())
	par.For(b.height, func(worker, y int) {
		// The table's rows are the sum, the model, the detail, and ones.
		line, table := lines[n*worker:][:n], tables[4*n*worker:]
		raster.WarpRow(line, y, smooth, toCanvas)
		rows.Widen(table[n:2*n], line)
		raster.WarpRow(line, y, b.detail, toDetail)
		rows.Widen(table[2*n:3*n], line)
		rows.Mix(table[:n], terms, table[n:], n)
		out := dst[b.channels*b.width*y:][:b.channels*b.width]
		if b.channels == 3 {
			rows.Narrow(out, table)
			return
		}
		for x := range out {
			out[x] = raster.Byte(table[3*x])
		}
	})
}
