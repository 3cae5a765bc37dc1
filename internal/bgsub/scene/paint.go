package scene

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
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
	rows := make([]uint8, 6*w*par.Workers())
	par.For(b.detail.H, func(worker, y int) {
		seen, expected := rows[6*w*worker:][:3*w], rows[6*w*worker+3*w:][:3*w]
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

	var scaled [256]int32 // detail fades with the light
	brightness := b.background.brightness(weights)
	for v := range scaled {
		scaled[v] = int32(raster.Byte(noDetail+float32(v-noDetail)*brightness)) - noDetail
	}
	w := b.width
	rows := make([]uint8, 6*w*par.Workers())
	par.For(b.height, func(worker, y int) {
		base, extra := rows[6*w*worker:][:3*w], rows[6*w*worker+3*w:][:3*w]
		raster.WarpRow(base, y, smooth, toCanvas)
		raster.WarpRow(extra, y, b.detail, toDetail)
		out, step := dst[b.channels*w*y:][:b.channels*w], 3/b.channels
		for s := range out {
			out[s] = uint8(min(max(int32(base[s*step])+scaled[extra[s*step]], 0), 255))
		}
	})
}
