package tiling

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// grain is white noise of deviation one.
func grain(x, y int) float64 { return rand.New(rand.NewPCG(uint64(x), uint64(y))).NormFloat64() }

func grainyRamp(x, y int) float64 { return 0.2 + float64(x+y)/500 + 0.01*grain(x, y) }

func inDisc(centre image.Point, radius int) func(image.Point) bool {
	return func(at image.Point) bool {
		d := at.Sub(centre)
		return d.X*d.X+d.Y*d.Y < radius*radius
	}
}

// slope returns the root mean square of the differences of f over a step, in r.
func slope(r image.Rectangle, step image.Point, f func(x, y int) float64) float64 {
	var sum float64
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			sum += math.Pow(f(x+step.X, y+step.Y)-f(x, y), 2)
		}
	}
	return math.Sqrt(sum / float64(r.Dx()*r.Dy()))
}

// within checks that a figure lies between two bounds.
func within(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if t.Logf("%s is %.4g", what, got); !(got >= low && got <= high) {
		t.Errorf("%s is not between %.4g and %.4g", what, low, high)
	}
}

// Halving makes the three textures the same grey, so only their roughness tells them apart.
func TestEachTextureContinuesIntoItsOwnPartOfAHole(t *testing.T) {
	layers := func(x, y int) float64 {
		switch {
		case y < 70:
			return 0.5 + 0.1*float64(x%2*2-1) + 0.01*grain(x, y)
		case y < 130:
			return 0.5 + 0.1*float64(y%2*2-1) + 0.01*grain(x, y)
		}
		return 0.5 + 0.01*grain(x, y)
	}
	s := newScene(240, 200, layers, inside(image.Rect(70, 20, 170, 180)))
	s.fill(t, options())
	for _, top := range []int{30, 85, 140} {
		for _, step := range []image.Point{{1, 0}, {0, 1}} {
			r := image.Rect(90, top, 150, top+30)
			within(t, "the slope over the truth's", slope(r, step, s.at)/slope(r, step, layers), 0.75, 1.25)
		}
	}
}

// No source has the brightness of the hole's middle, and averaging would lose the grain.
func TestAGrainyGradientCrossesAHoleWithNoSeam(t *testing.T) {
	light := func(x, _ int) float64 { return 0.3 + float64(x)/600 }
	sky := func(x, y int) float64 { return light(x, y) + 0.004*grain(x, y) }
	hole := image.Rect(70, 0, 130, 100)
	s := newScene(200, 100, sky, inside(hole))
	s.fill(t, options())
	within(t, "the error over the grain", s.rms(hole)/0.004, 0, 1.6) // other grain alone gives √2
	for x := hole.Min.X - 2; x < hole.Max.X; x += 10 {
		strip := image.Rect(x, 1, x+4, 99)
		within(t, "the roughness over the truth's", roughness(strip, s.at)/roughness(strip, sky), 0.8, 1.2)
	}
}

func TestAHorizonCrossesAHoleOfAnySize(t *testing.T) {
	for _, radius := range []int{16, 50, 140} {
		side := 3*radius + 40
		horizon := func(x int) int { return side/2 + (x-side/2)/5 }
		land := func(x, y int) float64 {
			if y < horizon(x) {
				return 0.8 + 0.004*grain(x, y)
			}
			return 0.3 + 0.05*grain(x, y)
		}
		s := newScene(side, side, land, inDisc(image.Pt(side/2, side/2), radius))
		result := s.fill(t, options())
		var astray float64
		for i := range s.missing {
			if x, y := i%side, i/side; (s.at(x, y) > 0.55) != (y < horizon(x)) {
				astray++
			}
		}
		within(t, "the horizon's mean error in pixels", astray/float64(2*radius), 0, 0.5)
		ground := image.Rect(-radius/2, radius/4, radius/2, 3*radius/4).Add(image.Pt(side/2, side/2))
		within(t, "the ground's roughness over the truth's", roughness(ground, s.at)/roughness(ground, land), 0.8, 1.2)
		if result.Status != pp.Converged || result.Iterations == 0 || result.Smoothed != 0 {
			t.Errorf("a radius of %d gives %+v", radius, result)
		}
	}
}

