package main

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestEveryLayoutIsKeptAndKnownPixelsAreUnchanged(t *testing.T) {
	setUp(t)
	for _, method := range []string{"patch", "global"} {
		for _, depth := range []int{8, 16} {
			for channels := 1; channels <= 4; channels++ {
				in, truth := paint(channels, depth, damaged(0)), paint(channels, depth, stripes)
				save(t, "in.png", in)
				report := succeed(t, "in.png --mask mask.png -o out.png --method "+method)
				out := load(t, "out.png")
				if out.Depth() != depth || out.HasAlpha() != in.HasAlpha() {
					t.Fatalf("%s: %d channels of %d bits became %d of %d", method, channels, depth, out.Channels, out.Depth())
				}
				out = out.Convert(channels, depth)
				left := distance(out, truth, inHole) / distance(in, truth, inHole)
				if distance(out, in, known) != 0 || left > 0.02 || report.Status != "converged" || len(report.Warnings) > 0 {
					t.Errorf("%s, %d channels of %d bits: known pixels moved by %g, and %.3f of the damage is left; %+v",
						method, channels, depth, distance(out, in, known), left, report)
				}
			}
		}
	}
}

func TestEveryWayOfSayingWhatIsMissingGivesTheSamePicture(t *testing.T) {
	setUp(t)
	succeed(t, "in.png --mask mask.png -o want.png")
	save(t, "inverse.png", maskOf(known))
	save(t, "core.png", maskOf(func(at image.Point) bool { return at.In(hole.Inset(2)) }))
	save(t, "painted.png", paint(3, 8, damaged(0.97, 0.02, 1)))
	save(t, "erased.png", paint(4, 8, func(at image.Point, c int) float64 {
		switch {
		case c < 3:
			return stripes(at, c)
		case at.In(hole.Inset(1)):
			return 0
		case at.In(hole):
			return 0.5 // the eraser's soft edge
		}
		return 1
	}))
	for _, line := range []string{
		"in.png --mask inverse.png --invert-mask", "in.png --mask core.png --grow 2", "in.png --key black --key-tolerance 0",
		"painted.png --key magenta", "painted.png --key #F0F", "painted.png --key 255,0,255", "painted.png --key ff00ff", "erased.png",
	} {
		succeed(t, line+" -o out.png")
		if out := load(t, "out.png"); !out.Opaque() || !slices.Equal(out.Convert(3, 8).Pix, load(t, "want.png").Pix) {
			t.Errorf("inpaint %s gives another picture", line)
		}
	}
}

func TestColoursHiddenUnderTransparentPixelsDoNotSpread(t *testing.T) {
	setUp(t)
	var outputs [2][]uint8
	for hidden := range outputs {
		save(t, "in.png", paint(4, 8, func(at image.Point, c int) float64 {
			switch {
			case at.X >= hole.Max.X && c < 3:
				return float64(hidden)
			case at.X >= hole.Max.X:
				return 0
			}
			return stripes(at, c)
		}))
		succeed(t, "in.png --mask mask.png -o out.png")
		outputs[hidden] = load(t, "out.png").Pix[4*(hole.Min.Y*width+hole.Min.X):][:4*hole.Dx()]
	}
	if !slices.Equal(outputs[0], outputs[1]) {
		t.Errorf("the hole is %v beside hidden black, and %v beside hidden white", outputs[0], outputs[1])
	}
}

func TestTheStableFormDenoisesWithinItsBound(t *testing.T) {
	setUp(t)
	rng := rand.New(rand.NewPCG(1, 2))
	in := paint(3, 8, func(at image.Point, c int) float64 { return min(stripes(at, c)+8*rng.NormFloat64()/255, 1) })
	save(t, "in.png", in)
	truth, eps := load(t, "truth.png"), 8*math.Sqrt(float64(3*(width*height-hole.Dx()*hole.Dy())))
	for _, c := range []struct {
		flags     string
		eps, left float64 // left is the most of the noise that may remain
	}{
		{"--noise 8", eps, 0.4}, {"--noise 8 --method global", eps, 0.8}, {"--eps 40", 40, 1}, {"--eps 40 --method global", 40, 1},
	} {
		report := succeed(t, "in.png --mask mask.png -o out.png "+c.flags)
		out := load(t, "out.png")
		moved, left := distance(out, in, known), distance(out, truth, known)/distance(in, truth, known)
		if moved > c.eps || left >= c.left || math.Abs(report.Eps-c.eps) > 1e-9 || report.Violation != 0 || report.Status != "converged" {
			t.Errorf("%s: known pixels moved by %g, and %.2f of the noise is left; %+v", c.flags, moved, left, report.Report)
		}
	}
}

