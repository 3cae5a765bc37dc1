package scene

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// hash returns a fixed random number in [0, 1) for each triple.
func hash(i, j, k int) float64 {
	return float64(rand.NewPCG(uint64(i)<<20^uint64(j), uint64(k)).Uint64()>>11) / (1 << 53)
}

// waves never repeat, and move by about their own length in a few frames.
func waves(i int, x, y float64, channel int) float64 {
	t := float64(i)
	return 120 + 12*float64(channel) + 9*math.Sin(x/7+y/2.3-0.9*t+2*math.Sin(y/8+0.37*t)) + 7*math.Sin(x/4.1-y/3+1.3*t+math.Sin(x/13))
}

func wall(_ int, x, y float64, channel int) float64 { return 130 + 10*float64(channel) + x/5 - y/7 }

// crowd returns upright figures of many shades that walk both ways, and hide
// each place below the top of the picture for about the given share of the time.
func crowd(share float64) func(int, float64, float64, int) (float64, bool) {
	const width = 16
	count := int(math.Log(1-share)/math.Log(1-float64(width)/stageW) + 0.5)
	return func(i int, x, y float64, channel int) (float64, bool) {
		for k := 0; k < count && y > 12; k++ {
			if u := math.Mod(x+1000+stageW*hash(k, 0, 0)+float64(i*(k%2*2-1))*(1+2*hash(k, 1, 0)), stageW); u < width {
				return 20 + 210*hash(k, int(y)/28, channel+1) + 8*math.Sin(u+float64(i)), true
			}
		}
		return 0, false
	}
}

// disc returns a round figure that goes from left to right at a given speed.
func disc(radius, speed float64, colour func(u, v float64, channel int) float64) func(int, float64, float64, int) (float64, bool) {
	return func(i int, x, y float64, channel int) (float64, bool) {
		u, v := x-25-speed*float64(i), y-50
		return colour(u, v, channel), math.Hypot(u, v) < radius
	}
}

// Each play needs one stage or more, as its name says. The masks are known, and
// a score of 0.9 allows an error of about a pixel along their outlines.
func TestHardScenesGiveTheTrueMasks(t *testing.T) {
	walker := walking(0, 48)
	for name, p := range map[string]play{
		"a crowd hides the ground, for the recurrence": {frames: 64, figure: crowd(0.75)},
		"a crowd under changing exposure": {frames: 64, figure: crowd(0.6), sensor: func(i int, v float64) float64 {
			return v * (0.9 + 0.2*math.Sin(float64(i)*0.7))
		}},
		"haze, for the tone":     {actor: walker, noise: 0.7, sensor: func(_ int, v float64) float64 { return 170 + v/8 }},
		"darkness, for the tone": {actor: walker, noise: 0.5, sensor: func(_ int, v float64) float64 { return v / 14 }},
		"hard shake, for steady": {
			figure: disc(9, 1.6, func(_, _ float64, c int) float64 { return 125 - 15*float64(c) }),
			camera: func(i int) (x, y float64) { return 10*hash(i, 0, 0) - 5, 8*hash(i, 1, 0) - 4 },
		},
		"water, for the spread": {actor: walker, ground: waves},
		"standing before water": {actor: func(i int) image.Rectangle { return walking(0, 24)(min(i, 23)) }, ground: waves},
		"a slow grey float": {
			frames: 30, grey: true, ground: waves,
			figure: disc(9, 0.9, func(u, _ float64, _ int) float64 { return 165 + 12*math.Sin(u) }),
		},
		"a coat of the wall's colour, for filling holes": {ground: wall, figure: disc(16, 1.7, func(u, v float64, c int) float64 {
			if math.Hypot(u, v) < 7 {
				return wall(0, 60, 50, c)
			}
			return 30
		})},
		"a patch of sun, for the test of edges": {actor: walker, light: func(i int, x, y float64) float64 {
			if i%16 < 4 && x > 20 && x < 100 && y < 15 {
				return 1.5
			}
			return 1
		}},
		"two lamps and a passer-by, for the solve": {actor: walker, ground: wall, light: func(i int, x, y float64) float64 {
			return 1 + 0.45*math.Sin(float64(i)/3)*math.Exp(-(x*x+y*y)/3000) + 0.4*math.Cos(float64(i)/4)*math.Exp(-((x-128)*(x-128)+y*y)/3000)
		}},
		"glints, for the clutter": {frames: 64, actor: walking(0, 64), ground: func(i int, x, y float64, c int) float64 {
			if y < 36 && hash(i, int(x)/5, int(y)/4) < 0.05 {
				return 255
			}
			return waves(i, x, y, c)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if p.frames == 0 {
				p.frames = 48
			}
			m := p.fit(t, Options{})
			if f := p.score(m, 0, p.frames); f < 0.9 {
				t.Errorf("the F-measure is %.3f", f)
			}
			for i, fault := range m.Faults {
				if fault != "" {
					t.Fatalf("frame %d is said to be %s", i, fault)
				}
			}
		})
	}
}

