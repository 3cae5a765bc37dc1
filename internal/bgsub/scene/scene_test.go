package scene

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

// standing waits for two thirds of 36 frames, and then walks off.
func standing(i int) image.Rectangle { return walking(0, 12)(max(i-24, 0)) }

func shaking(i int) (x, y float64) { return 3 * math.Sin(float64(i)*2.1), 2 * math.Cos(float64(i)*1.3) }

func TestEachKindOfSceneGivesTheTrueMasks(t *testing.T) {
	walker := walking(12, 36)
	for name, p := range map[string]play{
		"plain":          {actor: walker},
		"grey":           {actor: walker, grey: true},
		"standing still": {actor: standing},
		"standing long":  {actor: func(i int) image.Rectangle { return walking(0, 3)(max(i-29, 0)) }},
		"shake":          {actor: walker, camera: shaking},
		"drift":          {actor: walker, camera: func(i int) (x, y float64) { return float64(i) / 4, float64(i) / 9 }},
		"exposure steps": {actor: walker, light: func(i int, _, _ float64) float64 { return [3]float64{1, 0.6, 1.25}[i/5%3] }},
		"a lamp": {actor: walker, light: func(i int, x, y float64) float64 {
			return 1 + float64(i/6%2)*0.4*math.Exp(-(x*x+y*y)/4000)
		}},
		"wind": {actor: walker, wind: func(i int, x, y float64) float64 {
			return 3 * math.Sin(float64(i)*(1+x/300)+y/7) / (1 + math.Exp((y-45)/3))
		}},
		"a soft shadow": {actor: walker, light: func(i int, x, y float64) float64 {
			if feet := walker(i).Max; feet.Y > 0 {
				u, v := (x-float64(feet.X))/16, (y-82)/9
				return 1 - 0.35*math.Exp(-u*u-v*v)
			}
			return 1
		}},
	} {
		t.Run(name, func(t *testing.T) {
			p.frames = 36
			m := p.fit(t, Options{})
			if fault := slices.Max(m.Faults); fault != "" {
				t.Errorf("a frame is said to be %s", fault)
			}
			got := make([]uint8, stageW*stageH)
			for i := range p.frames {
				m.Mask(i, got)
				_, _, want := p.draw(i)
				if wrong, area := compare(got, want); wrong > area/6 {
					t.Errorf("frame %d: %d pixels are wrong, for an object of %d", i, wrong, area)
				}
			}
		})
	}
}

func compare(got, want []uint8) (wrong, area int) {
	for p, v := range want {
		if area += int(v / 255); got[p] != v {
			wrong++
		}
	}
	return wrong, area
}

func TestLargeFramesGetMasksBoxesAndSharpBackgroundsAtTheirOwnSize(t *testing.T) {
	p := play{frames: 8, zoom: 4, actor: walking(0, 8), camera: shaking}
	m := p.fit(t, Options{})
	if m.analyzer.factor < 2 {
		t.Fatal("the frames were not shrunk")
	}
	_, background, mask := p.draw(4)
	got := make([]uint8, len(background))
	m.Mask(4, got[:len(mask)])
	if wrong, area := compare(got, mask); wrong > area/10 {
		t.Errorf("%d pixels are wrong, for an object of %d", wrong, area)
	}
	x, y := shaking(4)
	corner := p.actor(4).Min.Mul(4).Sub(image.Pt(int(4*x), int(4*y)))
	want := image.Rectangle{corner, corner.Add(p.actor(4).Size().Mul(4))}
	if boxes := m.Blobs(4); len(boxes) != 1 || !boxes[0].In(want.Inset(-4)) || !want.Inset(4).In(boxes[0].Rectangle) || boxes[0].Confidence < 0.9 {
		t.Errorf("boxes are %v, want one confident box near %v", boxes, want)
	}
	if worst := worstError(p.background(t, m, 4), background); worst > 12 {
		t.Errorf("the background is off by up to %v levels", worst)
	}
}

