package scene

import (
	"image"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

// land is smooth noise, which looks alike however far the camera goes.
func land(_ int, x, y float64, channel int) float64 {
	v := 30 + 15*float64(channel)
	for _, size := range [2]float64{5, 17} {
		u, w := x/size+100, y/size+100
		at := func(right, down int) float64 { return 90 * hash(int(size), int(u)+right, int(w)+down) }
		fx, fy := u-math.Floor(u), w-math.Floor(w)
		v += (1-fy)*((1-fx)*at(0, 0)+fx*at(1, 0)) + fy*((1-fx)*at(0, 1)+fx*at(1, 1))
	}
	return v
}

// followed is a figure that a panning camera keeps in view.
func followed(frames int) play {
	return play{
		frames: frames, ground: land,
		camera: func(i int) (x, y float64) { return 3 * float64(i), 3 + 2*math.Sin(float64(i)/2) },
		actor:  func(i int) image.Rectangle { return image.Rect(50, 36, 68, 76).Add(image.Pt(3*i, 0)) },
	}
}

func meanError(a, b []uint8) (mean float64) {
	for s := range a {
		mean += math.Abs(float64(a[s])-float64(b[s])) / float64(len(a))
	}
	return mean
}

func TestATravellingCameraGetsMasksAndACleanBackground(t *testing.T) {
	grey, zoom, carried, clouds := followed(24), followed(24), followed(24), followed(24)
	grey.grey = true
	zoom.camera, zoom.actor = nil, walking(0, 24)
	zoom.ground = func(i int, x, y float64, c int) float64 {
		return land(i, (x-64)*(1-float64(i)/80), (y-48)*(1-float64(i)/80), c)
	}
	carried.ground = func(i int, x, y float64, c int) float64 { return land(i, x+float64(i)*max(y-60, 0)/40, y, c) }
	clouds.light = func(i int, x, _ float64) float64 { return 1 + 0.15*math.Sin(float64(i)/3)*math.Sin(x/40) }
	for name, p := range map[string]play{"pan": followed(24), "grey": grey, "zoom": zoom, "parallax": carried, "clouds": clouds} {
		m := p.fit(t, Options{})
		if f := p.score(m, 0, p.frames); f < 0.85 || slices.Max(m.Faults) != "" {
			t.Errorf("%s: the F-measure is %.3f, and the faults are %q", name, f, m.Faults)
		}
		_, want, mask := p.draw(12)
		got, channels := p.background(t, m, 12), len(want)/len(mask)
		var behind [2][]uint8
		for s := range want {
			if mask[s/channels] != 0 {
				behind[0], behind[1] = append(behind[0], got[s]), append(behind[1], want[s])
			}
		}
		// The mesh rounds the fold in that ground, and the light behind the figure is a guess.
		if e := meanError(behind[0], behind[1]); e > strongContrast/2 || e > 6 && name != "parallax" && name != "clouds" {
			t.Errorf("%s: the ground behind the figure is out by %.1f levels", name, e)
		}
	}
}

func TestALegFollowsALightThatChangesFromPlaceToPlace(t *testing.T) {
	p := followed(16)
	p.actor, p.light = nil, func(i int, x, _ float64) float64 { return 1 + 0.15*float64(i%2*2-1)*math.Sin(x/30) }
	m := p.fit(t, Options{})
	for i := range p.frames {
		if blobs := m.Blobs(i); len(blobs) > 0 {
			t.Errorf("frame %d has %d objects", i, len(blobs))
		}
	}
	if !slices.ContainsFunc(m.Solves, func(s Solve) bool { return s.Rank > 1 }) {
		t.Error("no leg has a term for the light")
	}
}

func TestFramesThatCannotBeRegisteredAreNamed(t *testing.T) {
	p := followed(30)
	p.ground = func(i int, x, y float64, c int) float64 {
		if i >= 14 && i < 17 { // the camera is knocked
			y += 300 * float64(i)
		}
		return land(i, x, y, c)
	}
	m := p.fit(t, Options{})
	for i, fault := range m.Faults {
		if (fault == Moving) != (i >= 14 && i < 17) {
			t.Errorf("frame %d has the fault %q", i, fault)
		}
	}
	if f := min(p.score(m, 0, 14), p.score(m, 17, 30)); f < 0.8 {
		t.Errorf("the F-measure of the others is %.3f", f)
	}
}

func TestGroundThatNoFrameShowsIsMadeUp(t *testing.T) {
	p := followed(12)
	p.camera = func(i int) (x, y float64) { return 2 * float64(i), 0 }
	p.actor = func(i int) image.Rectangle { return image.Rect(50, 30, 90, 70).Add(image.Pt(i, 0)) }
	m := p.fit(t, Options{})
	got := p.background(t, m, 6)
	for y := 40; y < 60; y++ {
		for x := 55; x < 70; x++ { // the land is 15 bluer than green, and the figure far more or far darker
			if c := got[3*(y*stageW+x):]; c[1] < 45 || math.Abs(float64(c[2])-float64(c[1])-15) > 15 {
				t.Fatalf("(%d, %d) is %v, which is no colour of the land", x, y, c[:3])
			}
		}
	}
}

func TestThePanoramaShowsAllTheLandAtAnyDepth(t *testing.T) {
	p := followed(24)
	p.camera = func(i int) (x, y float64) { return 3 * float64(i), 0 }
	m := p.fit(t, Options{})
	pix, w, h, err := m.NewBackground(0, p.frames, p.read).Panorama()
	if err != nil || math.Abs(float64(w-stageW-3*23)) > 12 || h < stageH || h > stageH+10 {
		t.Fatalf("the panorama is %dx%d, and the error %v", w, h, err)
	}
	least := math.Inf(1) // over the places that its corner may have
	for corner := range 20 * 10 {
		var got, want []uint8
		for y := 10; y < h-10; y += 3 {
			for x := 10; x < w-10; x += 3 {
				got, want = append(got, pix[3*(y*w+x)]), append(want, uint8(land(0, float64(x+corner%20-10)+0.5, float64(y-corner/20)+0.5, 0)))
			}
		}
		least = min(least, meanError(got, want))
	}
	if least > 5 {
		t.Errorf("the panorama is out by %.1f levels", least)
	}

	levels := raster.Levels{Black: 1000, Step: 10}
	deep, _, _, err := m.NewDeepBackground(0, p.frames, func(i int, dst []uint16) error {
		frame, _, _ := p.draw(i)
		for s, v := range frame {
			dst[s] = uint16(levels.Restore(float32(v)))
		}
		return nil
	}, levels).Panorama()
	reduced := make([]uint8, len(deep))
	if levels.Reduce(reduced, deep); err != nil || meanError(reduced, pix) > 0.5 {
		t.Errorf("at 16 bits it differs by %.2f levels, and the error is %v", meanError(reduced, pix), err)
	}
}

func TestAWidePanIsUnrolled(t *testing.T) {
	p := play{frames: 40, ground: func(i int, x, y float64, c int) float64 {
		const focal = 110 // the view is 60 degrees wide, and turns by 160
		return land(i, focal*(math.Atan((x-64)/focal)+0.07*float64(i)), focal*(y-48)/math.Hypot(focal, x-64), c)
	}}
	_, w, h, err := p.fit(t, Options{}).NewBackground(0, p.frames, p.read).Panorama()
	if want := stageW + 110*0.07*39; err != nil || math.Abs(float64(w)-want) > want/8 || h > stageH*5/4 {
		t.Errorf("the panorama is %dx%d, want about %.0fx%d; error %v", w, h, want, stageH, err)
	}
}

func TestATravellingCameraGivesTheSameOnAnyNumberOfCores(t *testing.T) {
	p := followed(16)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := p.fit(t, Options{})
	want := p.background(t, one, 7)
	runtime.GOMAXPROCS(3)
	three := p.fit(t, Options{})
	if !reflect.DeepEqual(one.places[0].objects, three.places[0].objects) || !slices.Equal(p.background(t, three, 7), want) {
		t.Error("the results differ")
	}
}