func TestAnEmptySceneSeldomHasAnObject(t *testing.T) {
	for name, p := range map[string]play{
		"water":       {ground: waves},
		"a bare wall": {ground: wall, grey: true, noise: 1},
		"specks, for the test of tracks": {ground: func(i int, x, y float64, c int) float64 {
			if hash(i, int(x)/2, int(y)/2) < 0.001 && c == 2 {
				return scenery(x, y, c) + 22
			}
			return scenery(x, y, c)
		}},
	} {
		p.frames = 40
		m := p.fit(t, Options{})
		boxes := 0
		for i := range p.frames {
			boxes += len(m.Blobs(i))
		}
		if fault := slices.Max(m.Faults); boxes > p.frames/20 || fault != "" {
			t.Errorf("%s: %d boxes, and the fault %q", name, boxes, fault)
		}
	}
}

// Grey has a lower threshold, which the highest waves pass.
func TestEmptyGreyWaterIsNearlyAllBackground(t *testing.T) {
	sea := func(i int, x, y float64, _ int) float64 {
		v := 130.0
		for k := range 12 {
			v += 4 * math.Sin(x*(hash(k, 0, 0)-0.5)/2+y*hash(k, 1, 0)+float64(i)*2*hash(k, 2, 0)+float64(k))
		}
		return v
	}
	p, marked := play{frames: 40, ground: sea, grey: true}, 0
	m, mask := p.fit(t, Options{}), make([]uint8, stageW*stageH)
	for i := range p.frames {
		m.Mask(i, mask)
		_, area := compare(mask, mask)
		marked += area
	}
	if fault := slices.Max(m.Faults); marked > p.frames*len(mask)/100 || fault != "" {
		t.Errorf("%d pixels are marked, and the fault is %q", marked, fault)
	}
}

func TestTheSurroundingsShowTheGroundBehindSomeoneWhoNeverMoves(t *testing.T) {
	const own = 24
	p := play{frames: own + 2, actor: func(i int) image.Rectangle { return walking(0, 1)(max(i-own+1, 0)) }}
	a, frames := p.reduce(t, Options{})
	m, err := a.Fit(t.Context(), frames[:own], frames[own:])
	if err != nil {
		t.Fatal(err)
	}
	_, want, _ := p.draw(5)
	if f, worst := p.score(m, 0, own), worstError(p.background(t, m, 5), want); f < 0.9 || worst > 12 {
		t.Errorf("the F-measure is %.3f, and the background is off by up to %v levels", f, worst)
	}
}

func TestAFailedFitIsNamedAndFallsBack(t *testing.T) {
	for want, test := range map[Fault]struct {
		play
		least float64
	}{
		Restless: {play{frames: 48, figure: func(i int, x, y float64, _ int) (float64, bool) {
			// Heads, coats and gaps pass too quickly for the ground to recur.
			return 255 * hash(i, int(x)/4, int(y)/4), y > 30
		}}, 0.8},
	} {
		m := test.fit(t, Options{})
		if f := test.score(m, 0, test.frames); m.Faults[test.frames/2] != want || f < test.least {
			t.Errorf("the fault is %q and the F-measure %.3f, want %q and at least %v", m.Faults[test.frames/2], f, want, test.least)
		}
	}
}

func TestAFlowingRiverIsNoPan(t *testing.T) {
	p := play{frames: 40, actor: walking(0, 40), ground: func(i int, x, y float64, c int) float64 { return waves(i/4, x+2*float64(i), y, c) }}
	if m := p.fit(t, Options{}); m.Faults[20] != "" || p.score(m, 0, p.frames) < 0.9 {
		t.Errorf("the fault is %q and the F-measure %.3f", m.Faults[20], p.score(m, 0, p.frames))
	}
}