func TestThePlateKeepsDetailFinerThanTheWorkingSize(t *testing.T) {
	const w, h = 480, 320
	rng := rand.New(rand.NewPCG(1, 1))
	frame := make([]uint8, w*h)
	for p := range frame {
		frame[p] = uint8(80 + rng.IntN(90))
	}
	a, _ := New(w, h, 1, Options{})
	m, err := a.Fit(t.Context(), slices.Repeat([]*Frame{a.Reduce(frame)}, 3), nil)
	if err != nil {
		t.Fatal(err)
	}
	plate := make([]uint8, w*h)
	if err := m.NewBackground(0, 3, func(_ int, dst []uint8) error { copy(dst, frame); return nil }).Plate(plate); err != nil {
		t.Fatal(err)
	}
	if worst := worstError(plate, frame); worst > 1 {
		t.Errorf("the plate is off by up to %v levels", worst)
	}
}

func TestSomeoneWhoStoodStillLeavesNoGhostInTheBackground(t *testing.T) {
	p := play{frames: 36, actor: standing}
	_, want, _ := p.draw(0)
	if worst := worstError(p.background(t, p.fit(t, Options{}), 0), want); worst > 10 {
		t.Errorf("the background is off by up to %v levels", worst)
	}
}

func TestTheDeepPainterIsTheTwinOfTheBytePainter(t *testing.T) {
	p := play{frames: 8, zoom: 4, actor: walking(0, 8), camera: shaking, light: pulsing}
	m := p.fit(t, Options{})
	want := p.background(t, m, 3)
	levels, deep, got := raster.Levels{Black: 7000, Step: 3}, make([]uint16, len(want)), make([]uint8, len(want))
	b := m.NewDeepBackground(0, p.frames, func(i int, dst []uint16) error {
		frame, _, _ := p.draw(i)
		for s, v := range frame {
			dst[s] = raster.Word(levels.Restore(float32(v)))
		}
		return nil
	}, levels)
	if _, err := b.Prepare(3); err != nil {
		t.Fatal(err)
	}
	b.Render(3, deep)
	levels.Reduce(got, deep)
	// The bytes are rounded at four steps, and the weights to 64ths.
	if worst := worstError(got, want); worst > 3 {
		t.Errorf("they differ by up to %v levels", worst)
	}
}

func TestTheWorkingSizeKeepsTheSmallestObjects(t *testing.T) {
	const w, h = 3840, 2160
	ground := make([]uint8, w*h)
	for p := range ground {
		ground[p] = uint8(100 + p%w/64 + p/w/64)
	}
	for side, o := range map[int]Options{16: {}, 8: {MinArea: 30}} {
		a, _ := New(w, h, 1, o)
		animal := func(i int) image.Rectangle { return image.Rect(0, 0, side, side).Add(image.Pt(1001+45*i, 703)) }
		frames := make([]*Frame, 5)
		for i := range frames {
			frame, r := slices.Clone(ground), animal(i)
			for y := r.Min.Y; y < r.Max.Y; y++ {
				for x := r.Min.X; x < r.Max.X; x++ {
					frame[y*w+x] = 50
				}
			}
			frames[i] = a.Reduce(frame)
		}
		m, err := a.Fit(t.Context(), frames, nil)
		if err != nil {
			t.Fatal(err)
		}
		if boxes := m.Blobs(2); len(boxes) != 1 || !boxes[0].In(animal(2).Inset(-side/3)) {
			t.Errorf("%d pixels across: boxes %v, want %v", side, boxes, animal(2))
		}
	}
}

