package scene

import (
	"cmp"
	"image"
	"math"
	"math/rand/v2"
	"testing"
)

const stageW, stageH = 128, 96

// A play is a synthetic video whose truth is known. Nil fields do nothing.
type play struct {
	frames int
	zoom   int                               // input pixels to one of the stage; 0 means 1
	grey   bool                              // one channel
	actor  func(i int) image.Rectangle       // where a striped figure is
	camera func(i int) (x, y float64)        // how far the view has moved
	light  func(i int, x, y float64) float64 // the factor on the scenery's brightness
	wind   func(i int, x, y float64) float64 // how far the scenery sways

	ground func(i int, x, y float64, channel int) float64         // in place of the scenery
	figure func(i int, x, y float64, channel int) (float64, bool) // any other object, and whether it is there
	sensor func(i int, v float64) float64                         // what becomes of every sample, before the noise
	noise  float64                                                // its deviation; 0 means 2
}

// walking crosses the stage from left to right in the given frames.
func walking(from, to int) func(int) image.Rectangle {
	return func(i int) image.Rectangle {
		if i < from || i >= to {
			return image.Rectangle{}
		}
		return image.Rect(0, 40, 16, 80).Add(image.Pt(10+(i-from)*90/(to-from), 0))
	}
}

// scenery is smooth, has slopes in all directions, and does not repeat.
func scenery(x, y float64, channel int) float64 {
	return 110 + 15*float64(channel) + 22*math.Sin(x/3.1+3*math.Sin(y/9+x/29)) + 18*math.Sin(y/2.7+x*x/1500+float64(channel)/3) + 15*math.Sin(x/11-y/13)
}

func (p play) size() (w, h, channels int) {
	if channels = 3; p.grey {
		channels = 1
	}
	return stageW * max(p.zoom, 1), stageH * max(p.zoom, 1), channels
}

// draw returns frame i, its background and its mask.
func (p play) draw(i int) (frame, background, mask []uint8) {
	w, h, channels := p.size()
	frame, background, mask = make([]uint8, w*h*channels), make([]uint8, w*h*channels), make([]uint8, w*h)
	rng := rand.New(rand.NewPCG(7, uint64(i)))
	var actor image.Rectangle
	var left, top float64
	if p.actor != nil {
		actor = p.actor(i)
	}
	if p.camera != nil {
		left, top = p.camera(i)
	}
	for at := range mask {
		x, y := left+(float64(at%w)+0.5)*stageW/float64(w), top+(float64(at/w)+0.5)*stageH/float64(h)
		light, sway := 1.0, 0.0
		if p.light != nil {
			light = p.light(i, x, y)
		}
		if p.wind != nil {
			sway = p.wind(i, x, y)
		}
		for c := range channels {
			v := light * scenery(x+sway, y, c)
			if p.ground != nil {
				v = light * p.ground(i, x+sway, y, c)
			}
			background[at*channels+c] = uint8(min(v+0.5, 255))
			if image.Pt(int(x), int(y)).In(actor) {
				v, mask[at] = [2][3]float64{{20, 30, 190}, {35, 20, 40}}[int(y)/6%2][c], 255
			} else if p.figure != nil {
				if own, there := p.figure(i, x, y, c); there {
					v, mask[at] = own, 255
				}
			}
			if p.sensor != nil {
				v = p.sensor(i, v)
			}
			frame[at*channels+c] = uint8(min(max(v+cmp.Or(p.noise, 2)*rng.NormFloat64()+0.5, 0), 255))
		}
	}
	return frame, background, mask
}

func (p play) reduce(t testing.TB, o Options) (*Analyzer, []*Frame) {
	t.Helper()
	w, h, channels := p.size()
	a, err := New(w, h, channels, o)
	if err != nil {
		t.Fatal(err)
	}
	frames := make([]*Frame, p.frames)
	for i := range frames {
		frame, _, _ := p.draw(i)
		frames[i] = a.Reduce(frame)
	}
	return a, frames
}

func (p play) clip(t *testing.T) clip {
	t.Helper()
	_, frames := p.reduce(t, Options{})
	c, _ := steady(footage(frames).images(spaced(0, p.frames, p.frames)), p.frames)
	return c
}

func (p play) fit(t *testing.T, o Options) *Model {
	t.Helper()
	a, frames := p.reduce(t, o)
	m, err := a.Fit(t.Context(), frames, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// read delivers the frames to a [Background].
func (p play) read(i int, dst []uint8) error {
	frame, _, _ := p.draw(i)
	copy(dst, frame)
	return nil
}

// background returns that of frame i, as the model of the play draws it.
func (p play) background(t *testing.T, m *Model, i int) []uint8 {
	t.Helper()
	w, h, channels := p.size()
	b, got := m.NewBackground(0, p.frames, p.read), make([]uint8, w*h*channels)
	if _, err := b.Prepare(i); err != nil {
		t.Fatal(err)
	}
	b.Render(i, got)
	return got
}

// score returns the F-measure of the model's masks over frames [from, to).
func (p play) score(m *Model, from, to int) float64 {
	w, h, _ := p.size()
	got, hits, misses := make([]uint8, w*h), 0, 0
	for i := from; i < to; i++ {
		m.Mask(i, got)
		_, _, want := p.draw(i)
		for at, v := range want {
			hits, misses = hits+int(v&got[at]&1), misses+int((v^got[at])&1)
		}
	}
	return float64(2*hits) / float64(2*hits+misses)
}

// worstError returns the largest difference of two pictures.
func worstError[A, B uint8 | float32](a []A, b []B) float64 {
	var worst float64
	for s := range a {
		worst = max(worst, math.Abs(float64(a[s])-float64(b[s])))
	}
	return worst
}
