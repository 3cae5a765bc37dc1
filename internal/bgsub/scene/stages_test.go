package scene

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

func pulsing(i int, _, _ float64) float64 { return 1 + 0.25*math.Sin(float64(i)) }

func nothingHidden(c clip) []raster.Mask { return c.covers(make([][]object, len(c.frames))) }

func rendered(l lowRank, frame int) []float32 {
	samples := make([]float32, l.samples)
	l.render(samples, frame, 0)
	return samples
}

func TestTheLitPlateFollowsExposureAndHasNoGhost(t *testing.T) {
	p := play{frames: 36, actor: standing, light: pulsing}
	plate := findPlate(p.clip(t)).lit
	for _, i := range []int{0, 5, 33} {
		_, want, _ := p.draw(i)
		if worst := worstError(rendered(plate, i), want); worst > 12 {
			t.Errorf("frame %d is off by up to %v levels", i, worst)
		}
	}
}

func TestExposureIsFoundBehindAnObjectThatFillsMostOfTheFrame(t *testing.T) {
	frame, _, _ := play{
		actor: func(int) image.Rectangle { return image.Rect(0, 0, stageW*8/10, stageH) },
		light: func(int, float64, float64) float64 { return 1.2 },
	}.draw(0)
	_, plate, _ := play{}.draw(0)
	c := clip{view: view{stageW, stageH, stageW, stageH, []raster.Affine{raster.Shift(0, 0)}}, frames: []raster.Image{{W: stageW, H: stageH, Pix: frame}}}
	if got := measureExposure(c, 0, raster.Image{W: stageW, H: stageH, Pix: plate}); worstError(got[:], []float32{1.2, 1.2, 1.2}) > 0.02 {
		t.Errorf("got %v, want 1.2 in each channel", got)
	}
}

func TestRemovingGhostsKeepsTheEmptySceneWhicheverPictureHasIt(t *testing.T) {
	occupied, empty, _ := play{actor: standing}.draw(0)
	for _, pair := range [][2][]uint8{{occupied, empty}, {empty, occupied}} {
		plate := raster.Image{W: stageW, H: stageH, Pix: slices.Clone(pair[0])}
		removeGhosts(plate, []raster.Image{{W: stageW, H: stageH, Pix: pair[1]}}, ghostContrast)
		if worst := worstError(plate.Pix, empty); worst > 12 {
			t.Errorf("the plate is off by up to %v levels", worst)
		}
	}
}

