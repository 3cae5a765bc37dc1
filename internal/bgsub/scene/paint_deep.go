package scene

import (
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// A deepPainter draws the model's background plus the mean, over the frames that
// show a place, of what they have and the model lacks there. That restores both
// the pixels and the bits that the model did not see.
type deepPainter struct {
	*Analyzer
	*shot

	levels raster.Levels
	detail []raster.Plane[float32] // of each channel, on the canvas at the input's scale
	counts []uint8
}

func newDeepPainter(a *Analyzer, s *shot, levels raster.Levels) *deepPainter {
	w, h := s.view.w*a.factor, s.view.h*a.factor
	d := &deepPainter{Analyzer: a, shot: s, levels: levels, counts: make([]uint8, w*h)}
	for range a.channels {
		d.detail = append(d.detail, raster.NewPlane[float32](w, h))
	}
	return d
}

// smooth returns the samples of the model's background, on the input's scale.
func (d *deepPainter) smooth(weights []float32) []float32 {
	values := make([]float32, d.background.samples)
	d.background.mix(values, weights, 0)
	for s, v := range values {
		values[s] = d.levels.Restore(v)
	}
	return values
}

func (d *deepPainter) add(at int, frame []uint16) {
	w, toCanvas := d.detail[0].W, raster.Enlarge(1/float64(d.factor))
	toInput := toCanvas.Then(d.toInput(d.shot, at))
	smooth, hidden := d.smooth(d.background.weightsOf(at)), d.view.cover(at, d.objects[at], 2*margin)
	par.For(d.detail[0].H, func(_, y int) {
		for x := range w {
			if hidden.Row(y / d.factor)[x/d.factor] != 0 {
				continue
			}
			d.counts[y*w+x]++
			seen, expected := toInput.Tap(x, y, d.width, d.height), toCanvas.Tap(x, y, d.view.w, d.view.h)
			for ch, detail := range d.detail {
				detail.Pix[y*w+x] += raster.Blend(seen, frame[ch:], d.channels) - raster.Blend(expected, smooth[ch:], 3)
			}
		}
	})
}

func (d *deepPainter) finish() {
	for _, detail := range d.detail {
		for p, count := range d.counts {
			detail.Pix[p] /= float32(max(count, 1))
		}
	}
	d.counts = nil
}

func (d *deepPainter) draw(dst []uint16, weights []float32, at int) {
	smooth, toCanvas := d.smooth(weights), d.toInput(d.shot, at).Inverse()
	toDetail, brightness := toCanvas.Then(raster.Enlarge(float64(d.factor))), d.background.brightness(weights)
	par.For(d.height, func(_, y int) {
		for x := range d.width {
			base, extra := toCanvas.Tap(x, y, d.view.w, d.view.h), toDetail.Tap(x, y, d.detail[0].W, d.detail[0].H)
			for ch, detail := range d.detail {
				v := raster.Blend(base, smooth[ch:], 3) + brightness*raster.Blend(extra, detail.Pix, 1)
				dst[(y*d.width+x)*d.channels+ch] = raster.Word(v)
			}
		}
	})
}
