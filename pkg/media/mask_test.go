package media

import (
	"bytes"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const maskWidth, maskHeight = 96, 64

// depthInside returns how far a pixel lies inside a disc or a slanted stroke.
func depthInside(i int) float64 {
	x, y := float64(i%maskWidth), float64(i/maskWidth)
	return max(11.3-math.Hypot(x-25, y-30), 1.6-math.Abs(0.8*(x-70)-0.6*(y-30)))
}

// drawn paints the strokes on a ground, with hard or anti-aliased edges.
func drawn(ground, stroke []int, depth int, soft bool) *Image {
	m := NewImage(maskWidth, maskHeight, len(ground), depth)
	for i := range maskWidth * maskHeight {
		cover := min(max(depthInside(i)+0.5, 0), 1)
		if !soft {
			cover = math.Round(cover)
		}
		for k := range ground {
			v := math.Round(cover*float64(stroke[k]) + (1-cover)*float64(ground[k]))
			if depth == 8 {
				v *= 257
			}
			m.buffer().Set(i*m.Channels+k, uint16(v))
		}
	}
	return m
}

// wrongPixels leaves out those that an edge cuts nearly in half.
func wrongPixels(mask *Mask) (n int) {
	for i, marked := range mask.Marked {
		if d := depthInside(i); math.Abs(d) > 0.01 && marked != (d > 0) {
			n++
		}
	}
	return n
}

func TestMasksAreReadAsTheirAuthorsMeantThem(t *testing.T) {
	margin := drawn([]int{0, 255}, []int{255, 255}, 8, false)
	copy(margin.Pix, slices.Repeat([]uint8{255, 0}, 5))
	labels := drawn([]int{0}, []int{1}, 8, false)
	labels.Pix[30*maskWidth+25] = 5
	for name, m := range map[string]*Image{
		"white on black":                   drawn([]int{0}, []int{255}, 8, false),
		"0 and 1":                          drawn([]int{0}, []int{1}, 8, false),
		"0 and 1 in 16 bits":               drawn([]int{0}, []int{1}, 16, false),
		"0 and 255 in 16 bits":             drawn([]int{0}, []int{255}, 16, true),
		"0 and 1 in opaque RGBA":           drawn([]int{0, 0, 0, 255}, []int{1, 1, 1, 255}, 8, false),
		"class numbers":                    labels,
		"anti-aliased":                     drawn([]int{0}, []int{255}, 8, true),
		"video levels":                     drawn([]int{16}, []int{235}, 8, true),
		"red on black":                     drawn([]int{0, 0, 0}, []int{255, 0, 0}, 8, true),
		"navy on black":                    drawn([]int{0, 0, 0}, []int{0, 0, 128}, 8, false),
		"black on a transparent layer":     drawn([]int{0, 0, 0, 0}, []int{0, 0, 0, 255}, 8, true),
		"white on transparent white":       drawn([]int{255, 0}, []int{255, 255}, 8, true),
		"faint red on a transparent layer": drawn([]int{255, 255, 255, 0}, []int{255, 0, 0, 100}, 8, true),
		"opaque with a transparent margin": margin,
	} {
		mask := must(ReadMask(saved(t, "mask.png", m), Limits{}))
		if n := wrongPixels(mask); n > 0 || mask.Warning != "" || mask.LooksInverted() {
			t.Errorf("%s: %d wrong pixels, warning %q", name, n, mask.Warning)
		}
	}
}

func TestJPEGArtefactsAreNotMarks(t *testing.T) {
	for _, c := range []struct {
		stroke  []int
		allowed int // colour is stored at half the resolution, which blurs edges
	}{{[]int{255, 255, 255}, 0}, {[]int{255, 0, 0}, 15}, {[]int{0, 255, 0}, 5}} {
		var file bytes.Buffer
		check(t, jpeg.Encode(&file, drawn([]int{0, 0, 0}, c.stroke, 8, false), &jpeg.Options{Quality: 60}))
		mask := must(ReadMask(tempFile(t, "mask.jpg", file.Bytes()), Limits{}))
		if n := wrongPixels(mask); n > c.allowed || mask.Warning != "" {
			t.Errorf("%v: %d wrong pixels among %d, warning %q", c.stroke, n, mask.Count(), mask.Warning)
		}
	}
}

func TestMasksOfOneToneMarkAllOrNothing(t *testing.T) {
	for _, c := range []struct {
		name string
		tone []int
		all  bool
	}{
		{"m.png", []int{0}, false}, {"m.jpg", []int{0}, false}, {"m.png", []int{255, 0}, false},
		{"m.png", []int{255}, true}, {"m.jpg", []int{255}, true}, {"m.png", []int{1}, true}, {"m.png", []int{255, 0, 0}, true},
	} {
		mask := must(ReadMask(saved(t, c.name, drawn(c.tone, c.tone, 8, false)), Limits{}))
		if slices.Contains(mask.Marked, !c.all) {
			t.Errorf("%s of %v: %d pixels are marked", c.name, c.tone, mask.Count())
		}
	}
}

func TestAmbiguousGreysGetAWarning(t *testing.T) {
	twoLevels := drawn([]int{0}, []int{80}, 8, false)
	twoLevels.Pix[0] = 255
	for name, m := range map[string]*Image{"two levels": twoLevels, "a photograph": ramp(64, 64, 3, 8)} {
		if mask := must(ReadMask(saved(t, "m.png", m), Limits{})); !strings.Contains(mask.Warning, "m.png has greys") {
			t.Errorf("%s: the warning is %q", name, mask.Warning)
		}
	}
}

func TestStrokesOnWhiteLookInvertedButScatteredPixelsDoNot(t *testing.T) {
	for _, stroke := range [][]int{{0, 0, 0}, {255, 0, 0}} {
		mask := must(ReadMask(saved(t, "m.png", drawn([]int{255, 255, 255}, stroke, 8, false)), Limits{}))
		if !mask.LooksInverted() {
			t.Errorf("%v on white does not look inverted", stroke)
		}
		if mask.Invert(); wrongPixels(mask) > 0 {
			t.Errorf("%v on white is not the strokes when inverted", stroke)
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	scattered := &Mask{Width: 100, Height: 100, Marked: make([]bool, 100*100)}
	for i := range scattered.Marked {
		scattered.Marked[i] = rng.Float64() < 0.95
	}
	if scattered.LooksInverted() {
		t.Error("95% of the pixels, at random, look inverted")
	}
}

func TestAMaskOfAnotherSizeGivesBothSizes(t *testing.T) {
	mask := &Mask{Width: 640, Height: 480}
	check(t, mask.CheckSize("photo.jpg", 640, 480))
	wantError(t, mask.CheckSize("photo.jpg", 4032, 3024), "640x480", "photo.jpg is 4032x3024")
	wantError(t, mask.CheckSize("photo.jpg", 480, 640), "upright")
}
