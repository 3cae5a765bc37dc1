package scene

import (
	"slices"
	"sync"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	detailSamples = 16 // frames spread over the window, whose mean removes the noise
	maxDetail     = 48 // frames in all, with those that uncover a place the others hide
	detailMargin  = 4  // working pixels around an object that are not trusted

	noDetail = 128 // the value of the detail picture that changes nothing
)

// A Background draws a window's background at the input's size. The model
// gives each frame's light and position, and a few full-size frames give the
// detail that was lost in shrinking.
//
// Call [Background.Add] for the frames that it [Background.Wants], one at a
// time. After that, Render and Plate are safe for concurrent use.
type Background struct {
	model  *Model
	wanted []bool
	w, h   int     // of the canvas at the input's scale
	sums   []int16 // of frame less model
	counts []uint8
	detail func() raster.Image
}

// BackgroundBytes returns the memory that one [Background] takes, whatever the
// window's length.
func (a *Analyzer) BackgroundBytes() int64 {
	// Sums, counts and detail take 10 bytes on a canvas that drift may widen,
	// and a grey frame 3 more.
	const bytesPerPixel = 18
	return bytesPerPixel * int64(a.width) * int64(a.height)
}

// NewBackground returns a Background with no frames added.
func (m *Model) NewBackground() *Background {
	w, h := m.view.w*m.analyzer.factor, m.view.h*m.analyzer.factor
	b := &Background{model: m, wanted: m.revealing(), w: w, h: h, sums: make([]int16, 3*w*h), counts: make([]uint8, w*h)}
	b.detail = sync.OnceValue(b.average)
	return b
}

// revealing chooses frames that between them show every part of the background.
func (m *Model) revealing() []bool {
	n := len(m.objects)
	chosen, shown := make([]bool, n), make([]uint8, m.view.w*m.view.h)
	count := 0
	for k, i := range slices.Concat(spaced(0, n, detailSamples), spaced(0, n, 4*maxDetail)) {
		news := false
		for p, hidden := range m.view.cover(i, m.objects[i], detailMargin).Pix {
			if hidden == 0 && shown[p] == 0 {
				shown[p], news = 1, true
			}
		}
		if !chosen[i] && (news || k < detailSamples) {
			chosen[i] = true
			if count++; count == maxDetail {
				break
			}
		}
	}
	return chosen
}

// Wants reports whether [Background.Add] makes use of frame i.
func (b *Background) Wants(i int) bool { return b.wanted[i] }

// Add takes the detail from the full-size frame i, and keeps no reference to it.
func (b *Background) Add(i int, frame []uint8) {
	if !b.wanted[i] {
		return
	}
	m, a := b.model, b.model.analyzer
	full := raster.Image{W: a.width, H: a.height, Pix: frame}
	if a.channels == 1 {
		full = raster.Shrink(frame, a.width, a.height, 1, 1)
	}
	toCanvas := raster.Enlarge(1 / float64(a.factor))
	toInput := toCanvas.Then(m.toInput(i))
	smooth, hidden := m.picture(m.background.weightsOf(i)), m.view.cover(i, m.objects[i], detailMargin)
	rows := make([]uint8, 6*b.w*par.Workers())
	par.For(b.h, func(worker, y int) {
		seen, expected := rows[6*b.w*worker:][:3*b.w], rows[6*b.w*worker+3*b.w:][:3*b.w]
		raster.WarpRow(seen, y, full, toInput)
		raster.WarpRow(expected, y, smooth, toCanvas)
		sums, counts := b.sums[3*b.w*y:], b.counts[b.w*y:]
		for block, skip := range hidden.Row(y / a.factor) {
			for x := block * a.factor; skip == 0 && x < (block+1)*a.factor; x++ {
				counts[x]++
				for s := 3 * x; s < 3*x+3; s++ {
					sums[s] += int16(seen[s]) - int16(expected[s])
				}
			}
		}
	})
}

func (b *Background) average() raster.Image {
	detail := raster.NewImage(b.w, b.h)
	for s, sum := range b.sums {
		detail.Pix[s] = raster.Byte(noDetail + float32(sum)/float32(max(b.counts[s/3], 1)))
	}
	b.sums, b.counts = nil, nil
	return detail
}

// Render sets dst, laid out like the input, to the background of frame i.
func (b *Background) Render(i int, dst []uint8) {
	b.draw(dst, b.model.background.weightsOf(i), b.model.toInput(i))
}

// Plate sets dst, laid out like the input, to the empty scene in its mean
// light, as seen from the middle frame.
func (b *Background) Plate(dst []uint8) {
	b.draw(dst, b.model.background.meanWeights(), b.model.toInput(len(b.model.objects)/2))
}

func (b *Background) draw(dst []uint8, weights []float32, toInput raster.Affine) {
	m, a := b.model, b.model.analyzer
	smooth, detail := m.picture(weights), b.detail()
	toCanvas := toInput.Inverse()
	toDetail := toCanvas.Then(raster.Enlarge(float64(a.factor)))

	var scaled [256]int32 // detail fades with the light
	brightness := m.background.brightness(weights)
	for v := range scaled {
		scaled[v] = int32(raster.Byte(noDetail+float32(v-noDetail)*brightness)) - noDetail
	}
	rows := make([]uint8, 6*a.width*par.Workers())
	par.For(a.height, func(worker, y int) {
		base, extra := rows[6*a.width*worker:][:3*a.width], rows[6*a.width*worker+3*a.width:][:3*a.width]
		raster.WarpRow(base, y, smooth, toCanvas)
		raster.WarpRow(extra, y, detail, toDetail)
		out, step := dst[a.channels*a.width*y:][:a.channels*a.width], 3/a.channels
		for s := range out {
			out[s] = uint8(min(max(int32(base[s*step])+scaled[extra[s*step]], 0), 255))
		}
	})
}

// picture returns the model's background for the given weights, on the canvas.
func (m *Model) picture(weights []float32) raster.Image {
	samples, img := make([]float32, m.background.samples), raster.NewImage(m.view.w, m.view.h)
	m.background.mix(samples, weights, 0)
	for s, v := range samples {
		img.Pix[s] = raster.Byte(v)
	}
	return img
}
