package patch

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/pp"
)

// waves returns a problem on noisy stripes, in which a share of the pixels is
// missing and grey, and its true samples.
func waves(shape lanes.Shape, share, noise float64) (p Problem, truth []float64) {
	rng := rand.New(rand.NewPCG(7, uint64(shape.Width)))
	p.Image = lanes.NewImage(shape.Width, shape.Height, shape.Channels)
	missing := make([]bool, shape.Width*shape.Height)
	for i := range missing {
		x, y := i%shape.Width, i/shape.Width
		missing[i] = rng.Float64() < share
		for c := range shape.Channels {
			v := 0.5 + 0.4*math.Sin(0.9*float64(x)+0.4*float64(y)+float64(c))
			truth = append(truth, v)
			if p.Image.Pixel(x, y)[c] = float32(v + noise*rng.NormFloat64()); missing[i] {
				p.Image.Pixel(x, y)[c] = 0.5
			}
		}
	}
	p.Thickness = Thickness(missing, shape.Width)
	return p, truth
}

func TestTheFusedStepFollowsThePlainIteration(t *testing.T) {
	round := Round{Side: 4, Stride: 3, Members: 8, Radius: 4, Trust: 0.5, Penalty: 0.3, Steps: 5, Alpha: 0.03}
	for _, c := range []struct {
		shape lanes.Shape
		eps   float64
	}{
		{lanes.Shape{Width: 14, Height: 12, Channels: 1}, 0},
		{lanes.Shape{Width: 8, Height: 7, Channels: 3}, 0},
		{lanes.Shape{Width: 9, Height: 8, Channels: 1}, 0.2},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			p, _ := waves(c.shape, 0.3, 0.05)
			p.Eps = c.eps
			team := par.NewTeam(2)
			defer team.Close()
			fused := newStepper(p, Plan{round}, -1, team, &arena{})
			fused.beginRound()
			if set, ok := fused.set.(*exact); ok {
				set.tol = 1e-6
			}
			var members []image.Point
			for _, b := range fused.groups.batches {
				members = append(members, b.members...)
			}
			set := newPlainSet(p, fused.filter, fused.groups.size, members)
			z := make([]float64, set.Dim())
			set.cut(z, set.data)
			plain := pp.Problem{Function: plainFunction(z, round.Members, fused.groups.samples, fused.model), Set: set}

			for step := 1; step <= round.Steps; step++ {
				want, err := pp.Solve(t.Context(), plain, &pp.Settings{Plain: true, Start: z, Alpha: round.Alpha, Relaxation: relaxation, MaxIter: 1})
				if err != nil {
					t.Fatal(err)
				}
				z = want.Z
				if _, err := fused.Step(); err != nil {
					t.Fatal(err)
				}
				if d := floats.Distance(samplesOf(p.Image), set.image(z), math.Inf(1)); !(d < 1e-4) {
					t.Errorf("step %d: the images differ by %g", step, d)
				}
				if got := fused.Measure(); !(math.Abs(got.Objective/want.Objective-1) < 5e-3) || got.Violation > 1e-6 {
					t.Errorf("step %d: measured %+v, want the objective %g and no violation", step, got, want.Objective)
				}
			}
			if d := floats.Distance(samplesOf(p.Image), set.data, math.Inf(1)); d < 0.1 {
				t.Errorf("the image moved by only %g, which proves nothing", d)
			}
		})
	}
}

func TestStripesAreRecoveredAtEveryQuality(t *testing.T) {
	for _, quality := range []Quality{Fast, Default, Best} {
		p, truth := waves(lanes.Shape{Width: 32, Height: 28, Channels: 3}, 0.3, 0)
		before := samplesOf(p.Image)
		stats, err := new(Solver).Solve(t.Context(), p, quality.Plan(), pp.Settings{Tol: 1e-4})
		if err != nil || stats.Status != pp.Converged {
			t.Fatalf("%s: status %v, error %v", quality, stats.Status, err)
		}
		after := samplesOf(p.Image)
		if rms := floats.Distance(after, truth, 2) / math.Sqrt(float64(len(truth))); !(rms < 1.0/255) {
			t.Errorf("%s: the error is %g", quality, rms)
		}
		for i := range after {
			if p.Thickness[i/3] == 0 && after[i] != before[i] {
				t.Fatalf("%s: known sample %d changed", quality, i)
			}
		}
	}
}

func TestATighterToleranceRunsLongerAndIsMet(t *testing.T) {
	var last int
	for _, tol := range []float64{0.1, 1e-3, 1e-6} {
		p, _ := waves(lanes.Shape{Width: 24, Height: 24, Channels: 1}, 0.4, 0.05)
		stats, err := new(Solver).Solve(t.Context(), p, Default.Plan(), pp.Settings{Tol: tol})
		if err != nil || stats.Status != pp.Converged || stats.Residual > tol || stats.Iterations <= last {
			t.Errorf("tolerance %g: %+v, error %v, after %d iterations for the last", tol, stats, err, last)
		}
		last = stats.Iterations
	}
}

func TestAlphaScalesTheStepsOfTheRoundsThatRun(t *testing.T) {
	plan := Plan{{Scope: Holes, Alpha: 9}, {Alpha: 4}, {Alpha: 1}}
	got := plan.suit(Problem{Thickness: []uint8{0, 4}}, 2)
	if want := (Plan{{Alpha: 2}, {Alpha: 0.5}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAHoleIsEquallyThickAllOverButAScratchIntoItIsNot(t *testing.T) {
	const width = 40
	hole, scratch, mouth := image.Rect(5, 5, 21, 21), image.Rect(21, 10, 40, 13), image.Rect(20, 10, 23, 13)
	missing := make([]bool, width*30)
	for i := range missing {
		at := image.Pt(i%width, i/width)
		missing[i] = at.In(hole) || at.In(scratch)
	}
	for i, got := range Thickness(missing, width) {
		switch at := image.Pt(i%width, i/width); {
		case at.In(mouth):
		case at.In(hole) && got != 8, at.In(scratch) && got != 2, !missing[i] && got != 0:
			t.Errorf("the thickness at %v is %d", at, got)
		}
	}
}

func TestDepthIsTheChessboardDistance(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		width := 1 + rng.IntN(15)
		marked := make([]bool, width*(1+rng.IntN(15)))
		for i := range marked {
			marked[i] = rng.Float64() < 0.95
		}
		for i, got := range Depth(marked, width) {
			want := math.MaxUint8
			for j, m := range marked {
				if dx, dy := i%width-j%width, i/width-j/width; !m {
					want = min(want, max(dx, -dx, dy, -dy))
				}
			}
			if int(got) != want {
				t.Fatalf("width %d: the depth of pixel %d is %d, want %d", width, i, got, want)
			}
		}
	}
}

func BenchmarkHalfThePixelsMissing(b *testing.B) {
	for _, quality := range []Quality{Fast, Default, Best} {
		b.Run(string(quality), func(b *testing.B) {
			var solver Solver
			for b.Loop() {
				p, _ := waves(lanes.Shape{Width: 256, Height: 256, Channels: 3}, 0.5, 0.02)
				if _, err := solver.Solve(b.Context(), p, quality.Plan(), pp.Settings{Tol: 1e-3}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