func TestSolveAndLiftRecoverALocalLightBehindAHiddenObject(t *testing.T) {
	p := play{frames: 36, actor: standing, light: func(i int, x, _ float64) float64 { return 1 + 0.3*math.Sin(float64(i))*x/stageW }}
	fine := p.clip(t)
	coarse, hidden := fine.shrunk(2), nothingHidden(fine.shrunk(2))
	for i, m := range hidden {
		r := standing(i)
		for y := r.Min.Y / 2; y <= r.Max.Y/2; y++ {
			m.Paint([]raster.Run{{Y: int32(y), X0: int32(r.Min.X / 2), X1: int32(r.Max.X/2 + 1)}}, 1)
		}
	}
	guess := findPlate(coarse).lit
	solved, err := solve(t.Context(), coarse, guess, hidden, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if solved.Violation > 0 || solved.Rank < 2 {
		t.Errorf("violation %v and rank %d, want 0 and at least 2", solved.Violation, solved.Rank)
	}
	_, want, _ := p.draw(8)
	if worst := worstError(rendered(lift(fine, solved.background, hidden, 2), 8), want); worst > 10 {
		t.Errorf("the background is off by up to %v levels", worst)
	}
}

func TestTheSpreadIsTheNoiseEvenWhereSomeoneLingers(t *testing.T) {
	c := play{frames: 48, actor: standing}.clip(t)
	_, empty, _ := play{}.draw(0)
	truth := lowRank{1, len(empty), slices.Repeat([]float32{1}, len(c.frames)), make([]float32, len(empty))}
	for s, v := range empty {
		truth.basis[s] = float32(v)
	}
	spreads := measureSpread(c, truth, nothingHidden(c), wary)
	for _, at := range []image.Point{{18, 60}, {100, 10}} {
		if v := spreads[at.Y*c.w+at.X].variance; v < 3 || v > 5 {
			t.Errorf("the variance at %v is %v, want about 4", at, v)
		}
	}
}

func TestNoiseLevelIsTheStandardDeviation(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, sigma := range []float64{1.5, 4, 12} {
		frames := make([][]uint8, 10)
		for i := range frames {
			for range 4000 {
				frames[i] = append(frames[i], uint8(128.5+sigma*rng.NormFloat64()))
			}
		}
		if got := noiseLevel(len(frames), func(i int) []uint8 { return frames[i] }); math.Abs(got/sigma-1) > 0.07 {
			t.Errorf("got %v, want %v", got, sigma)
		}
	}
}

func TestAFormTimesItsInverseIsTheIdentity(t *testing.T) {
	f := form{1, 1, 1}
	f.addOuter(2, colour{3, -1, 2})
	f.addOuter(1, colour{1, 5, 4})
	inverse, v := f.inverse(), colour{2, -3, 7}
	if got := inverse.times(f.times(v)); got.minus(v).size() > 1e-4 {
		t.Errorf("got %v, want %v", got, v)
	}
}

func TestEvidenceIsAgainstShadowsAndForObjectsAsFarOff(t *testing.T) {
	c := play{frames: 12}.clip(t)
	plate := findPlate(c).lit
	d := newDetector(c, measureSpread(c, plate, nothingHidden(c), trusting))
	plate.render(d.background, 0, 0)
	for name, test := range map[string]struct {
		factors [3]float32
		object  bool
	}{
		"shadow":       {[3]float32{0.7, 0.7, 0.7}, false},
		"lamp":         {[3]float32{1.2, 1.2, 1.2}, false},
		"other colour": {[3]float32{0.7, 1, 1.3}, true},
		"black":        {[3]float32{0.2, 0.2, 0.2}, true},
	} {
		d.frame = raster.NewImage(c.w, c.h)
		for s, v := range d.background {
			d.frame.Pix[s] = raster.Byte(v * test.factors[s%3])
		}
		d.scanPlainly(1)
		for x, e := range d.evidence[50*c.w:][:c.w] {
			if e > 0 != test.object {
				t.Fatalf("%s: the evidence at column %d is %d", name, x, e)
			}
		}
	}
}

func TestFaintObjectsAreKeptOnlyNearASalientOneOnTheirTrack(t *testing.T) {
	const salientFrame = 10
	objects := make([][]object, 20)
	for i := range objects {
		objects[i] = []object{
			{Blob: raster.Blob{Bounds: image.Rect(50, 50, 60, 60)}, evidence: 20},
			{Blob: raster.Blob{Bounds: image.Rect(3*i, 0, 3*i+5, 9)}, evidence: 20, salient: i == salientFrame},
		}
	}
	confirm(objects)
	for i, kept := range objects {
		near := i > salientFrame-moment/2 && i < salientFrame+moment/2
		if near && (len(kept) != 1 || kept[0].Bounds.Min.Y != 0) || !near && len(kept) != 0 {
			t.Errorf("frame %d keeps %v", i, kept)
		}
	}
}

func TestRecurringGlintsAreDroppedButNotObjectsAmongThemOrOnAQuietRoad(t *testing.T) {
	at := func(x, y int, evidence, variance float32) object {
		return object{Blob: raster.Blob{Bounds: image.Rect(x, y, x+6, y+6)}, evidence: evidence, variance: variance}
	}
	objects := make([][]object, 80)
	for i := range objects {
		jump := 8 * (i % 3)
		glint, boat, fastCar := at(jump, 0, 100, 90), at(10, 20, 900, 90), at(100+jump, 80, 100, 4)
		objects[i] = []object{glint, at(jump, 10, 80, 90), boat, fastCar}
	}
	dropClutter(clip{view: view{w: 2 * stageW, h: 2 * stageH}, step: 1}, objects)
	for i, kept := range objects {
		if len(kept) != 2 || kept[0].evidence != 900 || kept[1].variance != 4 {
			t.Fatalf("frame %d keeps %v, want the boat and the car", i, kept)
		}
	}
}

func TestOnlyWhereObjectsCrowdIsTheRestDoubted(t *testing.T) {
	c := play{frames: 8}.clip(t)
	p, found := plate{sample: spaced(0, 8, 8), hidden: nothingHidden(c)}, nothingHidden(c)
	const crowded, quiet, twig = 10*stageW + 10, 80*stageW + 10, 80*stageW + 100
	for i := range 6 {
		for at := range 40 * stageW {
			found[i].Pix[at] = 1
		}
		found[i].Pix[twig] = 1
	}
	p.hidden[7].Invert() // nothing in it is like the plate
	if got := p.doubt(found); got[7].Pix[crowded] != 1 || got[7].Pix[quiet] != 0 || got[7].Pix[twig] != 0 || got[6].Pix[crowded] != 0 {
		t.Errorf("frame 7 hides %d, %d and %d, want only the crowded place", got[7].Pix[crowded], got[7].Pix[quiet], got[7].Pix[twig])
	}
}

func TestTheTrailOfAFaintObjectStraysNoFartherThanItsSurroundings(t *testing.T) {
	c := play{frames: 32, ground: wall, figure: func(i int, x, y float64, c int) (float64, bool) {
		return wall(i, x, y, c) + 9, i%2 == 0 && math.Hypot(x-60, y-50) < 5
	}}.clip(t)
	spreads := measureSpread(c, findPlate(c).lit, nothingHidden(c), wary)
	if v := spreads[50*c.w+60].variance; v > 6 {
		t.Errorf("the variance is %v, where the noise's is 4", v)
	}
}

func TestTheCutJoinsPatchyEvidenceAndDropsSpecks(t *testing.T) {
	c := play{frames: 2, ground: wall}.clip(t)
	d := newDetector(c, make([]spread, c.w*c.h))
	d.frame = c.frames[0]
	d.scanPlainly(1)
	figure := image.Rect(40, 30, 80, 70)
	for p := range d.evidence {
		d.evidence[p] = -unit * maxCounterEvidence
		// Every third row of the figure is missed, and there are specks around it.
		if inside := image.Pt(p%c.w, p/c.w).In(figure); inside && p/c.w%3 != 1 || !inside && p%997 == 0 {
			d.evidence[p] = unit * maxEvidence
		}
	}
	if got := d.cut(); len(got) != 1 || got[0].Bounds != figure {
		t.Errorf("got %d objects, want one at %v", len(got), figure)
	}
}

func TestASampleOfThePixelsGivesAsGoodABackgroundAsAllDo(t *testing.T) {
	p := play{frames: 160, actor: walking(12, 36), light: func(i int, x, _ float64) float64 { return 1 + 0.3*math.Sin(float64(i))*x/stageW }}
	var frames []raster.Image
	for i := range p.frames {
		frame, _, _ := p.draw(i)
		frames = append(frames, raster.Image{W: stageW, H: stageH, Pix: frame})
	}
	c := anchor{canvas: image.Rect(0, 0, stageW, stageH)}.place(frames, slices.Repeat([]raster.Affine{raster.Shift(0, 0)}, p.frames), p.frames).shrunk(2)
	if stride := sampleStride(len(c.frames), 3*c.w*c.h); stride < 2 {
		t.Fatalf("the stride is %d", stride)
	}
	hidden, guess := nothingHidden(c), findPlate(c).lit
	for i, mask := range hidden {
		for box, y := p.actor(i), 0; y < c.h; y++ {
			if 2*y+1 >= box.Min.Y && 2*y < box.Max.Y {
				mask.Paint([]raster.Run{{Y: int32(y), X0: int32(min(max(box.Min.X/2, 0), c.w)), X1: int32(min(max(box.Max.X/2+1, 0), c.w))}}, 1)
			}
		}
	}
	sampled, err := solve(t.Context(), c, guess, hidden, Options{})
	if err != nil {
		t.Fatal(err)
	}
	whole, err := solve(t.Context(), c, guess, hidden, Options{Lambda: lambdaShare / math.Sqrt(float64(guess.samples))})
	if err != nil {
		t.Fatal(err)
	}
	if ratio := whole.Eps / sampled.Eps; math.Abs(ratio-math.Sqrt2) > 0.01 {
		t.Errorf("eps is %v times that of half of the pixels", ratio)
	}
	squaredError := func(s solution) (sum float32) {
		for _, i := range []int{0, 5, 80, 159} {
			_, empty, _ := p.draw(i)
			want := raster.Image{W: stageW, H: stageH, Pix: empty}.Half()
			for k, v := range rendered(s.background, i) {
				sum += square(v - float32(want.Pix[k]))
			}
		}
		return sum / float32(4*guess.samples)
	}
	if got, want := squaredError(sampled), squaredError(whole); got > 1.1*want {
		t.Errorf("the mean squared error is %v, and with all the pixels %v", got, want)
	}
}