func TestAPostCrossesAHoleThatHidesMostOfIt(t *testing.T) {
	post := func(x, y int) float64 {
		if x >= 92 && x < 108 {
			return 0.3 + 0.004*grain(x, y)
		}
		return 0.7 + 0.004*grain(x, y)
	}
	hole := image.Rect(55, 35, 145, 125)
	s := newScene(200, 160, post, inside(hole))
	s.fill(t, options())
	within(t, "the error", s.rms(hole), 0, 0.02)
}

func TestAHoleInAWallOrAFenceIsNearerToTheTruthThanASmoothFill(t *testing.T) {
	var lead float64
	places := []image.Point{{100, 275}, {240, 275}, {380, 275}, {130, 245}, {180, 100}, {310, 200}}
	for _, at := range places {
		s := newScene(180, 100, cottageFrom(at.X-90, at.Y-55), inDisc(image.Pt(90, 55), 26))
		smooth := newScene(s.Width, s.Height, s.truth, inDisc(image.Pt(90, 55), 26))
		s.fill(t, options())
		fillSmoothly(smooth.Image, smooth.missing)
		lead += 20 * math.Log10(smooth.rms(s.bounds())/s.rms(s.bounds())) / float64(len(places))
	}
	within(t, "the mean lead in decibels", lead, 3, math.Inf(1))
}

func TestTheSliversOfARoundHoleAreWideAndAScratchIntoItIsNot(t *testing.T) {
	const side = 120
	disc := inDisc(image.Pt(40, 60), 25)
	s := newScene(side, side, ramp, func(at image.Point) bool { return disc(at) || at.Y == 60 && at.X > 40 })
	for i, thickness := range measure(s.missing, side) {
		if at := image.Pt(i%side, i/side); (thickness > 0) != s.missing[i] || disc(at) && thickness <= patch.Wide || at.X > 90 && thickness > 1 {
			t.Fatalf("the thickness at %v is %d", at, thickness)
		}
	}
}

func TestHalvingKeepsAHolesAreaAndThePixelsThatStandAloneInIt(t *testing.T) {
	alone, disc := image.Pt(81, 83), inDisc(image.Pt(80, 80), 60)
	s := newScene(160, 160, ramp, func(at image.Point) bool { return disc(at) && at != alone })
	l := loadLevel(s.Image, measure(s.missing, s.Width), s.bounds())
	l = halveLevel(halveLevel(halveLevel(l)))
	within(t, "the share of the area", 64*float64(raster.Count(l.Hole))/float64(raster.Count(s.missing)), 0.95, 1.15)
	if l.Hole[alone.Y/8*l.Image.Width+alone.X/8] {
		t.Error("the known pixel is lost")
	}
}

func TestAnyHolesInAnyChannelsAreFilledFromTheKnownPixelsAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for trial := range 12 {
		m := lanes.NewImage(24+rng.IntN(70), 1+rng.IntN(70), 1+trial%4)
		missing := make([]bool, m.Width*m.Height)
		var holes [2]image.Rectangle
		for i := range holes {
			holes[i] = image.Rect(0, 0, 22+rng.IntN(20), 22+rng.IntN(20)).Add(image.Pt(rng.IntN(m.Width)-15, rng.IntN(m.Height)-15))
		}
		for i := range missing {
			at := image.Pt(i%m.Width, i/m.Width)
			missing[i] = i > 0 && (at.In(holes[0]) || at.In(holes[1]))
			for c := range m.Channels {
				if m.Pixel(at.X, at.Y)[c] = float32(grainyRamp(at.X, at.Y)) / float32(1+c); missing[i] {
					m.Pixel(at.X, at.Y)[c] = 1000
				}
			}
		}
		if _, err := Fill(t.Context(), m, missing, options()); err != nil {
			t.Fatal(err)
		}
		for i := range missing {
			x, y := i%m.Width, i/m.Width
			for c, v := range m.Pixel(x, y) {
				want := float32(grainyRamp(x, y)) / float32(1+c)
				if !missing[i] && v != want || !(math.Abs(float64(v-want)) < 0.15/float64(1+c)) {
					t.Fatalf("%v with %v: channel %d of %d, %d is %g, want %g", m.Shape, holes, c, x, y, v, want)
				}
			}
		}
	}
}

