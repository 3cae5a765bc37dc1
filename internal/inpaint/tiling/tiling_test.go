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
	"github.com/proxproj/proxproj/pkg/pp"
)

// A scene is a grey picture with some pixels blacked out.
type scene struct {
	*lanes.Image

	truth   func(x, y int) float64
	missing []bool
}

func newScene(width, height int, truth func(x, y int) float64, gone func(at image.Point) bool) scene {
	s := scene{lanes.NewImage(width, height, 1), truth, make([]bool, width*height)}
	for i := range s.missing {
		x, y := i%width, i/width
		if s.missing[i] = gone(image.Pt(x, y)); !s.missing[i] {
			s.Pixel(x, y)[0] = float32(truth(x, y))
		}
	}
	return s
}

func stripes(x, y int) float64 { return 0.5 + 0.4*math.Sin(0.7*float64(x)+0.3*float64(y)) }
func ramp(x, y int) float64    { return 0.2 + float64(x+y)/1000 }

func inside(r image.Rectangle) func(image.Point) bool {
	return func(at image.Point) bool { return at.In(r) }
}

func scattered(share float64) func(image.Point) bool {
	rng := rand.New(rand.NewPCG(1, 2))
	return func(image.Point) bool { return rng.Float64() < share }
}

func options() Options { return Options{Plan: patch.Fast.Plan(), Settings: pp.Settings{Tol: 1e-3}} }

// fill completes the scene, and checks that the known pixels stand.
func (s scene) fill(t *testing.T, o Options) Result {
	t.Helper()
	result, err := Fill(t.Context(), s.Image, s.missing, o)
	if err != nil {
		t.Fatal(err)
	}
	for i, gone := range s.missing {
		if x, y := i%s.Width, i/s.Width; !gone && s.Pixel(x, y)[0] != float32(s.truth(x, y)) {
			t.Fatalf("known pixel %d, %d changed", x, y)
		}
	}
	return result
}

// rms returns the error of the missing pixels in r.
func (s scene) rms(r image.Rectangle) float64 {
	var sum, n float64
	for i, gone := range s.missing {
		if x, y := i%s.Width, i/s.Width; gone && image.Pt(x, y).In(r) {
			sum, n = sum+math.Pow(float64(s.Pixel(x, y)[0])-s.truth(x, y), 2), n+1
		}
	}
	return math.Sqrt(sum / n)
}

func (s scene) bounds() image.Rectangle { return image.Rect(0, 0, s.Width, s.Height) }

func TestStripesAreCarriedAcrossEveryKindOfDamage(t *testing.T) {
	// The stripes' own root mean square is 0.28, which is what a blur would score.
	for name, s := range map[string]scene{
		"rows and columns": newScene(64, 64, stripes, func(at image.Point) bool { return at.Y/3 == 9 || at.X/2 == 20 }),
		"border":           newScene(64, 64, stripes, func(at image.Point) bool { return at.Y < 2 || at.X > 61 }),
		"corner":           newScene(64, 64, stripes, inside(image.Rect(0, 0, 8, 8))),
		"16 px hole":       newScene(64, 64, stripes, inside(image.Rect(20, 20, 36, 36))),
		"64 px hole":       newScene(160, 160, stripes, inside(image.Rect(50, 50, 114, 114))),
		"64 px at an edge": newScene(160, 160, stripes, inside(image.Rect(50, 0, 114, 64))),
		"one row":          newScene(200, 1, stripes, scattered(0.2)),
		"one column":       newScene(1, 200, stripes, scattered(0.2)),
	} {
		if result := s.fill(t, options()); result.Status != pp.Converged || !(s.rms(s.bounds()) < 0.06) {
			t.Errorf("%s: %v with an error of %.3f", name, result.Status, s.rms(s.bounds()))
		}
	}
}

func TestAnyShapeAndDamageOfAConstantGivesTheConstant(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 9))
	for range 40 {
		side := func() int { return 1 + rng.IntN(1<<rng.IntN(8)) }
		width, height := 1+side(), side()
		hole, speck := image.Rect(0, 0, rng.IntN(width+1), height), scattered(rng.Float64()*rng.Float64())
		s := newScene(width, height, func(int, int) float64 { return 0.6 }, func(at image.Point) bool {
			return at != image.Pt(width-1, 0) && (at == image.Point{} || at.In(hole) || speck(at))
		})
		if s.fill(t, options()); !(s.rms(s.bounds()) < 1e-4) {
			t.Errorf("%v with %v missing: the error is %g", s.Shape, hole, s.rms(s.bounds()))
		}
	}
}

func TestTheErrorIsNoLargerWhereTilesMeet(t *testing.T) {
	grainy := func(x, y int) float64 {
		return stripes(x, y) + 0.02*rand.New(rand.NewPCG(uint64(x), uint64(y))).NormFloat64()
	}
	gone := func(at image.Point) bool { return rand.New(rand.NewPCG(uint64(at.Y), uint64(at.X+999))).IntN(2) == 0 }
	tiled, whole := newScene(tileSide+40, 64, grainy, gone), newScene(tileSide-80, 64, grainy, gone)
	tiled.fill(t, options())
	whole.fill(t, options())
	seam := image.Rect(tiled.Width/2-3, 0, tiled.Width/2+3, tiled.Height)
	if got, want := tiled.rms(seam), whole.rms(seam); !(got < 1.05*want) {
		t.Errorf("the error is %g at the seam, and %g there without tiles", got, want)
	}
}

func TestTheResultDoesNotDependOnTheThreadsOrTheHistory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first []float32
	for _, threads := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(threads)
		s, o := newScene(70, 50, stripes, scattered(0.5)), options()
		o.Settings.History = threads == 2
		if result := s.fill(t, o); o.Settings.History && len(result.History) != result.Iterations {
			t.Errorf("%d records of %d iterations", len(result.History), result.Iterations)
		}
		if first == nil {
			first = s.Pix
		} else if !slices.Equal(s.Pix, first) {
			t.Errorf("%d threads give another picture", threads)
		}
	}
}

func TestALimitStillFillsEveryTile(t *testing.T) {
	for want, settings := range map[pp.Status]pp.Settings{pp.TimeLimit: {Timeout: time.Nanosecond}, pp.IterationLimit: {MaxIter: 1}} {
		s, o := newScene(tileSide+40, 24, ramp, scattered(0.3)), options()
		o.Settings = settings
		if result := s.fill(t, o); result.Status != want || !(s.rms(s.bounds()) < 0.01) {
			t.Errorf("status %v and error %g, want %v", result.Status, s.rms(s.bounds()), want)
		}
	}
}

func TestCancellingReturnsTheContextsError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s, o := newScene(40, 40, stripes, scattered(0.3)), options()
	o.Progress = func(int, int) { cancel() }
	if _, err := Fill(ctx, s.Image, s.missing, o); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func BenchmarkThreeScratchesOnSixMegapixels(b *testing.B) {
	s := newScene(3000, 2000, stripes, func(at image.Point) bool {
		return at.Y/3 == 300 || at.X/3 == 500 || (at.X-at.Y)/4 == 100
	})
	for b.Loop() {
		if _, err := Fill(b.Context(), s.Image, s.missing, Options{Plan: patch.Default.Plan(), Settings: pp.Settings{Tol: 1e-3}}); err != nil {
			b.Fatal(err)
		}
	}
}