func TestTheGlobalMethodInterpolatesAMissingRowAndSaysSo(t *testing.T) {
	setUp(t)
	ramp := paint(3, 8, func(at image.Point, c int) float64 { return float64(4*at.Y+2*at.X+20*c) / 255 })
	save(t, "in.png", ramp)
	save(t, "lines.png", maskOf(func(at image.Point) bool { return at.Y/2 == 5 || at.X == 7 }))
	report := succeed(t, "in.png --mask lines.png -o out.png --method global")
	if !slices.Equal(load(t, "out.png").Pix, ramp.Pix) || !strings.Contains(strings.Join(report.Warnings, ""), "rows: 2, columns: 1") {
		t.Errorf("the ramp was not restored, or the warnings %q are wrong", report.Warnings)
	}
}

func TestNothingMissingGivesACopyAndAWarning(t *testing.T) {
	setUp(t)
	save(t, "in.jpg", load(t, "truth.png"))
	save(t, "empty.png", maskOf(func(image.Point) bool { return false }))
	report := succeed(t, "in.jpg --mask empty.png -o out.jpg")
	if contents(t, "out.jpg") != contents(t, "in.jpg") || len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "copy") {
		t.Errorf("not a copy, or the warnings %q are wrong", report.Warnings)
	}
}

func TestWarningsNameTheWayOut(t *testing.T) {
	setUp(t)
	save(t, "inverse.png", maskOf(func(at image.Point) bool { return at.X > 4 }))
	for line, want := range map[string]string{
		"--mask inverse.png -o out.png":            "add --invert-mask",
		"--mask mask.png -o out.png --max-iter 2":  "--max-iter",
		"--mask mask.png -o out.png --timeout 1ns": "--timeout",
		"--mask mask.png -o out.jpg":               "JPEG",
	} {
		if report := succeed(t, "in.png "+line); !strings.Contains(strings.Join(report.Warnings, ""), want) {
			t.Errorf("%s: the warnings are %q, want one with %q", line, report.Warnings, want)
		}
	}
}

func TestTheTruthIsScoredAndTheSheetShowsEachStage(t *testing.T) {
	setUp(t)
	report := succeed(t, "in.png --mask mask.png -o out.png --truth truth.png --compare sheet.png --max-iter 1 --trace trace.csv")
	out, truth := load(t, "out.png"), load(t, "truth.png")
	if want := 20 * math.Log10(255*math.Sqrt(3*width*height)/distance(out, truth, inHole)); math.Abs(report.PSNR-want) > 1e-9 || report.SSIM >= 1 {
		t.Errorf("the score is %+v, want a PSNR of %g", report.Score, want)
	}
	sheet, colours := load(t, "sheet.png").Convert(3, 8), map[[3]uint8]int{}
	for pixel := range slices.Chunk(sheet.Pix, 3) {
		colours[[3]uint8(pixel)]++
	}
	const zoom = 7 // brings 40 pixels to at least 256
	area := hole.Dx() * hole.Dy() * zoom * zoom
	if black, magenta := colours[[3]uint8{}], colours[[3]uint8{255, 0, 255}]; magenta != area || black < area || black >= 2*area {
		t.Errorf("the sheet has %d black and %d magenta pixels, want one hole of %d in each colour", black, magenta, area)
	}
	if lines := strings.Count(contents(t, "trace.csv"), "\n"); lines != 2 {
		t.Errorf("the trace of one iteration has %d lines", lines)
	}
}
