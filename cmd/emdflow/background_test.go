package main

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

// paint writes a grey picture of 96 by 96 pixels, with noise.
func paint(t *testing.T, name string, noise float64, grey func(x, y float64) float64) string {
	t.Helper()
	const side = 96
	random := rand.New(rand.NewPCG(uint64(name[0]), 1))
	img := media.NewImage(side, side, 1, 8)
	for at := range img.Pix {
		img.Pix[at] = uint8(math.Round(min(max(grey(float64(at%side), float64(at/side))+noise*random.NormFloat64(), 0), 255)))
	}
	if err := media.WriteImage(name, img); err != nil {
		t.Fatal(err)
	}
	return name
}

func disc(cx, cy, ink, ground, shading float64) func(x, y float64) float64 {
	return func(x, y float64) float64 {
		if math.Hypot(x-cx, y-cy) < 7 {
			return ink
		}
		return ground - shading*math.Hypot(x-40, y-40)/80
	}
}

func TestAPlainBackgroundOfAnyGreyIsNotMass(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ inkA, groundA, inkB, groundB, noise, shading float64 }{
		{30, 235, 30, 235, 3, 0},
		{0, 255, 0, 255, 5, 0}, // whose noise is clipped
		{20, 128, 60, 200, 0, 0},
		{220, 128, 220, 40, 10, 0},
		{0, 128, 255, 128, 2, 0},
		{180, 200, 180, 200, 0.4, 0},
		{40, 230, 40, 210, 2, 20},
	} {
		a, b := paint(t, "a.png", c.noise, disc(20, 30, c.inkA, c.groundA, c.shading)), paint(t, "b.png", c.noise, disc(60, 40, c.inkB, c.groundB, c.shading))
		r := succeed(t, a, b)
		if math.Abs(r.Distance-50) > 0.5 || r.BackgroundB == nil || math.Abs(255**r.BackgroundB-c.groundB) > 1+c.shading {
			t.Errorf("%+v: got %+v", c, r)
		}
	}
	if _, summary, _ := run(t, "a.png", "b.png", "--mass", "dark"); !strings.Contains(summary, "taken off b.png") {
		t.Errorf("the summary is\n%s", summary)
	}
	if r := succeed(t, "a.png", "b.png", "--background", "keep"); r.Distance > 10 || r.BackgroundA != nil {
		t.Errorf("with the background kept: %+v", r)
	}
}

func TestBackgroundsAreTakenOffBothImagesOrNeither(t *testing.T) {
	t.Chdir(t.TempDir())
	r := succeed(t, paint(t, "a.png", 2, disc(20, 30, 250, 100, 0)), paint(t, "b.png", 2, func(x, y float64) float64 { return x + y }))
	if r.BackgroundA != nil || !strings.Contains(strings.Join(r.Warnings, ""), "a.png has a plain background") {
		t.Errorf("got %+v", r)
	}
}

func TestPhotographsAndDensitiesKeepAllTheirMass(t *testing.T) {
	t.Chdir(t.TempDir())
	scene := func(x, y float64) float64 { return 128 + 50*math.Sin(x/9) + 50*math.Cos(y/7+x/20) }
	for name, picture := range map[string]func(x, y float64) float64{
		"a scene":      scene,
		"a dull scene": func(x, y float64) float64 { return 150 + scene(x, y)/8 },
		"a frame": func(x, y float64) float64 {
			if max(math.Abs(x-47.5), math.Abs(y-47.5)) > 45 {
				return 99
			}
			return scene(x, y)
		},
		"dark corners": func(x, y float64) float64 { return 3 + scene(x, y)*min(x, y, 95-x, 95-y)/50 },
		"a heavy tail": func(x, y float64) float64 { return 255 / (1 + ((x-40)*(x-40)+(y-50)*(y-50))/80) },
	} {
		a, b := paint(t, "a.png", 0, picture), paint(t, "b.png", 0, func(x, y float64) float64 { return picture(y, x) })
		if r, kept := succeed(t, a, b), succeed(t, a, b, "--background", "keep"); r.Distance != kept.Distance {
			t.Errorf("%s: the distance is %v, but %v with the background kept", name, r.Distance, kept.Distance)
		}
	}
}
