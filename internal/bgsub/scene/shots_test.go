package scene

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFramesThatShowNothingAreLeftOut(t *testing.T) {
	for name, test := range map[string]struct {
		from, to int
		fault    Fault
		picture  func(i int, x, y float64, c int) float64
	}{
		"black at the start": {0, 3, Blank, func(int, float64, float64, int) float64 { return 0 }},
		"grey at the end":    {46, 48, Blank, func(int, float64, float64, int) float64 { return 128 }},
		"mostly dark":        {8, 38, Blank, func(_ int, x, y float64, c int) float64 { return 6 + scenery(x, y, c)/50 }},
		"coloured blocks":    {20, 24, Garbled, func(i int, x, y float64, c int) float64 { return 255 * hash(3*i+c, int(x)/8, int(y)/8) }},
		"half green": {20, 22, Garbled, func(_ int, x, y float64, c int) float64 {
			if y > 40 {
				return float64(c%2) * 135
			}
			return scenery(x, y, c)
		}},
	} {
		spoilt := func(i int) bool { return i >= test.from && i < test.to }
		p := play{frames: 48}
		p.ground = func(i int, x, y float64, c int) float64 {
			if spoilt(i) {
				return test.picture(i, x, y, c)
			}
			return scenery(x, y, c)
		}
		p.figure = func(i int, x, y float64, c int) (float64, bool) {
			v, there := disc(10, 1.7, func(_, _ float64, c int) float64 { return 20 + 100*float64(c) })(i, x, y, c)
			return v, there && !spoilt(i)
		}
		m := p.fit(t, Options{})
		for i, fault := range m.Faults {
			if spoilt(i) && (fault != test.fault || len(m.Blobs(i)) > 0) || !spoilt(i) && fault != "" {
				t.Errorf("%s: frame %d has the fault %q and the boxes %v", name, i, fault, m.Blobs(i))
			}
		}
		_, want, _ := play{}.draw(0)
		if f, worst := p.score(m, 0, p.frames), worstError(p.background(t, m, test.from), want); f < 0.9 || worst > 10 {
			t.Errorf("%s: the F-measure is %.3f, and the background is off by up to %v levels", name, f, worst)
		}
	}
}

func TestEachViewHasABackgroundOfItsOwn(t *testing.T) {
	infrared := func(x, y float64, _ int) float64 {
		return 1.4 * scenery(x, y, 1) * math.Exp(-((x-64)*(x-64)+(y-48)*(y-48))/5000)
	}
	elsewhere := func(x, y float64, c int) float64 { return scenery(y+300, x, 2-c) + 30*math.Sin(x/20) }
	lamp := func(x, y float64, c int) float64 { return scenery(x, y, c) * (1 + 0.6*math.Exp(-(x*x+y*y)/3000)) }
	late := func(i int) float64 { return float64(i / 50) }
	for name, test := range map[string]struct {
		other  func(x, y float64, c int) float64
		share  func(i int) float64
		solves int
	}{
		"infrared":   {infrared, late, 2},
		"a cut":      {elsewhere, late, 2},
		"blinking":   {lamp, func(i int) float64 { return float64(i / 8 % 2) }, 2},
		"a dissolve": {elsewhere, func(i int) float64 { return min(max(float64(i-24)/16, 0), 1) }, 3},
	} {
		p := play{frames: 64, ground: func(i int, x, y float64, c int) float64 {
			return scenery(x, y, c) + test.share(i)*(test.other(x, y, c)-scenery(x, y, c))
		}}
		p.figure = func(i int, x, y float64, c int) (float64, bool) {
			return disc(7, 4, func(_, _ float64, c int) float64 { return 20 + 100*float64(c) })(i%23, x, y, c)
		}
		m := p.fit(t, Options{})
		if first, last := p.score(m, 0, 24), p.score(m, 50, 64); first < 0.9 || last < 0.9 || len(m.Solves) != test.solves {
			t.Errorf("%s: F-measures of %.3f and %.3f from %d solves", name, first, last, len(m.Solves))
		}
		for _, i := range []int{2, 60} {
			if _, want, _ := p.draw(i); worstError(p.background(t, m, i), want) > 12 {
				t.Errorf("%s: frame %d has a wrong background", name, i)
			}
		}
	}
}

func TestEveryFrameOfAnyMixtureIsInOneShotOrHasAFault(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	var kinds [][]*Frame
	for _, ground := range []func(int, float64, float64, int) float64{
		nil, waves, wall,
		func(int, float64, float64, int) float64 { return 0 },
		func(i int, x, y float64, c int) float64 { return 255 * hash(3*i+c, int(x)/8, int(y)/8) },
	} {
		_, frames := play{frames: 8, ground: ground}.reduce(t, Options{})
		kinds = append(kinds, frames)
	}
	a, _ := New(stageW, stageH, 3, Options{})
	for range 40 {
		var frames footage
		for range 2 + rng.IntN(4) {
			frames = append(frames, kinds[rng.IntN(len(kinds))][:1+rng.IntN(8)]...)
		}
		own := max(len(frames)-rng.IntN(3), 2)
		shots, _, faults := frames[:own].findShots(false)
		for i, fault := range faults {
			if n := len(slices.DeleteFunc(slices.Concat(shots...), func(j int) bool { return j != i })); n != 1 && fault == "" || n != 0 && fault != "" {
				t.Fatalf("frame %d is in %d of the shots %v, with the fault %q", i, n, shots, fault)
			}
		}
		m, err := a.Fit(t.Context(), frames[:own], frames[own:])
		if err != nil {
			t.Fatal(err)
		}
		b, dst := m.NewBackground(0, own, func(i int, dst []uint8) error { copy(dst, frames[i].image.Pix); return nil }), make([]uint8, 3*stageW*stageH)
		for i := range own {
			if end, err := b.Prepare(i); err != nil || end <= i {
				t.Fatalf("frame %d cannot be rendered: %d, %v", i, end, err)
			}
			b.Render(i, dst)
		}
	}
}