func TestAHoleAmongScatteredDamageCopiesNoneOfIt(t *testing.T) {
	hole, speck := image.Rect(35, 20, 75, 60), scattered(0.5)
	s := newScene(110, 80, stripes, func(at image.Point) bool { return at.In(hole) || speck(at) })
	s.fill(t, options())
	within(t, "the roughness over the truth's", roughness(hole, s.at)/roughness(hole, stripes), 0.8, 1.2)
}

func TestWithNothingToCopyAHoleIsSmoothAndCounted(t *testing.T) {
	hole := image.Rect(3, 3, 67, 67)
	s := newScene(70, 70, ramp, inside(hole))
	if result := s.fill(t, options()); result.Smoothed != hole.Dx()*hole.Dy() || !(s.rms(hole) < 0.01) {
		t.Errorf("%d pixels were smoothed, and the error is %g", result.Smoothed, s.rms(hole))
	}
}

// twoSites has two wide holes too far apart to share a window, and a scratch.
func twoSites() scene {
	left, right := inDisc(image.Pt(50, 40), 30), inDisc(image.Pt(390, 40), 20)
	return newScene(440, 80, grainyRamp, func(at image.Point) bool { return left(at) || right(at) || at.X == 110 })
}

func TestHolesDoNotDependOnTheThreadsAndProgressRisesToItsTotal(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first []float32
	for _, threads := range []int{1, 5} {
		runtime.GOMAXPROCS(threads)
		s, o := twoSites(), options()
		var shares []float64
		o.Progress = func(done, total int) { shares = append(shares, float64(done)/float64(total)) }
		if s.fill(t, o); !slices.IsSorted(shares) || shares[0] > 0.1 || shares[len(shares)-1] < 0.99 {
			t.Errorf("the progress is %.2f", shares)
		}
		if first == nil {
			first = s.Pix
		} else if !slices.Equal(s.Pix, first) {
			t.Errorf("%d threads give another picture", threads)
		}
	}
}

func TestWithNoTimeHolesAreSmoothAndCounted(t *testing.T) {
	s, o := twoSites(), options()
	o.Settings.Timeout = time.Nanosecond
	if result := s.fill(t, o); result.Status != pp.TimeLimit || result.Smoothed != raster.Count(s.missing)-s.Height || !(s.rms(s.bounds()) < 0.03) {
		t.Errorf("%v with %d pixels smoothed, and an error of %g", result.Status, result.Smoothed, s.rms(s.bounds()))
	}
}

func TestCancellingOrLackOfMemoryEndsAHole(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, o, calls := newScene(80, 80, grainyRamp, inDisc(image.Pt(40, 40), 20)), options(), 0
	o.Progress = func(int, int) { calls++; cancel() }
	if _, err := Fill(ctx, s.Image, s.missing, o); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("the error is %v, after %d rounds", err, calls)
	}
	tooMuch := errors.New("too much")
	o.Afford = func(float64) error { return tooMuch }
	if _, err := Fill(t.Context(), s.Image, s.missing, o); !errors.Is(err, tooMuch) {
		t.Errorf("the error is %v", err)
	}
}

func TestDenoisingTakesAsMuchNoiseFromAFilledHoleAsFromAroundIt(t *testing.T) {
	const sigma = 0.03
	hole, around := image.Rect(20, 20, 70, 70), image.Rect(80, 10, 110, 80)
	s, o := newScene(120, 90, func(x, y int) float64 { return 0.5 + sigma*grain(x, y) }, inside(hole)), options()
	s.fill(t, o)
	noisy := &lanes.Image{Shape: s.Shape, Pix: slices.Clone(s.Pix)}
	o.Plan = patch.Fast.StablePlan(sigma / 2)
	if _, err := Denoise(t.Context(), s.Image, noisy, s.missing, sigma/2, o); err != nil {
		t.Fatal(err)
	}
	within(t, "the ratio of the noise left", roughness(hole, s.at)/roughness(around, s.at), 0.7, 1.3)
}

func BenchmarkAHoleOf600x1200InTwelveMegapixels(b *testing.B) {
	s := newScene(4000, 3000, func(x, y int) float64 { return stripes(x/4, y/4) + 0.02*grain(x, y) }, inside(image.Rect(1700, 900, 2300, 2100)))
	for b.Loop() {
		if _, err := Fill(b.Context(), s.Image, s.missing, defaults()); err != nil {
			b.Fatal(err)
		}
	}
}
