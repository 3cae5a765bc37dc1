package main

import (
	"bytes"
	"encoding/binary"
	"image/color"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/proxproj/proxproj/internal/emdflow"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

func TestAShiftCostsItsLength(t *testing.T) {
	a, b := squares(t)
	r := succeed(t, a, b)
	if wantDistance(t, r, 46); r.Width != width || r.Height != height || r.TotalA != 144 || r.Unit != "px" || r.Violation > 1e-12 {
		t.Errorf("got %+v", r)
	}
	if r = succeed(t, a, b, "--norm", "l2"); r.Distance < 34 || r.Distance > 34.5 || r.Gap > emdflow.DefaultTol {
		t.Errorf("the Euclidean distance is %v with gap %v, want a little over 34", r.Distance, r.Gap)
	}
	wantDistance(t, succeed(t, a, b, "--pixel-size", "0.5"), 23)
	if _, summary, _ := run(t, a, b, "--unit", "mm"); !strings.Contains(summary, "46.00000 mm") || !strings.Contains(summary, "dark pixels (chosen automatically)") {
		t.Errorf("the summary is\n%s", summary)
	}
}

func TestAnEarlyStopStillHoldsTheDistance(t *testing.T) {
	a, b := squares(t)
	r := succeed(t, a, b, "--max-iter", "1", "--tol", "1e-9", "--trace", "trace.csv")
	if r.Status != "max-iter" || r.LowerBound > 46+1e-9 || r.Distance < 46 || len(r.Warnings) != 1 {
		t.Errorf("got %+v", r)
	}
}

func TestAutoFindsTheShapeHoweverItIsDrawn(t *testing.T) {
	t.Chdir(t.TempDir())
	red, yellow, unseenWhite := color.NRGBA{200, 0, 0, 255}, color.NRGBA{255, 240, 0, 255}, color.NRGBA{255, 255, 255, 0}
	for _, c := range []struct {
		shapeA, groundA, shapeB, groundB color.NRGBA
		want                             emdflow.Mass
	}{
		{black, white, red, white, emdflow.Dark},
		{yellow, white, yellow, white, emdflow.Dark},
		{white, black, red, black, emdflow.Light},
		{black, transparent, black, unseenWhite, emdflow.Dark},
		{black, transparent, black, white, emdflow.Dark},
		{white, transparent, yellow, transparent, emdflow.Light},
		{black, transparent, white, transparent, "alpha"},
	} {
		r := succeed(t, square(t, "a.png", 0, 0, c.shapeA, c.groundA), square(t, "b.png", 20, 5, c.shapeB, c.groundB))
		if wantDistance(t, r, 25); r.Mass != c.want || len(r.Warnings) > 0 {
			t.Errorf("%+v: the mass is %s, with warnings %v", c, r.Mass, r.Warnings)
		}
	}
	if r := succeed(t, square(t, "a.png", 9, 9, black, white), square(t, "b.png", 9, 9, white, black)); len(r.Warnings) != 1 {
		t.Errorf("opposite images give the warnings %v", r.Warnings)
	}
}

func TestAPhotographsMassIsItsLightAtAnyDepth(t *testing.T) {
	t.Chdir(t.TempDir())
	photo := media.NewImage(width, height, 1, 8)
	for at := range photo.Pix {
		photo.Pix[at] = uint8(at * 37 % 251)
	}
	for name, img := range map[string]*media.Image{"a.png": photo, "b.png": photo.Convert(4, 16)} {
		if err := media.WriteImage(name, img); err != nil {
			t.Fatal(err)
		}
	}
	if r := succeed(t, "a.png", "b.png"); r.Mass != emdflow.Light || r.Distance != 0 {
		t.Errorf("the mass is %s and the distance %v", r.Mass, r.Distance)
	}
}

func TestGridsAreScaledToOneAndFitted(t *testing.T) {
	t.Chdir(t.TempDir())
	a := write(t, "a.csv", "1,0,0,0\n1,0,0,0\n")
	r := succeed(t, a, write(t, "b.csv", "0;0;0;2,5\n0;0;0;2,5\n"))
	if wantDistance(t, r, 3); r.TotalA != 2 || r.TotalB != 5 || r.Mass != "values" {
		t.Errorf("got %+v", r)
	}
	wantDistance(t, succeed(t, write(t, "c.csv", "1,2,4\n3,7,9\n"), write(t, "d.csv", "0.1,0.2,0.4\n0.3,0.7,0.9\n"), "-o", "same.png", "--animate", "same.mp4"), 0)

	small := write(t, "small.csv", "0,1\n0,1\n")
	wantDistance(t, succeed(t, a, small, "--fit", "pad"), 1)
	wantDistance(t, succeed(t, a, small, "--fit", "resize"), 2.5)
}

func TestDataFilesHaveTheDocumentedAxesAndSigns(t *testing.T) {
	a, b := squares(t)
	r := succeed(t, a, b, "--flux", "flux.npy", "--potential", "potential.npy", "--pixel-size", "2")
	succeed(t, a, b, "--flux", "flux.flo")

	array := must(npy.NewReader(bytes.NewReader(must(os.ReadFile("flux.npy")))))
	var flux []float64
	if err := array.Read(&flux); err != nil || !slices.Equal(array.Header.Descr.Shape, []int{height, width, 2}) {
		t.Fatalf("the flux has shape %v: %v", array.Header.Descr.Shape, err)
	}
	var flo struct {
		Tag           float32
		Width, Height int32
		Flow          [2 * width * height]float32
	}
	if _, err := binary.Decode(must(os.ReadFile("flux.flo")), binary.LittleEndian, &flo); err != nil || flo.Tag != 202021.25 || flo.Width != width || flo.Height != height {
		t.Fatalf("the .flo begins %v %v %v: %v", flo.Tag, flo.Width, flo.Height, err)
	}
	var sum [2]float64
	for k, v := range flux {
		if sum[k%2] += v; flo.Flow[k] != float32(v) {
			t.Fatalf("entry %d is %v in the .flo and %v in the .npy", k, flo.Flow[k], v)
		}
	}
	potential := must(table.Read("potential.npy", media.Limits{})).Data
	var bound float64
	for k := range 144 {
		at := (4+k/12)*width + 8 + k%12
		bound += (potential[at] - potential[at+16*width+30]) / 144
	}
	if math.Abs(sum[0]-30)+math.Abs(sum[1]-16)+math.Abs(bound-r.LowerBound) > 1e-9 {
		t.Errorf("the flux adds up to %v, want [30 16]; the potential proves %v, want %v", sum, bound, r.LowerBound)
	}
}

func TestBadInputGetsOneLineAndLeavesNothing(t *testing.T) {
	a, b := squares(t)
	blank, empty := square(t, "blank.png", 0, 0, white, white), square(t, "empty.png", 0, 0, transparent, transparent)
	ones := write(t, "ones.csv", "1,1,1\n1,1,1\n")
	for _, c := range []struct {
		code int
		want string
		args []string
	}{
		{1, "missing.png", []string{a, "missing.png"}},
		{1, "noise.bin", []string{a, write(t, "noise.bin", "\x00\x01\x02\xff")}},
		{1, "no mass", []string{a, blank}},
		{1, "no mass", []string{blank, blank}},
		{1, "no mass", []string{empty, b}},
		{1, "no mass", []string{a, blank, "--mass", "dark"}},
		{1, "no mass", []string{ones, write(t, "zeros.csv", "0,0,0\n0,0,0\n")}},
		{1, "a.png is 64x40 but ones.csv is 3x2; use --fit", []string{a, ones}},
		{1, "row 2, column 3", []string{ones, write(t, "negative.csv", "1,1,1\n1,1,-1\n")}},
		{1, "+Inf", []string{ones, write(t, "huge.csv", "1e308,1e308,1\n1,1,1\n")}},
		{1, "--memory", []string{a, b, "--memory", "1M", "--eps", "0.01"}},
		{2, "--pixel-size", []string{a, b, "--pixel-size", "0"}},
		{2, "--density", []string{a, b, "--density", "0"}},
		{2, ".mp4 or .gif", []string{a, b, "--animate", "film.avi"}},
		{2, ".npy or .flo", []string{a, b, "--flux", "flux.csv"}},
		{2, ".png, .svg or .pdf", []string{a, b, "-o", "out.jpg"}},
		{2, "B is missing", []string{a}},
	} {
		before := len(must(os.ReadDir(".")))
		code, stdout, stderr := run(t, append([]string{"-o", "out.png"}, c.args...)...)
		if code != c.code || !strings.Contains(stderr, c.want) || strings.Count(stderr, "\n") != 1 || stdout != "" || len(must(os.ReadDir("."))) != before {
			t.Errorf("%v: exit %d with %q, want %d with %q and no files", c.args, code, stderr, c.code, c.want)
		}
	}
}