func TestRegionAndMinAreaLimitTheObjects(t *testing.T) {
	p := play{frames: 12, actor: walking(0, 12)}
	region := make([]bool, stageW*stageH)
	for at := range 60 * stageW {
		region[at] = true
	}
	// Rows 40 to 59 of the walker, 320 pixels, lie in the region.
	m := p.fit(t, Options{Region: region, MinArea: 280})
	mask := make([]uint8, len(region))
	m.Mask(5, mask)
	if boxes := m.Blobs(5); len(boxes) != 1 || boxes[0].Max.Y != 60 || slices.Max(mask[60*stageW:]) != 0 {
		t.Errorf("boxes are %v; they and the mask must end at row 60", boxes)
	}
	m = p.fit(t, Options{Region: region, MinArea: 360})
	if m.Mask(5, mask); len(m.Blobs(5)) != 0 || slices.Max(mask) != 0 {
		t.Errorf("an object below MinArea is kept: %v", m.Blobs(5))
	}
}

func TestMoreSensitivityMarksMorePixels(t *testing.T) {
	p := play{frames: 8, actor: walking(0, 8)}
	mask, last := make([]uint8, stageW*stageH), -1
	for _, sensitivity := range []float64{0.05, 1, 8} {
		p.fit(t, Options{Sensitivity: sensitivity}).Mask(4, mask)
		_, area := compare(mask, mask)
		if area <= last {
			t.Errorf("sensitivity %v marks %d pixels, and a lower one %d", sensitivity, area, last)
		}
		last = area
	}
}

func TestFitIsAPureFunctionOfTheFrames(t *testing.T) {
	p := play{frames: 12, actor: walking(0, 12), camera: shaking}
	a, frames := p.reduce(t, Options{})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, err := a.Fit(t.Context(), frames, nil)
	runtime.GOMAXPROCS(3)
	three, err3 := a.Fit(t.Context(), frames, nil)
	if err := errors.Join(err, err3); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(one, three) {
		t.Error("one thread and three give different models")
	}
	if _, fresh := p.reduce(t, Options{}); !reflect.DeepEqual(frames, fresh) {
		t.Error("the frames were modified")
	}
}

func TestFlatClipsOfAnySizeHaveNoObjectsAndKeepTheirLevel(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {1, 40}, {70, 1}, {2, 3}, {67, 33}} {
		for _, level := range []uint8{0, 1, 130, 255} {
			frame := slices.Repeat([]uint8{level}, 3*size.X*size.Y)
			a, _ := New(size.X, size.Y, 3, Options{})
			m, err := a.Fit(t.Context(), []*Frame{a.Reduce(frame), a.Reduce(frame)}, nil)
			if err != nil {
				t.Fatal(err)
			}
			got := make([]uint8, len(frame))
			err = m.NewBackground(0, 2, func(_ int, dst []uint8) error { copy(dst, frame); return nil }).Plate(got)
			if err != nil || len(m.Blobs(0)) > 0 || m.Faults[0] != Blank || !slices.Equal(got, frame) {
				t.Errorf("%v at level %d: boxes %v, fault %q, background %v, %v", size, level, m.Blobs(0), m.Faults[0], got[:3], err)
			}
		}
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for want, o := range map[string]Options{
		"sensitivity is NaN":  {Sensitivity: math.NaN()},
		"area is -1":          {MinArea: -1},
		"region has 3 pixels": {Region: make([]bool, 3)},
	} {
		if _, err := New(4, 4, 3, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	a, frames := play{frames: 2}.reduce(t, Options{})
	if _, err := a.Fit(t.Context(), frames[:1], nil); err == nil || !strings.Contains(err.Error(), "several frames") {
		t.Errorf("one frame gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := a.Fit(ctx, frames, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gives %v", err)
	}
}

func BenchmarkReduce1080p(b *testing.B) {
	a, _ := New(1920, 1080, 3, Options{})
	frame := make([]uint8, 3*1920*1080)
	b.SetBytes(int64(len(frame)))
	for b.Loop() {
		a.Reduce(frame)
	}
}

func BenchmarkFit(b *testing.B) {
	p := play{frames: 200, zoom: 3, actor: walking(0, 200), camera: shaking}
	a, frames := p.reduce(b, Options{})
	for b.Loop() {
		if _, err := a.Fit(b.Context(), frames, nil); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*p.frames), "ms/frame")
}
