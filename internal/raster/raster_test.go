package raster

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// trials runs a property on pictures of many small sizes.
func trials(property func(rng *rand.Rand, w, h int)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		property(rng, 1+rng.IntN(37), 1+rng.IntN(21))
	}
}

func noise(rng *rand.Rand, count, levels int) []uint8 {
	values := make([]uint8, count)
	for i := range values {
		values[i] = uint8(rng.IntN(levels))
	}
	return values
}

func nearIdentity(rng *rand.Rand) Affine {
	n := rng.NormFloat64
	if rng.IntN(4) == 0 {
		return Shift(math.Round(n()), math.Round(n()))
	}
	return Affine{1 + n()/10, n() / 10, 3 * n(), n() / 10, 1 + n()/10, 3 * n()}
}

func TestShrinkIsTheMeanOfEachBlock(t *testing.T) {
	trials(func(rng *rand.Rand, w, h int) {
		channels, factor := 1+2*rng.IntN(2), 1+rng.IntN(MaxFactor)
		pix := noise(rng, w*h*channels, 256)
		if rng.IntN(4) == 0 {
			pix = slices.Repeat([]uint8{255}, len(pix))
		}
		got := Shrink(pix, w, h, channels, factor)
		sums, counts := make([]float64, len(got.Pix)), make([]float64, len(got.Pix))
		for s := range 3 * w * h {
			at := 3*(s/3/w/factor*got.W+s/3%w/factor) + s%3
			sums[at] += float64(pix[s/3*channels+s%3%channels])
			counts[at]++
		}
		for s, v := range got.Pix {
			if want := math.Round(sums[s] / counts[s]); float64(v) != want {
				t.Fatalf("%dx%dx%d by %d: sample %d is %d, want %v", w, h, channels, factor, s, v, want)
			}
		}
	})
}

func TestWarpIsBilinearInterpolation(t *testing.T) {
	trials(func(rng *rand.Rand, w, h int) {
		src, dst, m := Image{w, h, noise(rng, 3*w*h, 256)}, NewImage(w, h), nearIdentity(rng)
		Warp(dst, src, m)
		for s, got := range dst.Pix {
			u, v := m.Apply(float64(s/3%w), float64(s/3/w))
			u, v = min(max(u, 0), float64(w-1)), min(max(v, 0), float64(h-1))
			var want float64
			for p := range w * h {
				want += max(0, 1-math.Abs(u-float64(p%w))) * max(0, 1-math.Abs(v-float64(p/w))) * float64(src.Pix[3*p+s%3])
			}
			// Positions are rounded to 1/64 pixel along both axes.
			if math.Abs(float64(got)-want) > 0.5+2*255.0/128 {
				t.Fatalf("%+v: sample %d is %d, want %v", m, s, got, want)
			}
		}
	})
}

func TestSpanHoldsThePixelsThatLandInThePicture(t *testing.T) {
	trials(func(rng *rand.Rand, w, h int) {
		m, y := nearIdentity(rng), rng.IntN(h)
		if off := m.Then(m.Inverse()).Reach(w, h); off > 1e-9 {
			t.Fatalf("%+v and its inverse move a pixel by %v", m, off)
		}
		x0, x1 := m.Span(y, 40, w, h)
		for x := range 40 {
			u, v := m.Apply(float64(x), float64(y))
			if inside := image.Pt(int(math.Round(u)), int(math.Round(v))).In(image.Rect(0, 0, w, h)); inside != (x >= x0 && x < x1) {
				t.Fatalf("%+v, row %d: the span is [%d, %d) and pixel %d lands at %v, %v", m, y, x0, x1, x, u, v)
			}
		}
	})
}

func TestBlurSpreadsAPointIntoTheBinomialKernel(t *testing.T) {
	p := NewPlane[float32](3, 3)
	p.Pix[4] = 16
	p.Blur()
	if want := []float32{1, 2, 1, 2, 4, 2, 1, 2, 1}; !slices.Equal(p.Pix, want) {
		t.Errorf("got %v, want %v", p.Pix, want)
	}
}

func sparse(rng *rand.Rand, w, h int) Mask {
	m := Mask{w, h, noise(rng, w*h, 2+rng.IntN(20))}
	for p, v := range m.Pix {
		m.Pix[p] = 1 - min(v, 1)
	}
	return m
}

func apart(p, q, w int) int { return max(p%w-q%w, q%w-p%w, p/w-q/w, q/w-p/w) }

