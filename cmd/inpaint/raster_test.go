package main

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/geo"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// A biharmonic function is its own biharmonic interpolation. This one is of
// degree 3, for which that holds on a grid too.
func hill(x, y int) float64 {
	u, v := float64(x)/50, float64(y)/50
	return 800 + 200*u*v - 90*u*u*v + 40*v*v*v - 70*u*u
}

func TestTheSmoothMethodRecoversABiharmonicSurface(t *testing.T) {
	t.Chdir(t.TempDir())
	const side = 100
	data := make([]float64, side*side)
	for i := range data {
		if data[i] = hill(i%side, i/side); image.Pt(i%side, i/side).In(image.Rect(21, 30, 76, 81)) {
			data[i] = math.NaN()
		}
	}
	must(t, table.WriteNPY("in.npy", []int{side, side}, data))
	succeed(t, "in.npy -o out.npy --method smooth")
	for i, v := range numbers(t, "out.npy") {
		if want := hill(i%side, i/side); !(math.Abs(v-want) < 0.1) {
			t.Fatalf("entry %d is %g, want %g", i, v, want)
		}
	}
}

func TestAGridOfHeightsKeepsItsPlaceAndIsFilledSmoothly(t *testing.T) {
	t.Chdir(t.TempDir())
	const side = 48
	rng := rand.New(rand.NewPCG(1, 2))
	truth := make([]float64, side*side)
	for range 150 { // round hills, which together are of high rank
		x, y, top := side*rng.Float64(), side*rng.Float64(), 10*rng.NormFloat64()
		for i := range truth {
			truth[i] += top / (1 + (math.Pow(float64(i%side)-x, 2)+math.Pow(float64(i/side)-y, 2))/30)
		}
	}
	text := fmt.Sprintf("ncols %d\nnrows %[1]d\nxllcorner 4000\nyllcorner 500\ncellsize 10\nNODATA_value -9999\n", side)
	for i, v := range truth {
		switch at := image.Pt(i%side, i/side); {
		case at.In(hole):
			v = -9999
		case i == 100:
			v = 7777
		}
		text += fmt.Sprintf("%.3f\n", v)
	}
	write(t, "in.asc", text)
	for _, name := range []string{"out.asc", "out.tif"} {
		report := succeed(t, "in.asc --nodata 7777 -o "+name)
		out, err := geo.Read(name, media.Limits{})
		must(t, err)
		if place, _ := out.Transform(); place != [6]float64{4000, 10, 0, 980, 0, -10} || report.Missing != 31 || !report.Chosen || report.Method == "global" {
			t.Errorf("%s is at %v, and the report is %+v", name, place, report)
		}
		for i, v := range out.Data {
			if !(math.Abs(v-truth[i]) < 0.03*(slices.Max(truth)-slices.Min(truth))) {
				t.Fatalf("%s: entry %d is %g, want %g", name, i, v, truth[i])
			}
		}
	}
}

func TestATextureInAnArrayGetsThePatchMethod(t *testing.T) {
	t.Chdir(t.TempDir())
	const side = 64
	rng, data := rand.New(rand.NewPCG(1, 2)), make([]float64, side*side)
	for i := range data { // slanted bands with sharp edges
		if data[i] = float64((2*(i%side) + 3*(i/side)) / 41 % 2); rng.Float64() < 0.4 {
			data[i] = math.NaN()
		}
	}
	must(t, table.WriteNPY("in.npy", []int{side, side}, data))
	if report := succeed(t, "in.npy -o out.npy"); report.Method != "patch" {
		t.Errorf("the report is %+v", report)
	}
}

func TestOnlyTheZerosOfADepthMapAreMissing(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.png", paint(1, 16, func(at image.Point, _ int) float64 {
		if at.In(hole) {
			return 0
		}
		return float64(1+at.X*at.Y) / 65535
	}))
	for _, flags := range []string{"--key black", "--key black --key-tolerance 0", "--nodata 0"} {
		report := succeed(t, "in.png -o out.png "+flags)
		if report.Missing != hole.Dx()*hole.Dy() || distance(load(t, "in.png"), load(t, "out.png"), known) != 0 {
			t.Errorf("%s: %d pixels were filled", flags, report.Missing)
		}
	}
}

func TestAPictureKeepsItsGeoreferencing(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.tif", paint(3, 8, func(at image.Point, _ int) float64 { return float64(at.X) / 255 }))
	write(t, "in.tfw", "10\n0\n0\n-10\n4005\n495\n")
	// First it lies beside the file, and then inside.
	for _, files := range []string{"in.tif -o out.tif --nodata 5", "out.tif -o again.tif --nodata 6"} {
		if report := succeed(t, files); len(report.Warnings) > 0 {
			t.Errorf("%s: the warnings are %q", files, report.Warnings)
		}
		if report := succeed(t, strings.Replace(files, ".tif --", ".png --", 1)); !strings.Contains(strings.Join(report.Warnings, ""), "georeferencing") {
			t.Errorf("%s, as PNG: the warnings are %q", files, report.Warnings)
		}
	}
	info, err := exec.Command("gdalinfo", "again.tif").Output()
	if err != nil || !strings.Contains(string(info), "Origin = (4000.0") || !strings.Contains(string(info), "Pixel Size = (10.0") {
		t.Errorf("gdalinfo says %s, %v", info, err)
	}
}