func TestDilateAddsEveryPixelWithinTheRadius(t *testing.T) {
	trials(func(rng *rand.Rand, w, h int) {
		m, radius, want := sparse(rng, w, h), rng.IntN(3), make([]uint8, w*h)
		for p, v := range m.Pix {
			for q := 0; v == 1 && q < w*h; q++ {
				if apart(p, q, w) <= radius {
					want[q] = 1
				}
			}
		}
		if m.Dilate(radius); !slices.Equal(m.Pix, want) {
			t.Fatalf("%dx%d by %d: got %v, want %v", w, h, radius, m.Pix, want)
		}
	})
}

func TestBlobsAreWhatAFloodFillReaches(t *testing.T) {
	trials(func(rng *rand.Rand, w, h int) {
		m := sparse(rng, w, h)
		for _, b := range m.Blobs() {
			got := slices.Collect(b.Pixels(w))
			want := []int{got[0]}
			m.Pix[got[0]] = 0
			for next := 0; next < len(want); next++ {
				for q, v := range m.Pix {
					if v == 1 && apart(want[next], q, w) == 1 {
						want, m.Pix[q] = append(want, q), 0
					}
				}
			}
			if slices.Sort(want); !slices.Equal(got, want) || b.Area != len(want) {
				t.Fatalf("%dx%d: got %v of area %d, want %v", w, h, got, b.Area, want)
			}
		}
		if slices.Contains(m.Pix, 1) {
			t.Fatalf("%dx%d: some pixels are in no blob", w, h)
		}
	})
}

func drawn(rows ...string) Mask {
	m := NewMask(len(rows[0]), len(rows))
	for p := range m.Pix {
		if rows[p/m.W][p%m.W] == '#' {
			m.Pix[p] = 1
		}
	}
	return m
}

func TestOnlySmallEnclosedHolesAreFilled(t *testing.T) {
	m := drawn(
		"###.######.###",
		"#.#.#....#.#..",
		"###.######.###")
	want := drawn(
		"###.######.###",
		"###.#....#.#..",
		"###.######.###")
	if m.FillHoles(0.25); !slices.Equal(m.Pix, want.Pix) {
		t.Errorf("got %v, want %v", m.Pix, want.Pix)
	}
}

func TestTraceEnlargesABlobInPlace(t *testing.T) {
	b := drawn(".......", "..####.", "..####.", "..####.", "..####.").Blobs()[0]
	runs := b.Trace(Enlarge(4), image.Rect(0, 0, 100, 100))
	// The corners are rounded off.
	if want := image.Rect(8, 4, 24, 20); Bounds(runs) != want || Area(runs) < 230 || Area(runs) >= 256 {
		t.Errorf("got %d pixels in %v, want nearly all of %v", Area(runs), Bounds(runs), want)
	}
}

func TestTraceSkipsNoPixelThatItWouldHaveJudgedOtherwise(t *testing.T) {
	const w, h = 40, 30
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 40 {
		m := NewMask(w, h)
		for range 6 {
			m.Pix[(8+rng.IntN(h-16))*w+8+rng.IntN(w-16)] = 1
		}
		m.Dilate(1 + trial%4)
		blob, turn := m.Blobs()[0], float64(trial%5-2)*0.02
		to := Affine{1, turn, rng.Float64(), -turn, 1, rng.Float64()}.Then(Enlarge(float64(1 + trial%3)))
		if trial%7 == 0 {
			to = Shift(0, 0)
		}
		got := NewMask(3*w, 3*h)
		got.Paint(blob.Trace(to, image.Rect(0, 0, got.W, got.H)), 1)

		sharp := NewPlane[float64](w, h)
		for p := range blob.Pixels(w) {
			sharp.Pix[p] = 1
		}
		blurred := sharp.Clone()
		blurred.Blur()
		for p := range got.Pix {
			u, v := to.Inverse().Apply(float64(p%got.W), float64(p/got.W))
			if level := (3*blurred.Sample(u, v) + sharp.Sample(u, v)) / 4; math.Abs(level-0.5) > 1e-4 && level > 0.5 != (got.Pix[p] == 1) {
				t.Fatalf("trial %d: pixel %d is %d at a level of %v", trial, p, got.Pix[p], level)
			}
		}
	}
}

func TestSelectAgreesWithSorting(t *testing.T) {
	trials(func(rng *rand.Rand, count, levels int) {
		values, k := noise(rng, count, levels), rng.IntN(count)
		if want := slices.Sorted(slices.Values(values))[k]; Select(values, k) != want {
			t.Fatalf("value %d of %v is not %d", k, values, want)
		}
	})
}
