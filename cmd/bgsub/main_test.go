package main

import (
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

const everything = "background,foreground,mask,overlay,cutout,plate,boxes"

func wantGround(t *testing.T, what string, m *media.Image, tol float64) {
	t.Helper()
	if m.Width != width || m.Height != height || m.Channels != 3 {
		t.Fatalf("%s is %dx%dx%d", what, m.Width, m.Height, m.Channels)
	}
	for j, v := range m.Pix {
		if want := ground(j/3%width, j/3/width, j%3); math.Abs(float64(v)-float64(want)) > tol {
			t.Fatalf("%s: sample %d is %d, want %d", what, j, v, want)
		}
	}
}

func TestEveryOutputShowsTheSelectedFrames(t *testing.T) {
	in := folderOfFrames(t, 100)
	// The paper's problem darkens L, most where the walker passes most.
	for method, tol := range map[string]float64{"--exact=false": 4, "--exact": 12} {
		out := t.TempDir()
		report := succeed(t, in, "-o", out, "--emit", everything, "--format", "png", "--start", "3", "--stride", "2", "--frames", "45", "--rate", "30", method)
		if report.Frames != 45 || report.Width != width || report.Height != height || report.Rate != 15 ||
			report.Status != "converged" || report.Violation != 0 || len(contents(t, out)) != 5*45+2 {
			t.Errorf("%s: got %+v and %d files", method, report, len(contents(t, out)))
		}
		wantGround(t, "the plate", must(media.ReadImage(filepath.Join(out, "plate.png"), media.Limits{})), tol)
		boxes := strings.Fields(contents(t, out)["boxes.csv"])
		if len(boxes) != 45 {
			t.Fatalf("%s: %d boxes for 45 frames", method, len(boxes))
		}
		for k, line := range boxes {
			i := 3 + 2*k
			var number, x, y, w, h int
			var confidence float64
			must(fmt.Sscanf(line, "%d,-1,%d,%d,%d,%d,%f,-1,-1,-1", &number, &x, &y, &w, &h, &confidence))
			box := image.Rect(x-1, y-1, x-1+w, y-1+h)
			if number != i+1 || !box.In(walker(i).Inset(-1)) || !walker(i).Inset(1).In(box) {
				t.Errorf("%s: frame %d has the box %s, want %v", method, i, line, walker(i))
			}
			wantGround(t, "the background", picture(out, "background", i+1), tol)
			wantComposites(t, out, i)
		}
	}
}

func wantComposites(t *testing.T, out string, i int) {
	t.Helper()
	frame, mask := drawFrame(i).Pix, picture(out, "mask", i+1).Pix
	foreground, cutout, overlay := picture(out, "foreground", i+1).Pix, picture(out, "cutout", i+1).Pix, picture(out, "overlay", i+1).Pix
	wantWalker(t, mask, width, i)
	for j, v := range frame {
		p := j / 3
		near := image.Pt(p%width, p/width).In(walker(i).Inset(-1))
		if foreground[j] != v&mask[p] || cutout[4*p+j%3] != v&mask[p] || cutout[4*p+3] != mask[p] ||
			!near && overlay[j] != v || mask[p] != 0 && overlay[j] == v {
			t.Fatalf("frame %d: sample %d disagrees with the mask", i, j)
		}
	}
}

func TestExactSolvesThePapersProblem(t *testing.T) {
	const frames = 20
	m := mat.NewDense(frames, 3*width*height, nil)
	for i := range frames {
		for j, v := range drawFrame(i).Pix {
			m.Set(i, j, float64(v))
		}
	}
	want := must(pp.SPCP(t.Context(), m, 0.02, 900, nil))
	got := succeed(t, folderOfFrames(t, frames), "--exact", "--emit", "none", "--lambda", "0.02", "--eps", "900")
	if math.Abs(got.Objective/want.Objective-1) > 1e-3 || got.Eps != 900 || got.Violation != 0 {
		t.Errorf("got %+v, want the objective %v", got, want.Objective)
	}
}

func TestTheRegionAndTheLeastAreaLimitTheObjects(t *testing.T) {
	in, roi := folderOfFrames(t, 40), filepath.Join(t.TempDir(), "roi.png")
	left := media.NewImage(width, height, 1, 8)
	for j := range left.Pix {
		if j%width < 24 {
			left.Pix[j] = 255
		}
	}
	save(t, roi, left)
	out := t.TempDir()
	succeed(t, in, "-o", out, "--emit", "mask", "--format", "png", "--roi", roi, "--gray")
	wantWalker(t, picture(out, "mask", 2).Pix, width, 1)
	for i := range 40 {
		for j, v := range picture(out, "mask", i+1).Pix {
			if v > left.Pix[j] {
				t.Fatalf("frame %d has an object outside the region", i)
			}
		}
	}
	succeed(t, in, "-o", out, "--emit", "boxes", "--min-area", "200")
	if boxes := contents(t, out)["boxes.csv"]; boxes != "" {
		t.Errorf("boxes for a walker of 99 pixels: %s", boxes)
	}
}

func TestALimitGivesTheResultSoFarAndAWarning(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "trace.csv")
	got := succeed(t, folderOfFrames(t, 20), "--emit", "none", "--max-iter", "2", "--tol", "0", "--trace", trace)
	lines := strings.Count(string(must(os.ReadFile(trace))), "\n")
	if got.Status != "max-iter" || got.Violation != 0 || len(got.Warnings) != 1 || lines != 3 {
		t.Errorf("got %+v and a trace of %d lines", got, lines)
	}
}

func TestBadInputLeavesNoOutput(t *testing.T) {
	in, scratch := folderOfFrames(t, 5), t.TempDir()
	out, small, black := filepath.Join(scratch, "out"), filepath.Join(scratch, "small.png"), filepath.Join(scratch, "black.png")
	save(t, small, media.NewImage(4, 3, 1, 8))
	save(t, black, media.NewImage(width, height, 1, 8))
	mixed := folderOfFrames(t, 5)
	save(t, framePath(mixed, 3), media.NewImage(4, 3, 3, 8))
	for _, c := range []struct {
		code int
		want string
		args []string
	}{
		{1, "nothing.mp4", []string{"nothing.mp4"}},
		{1, "needs several", []string{folderOfFrames(t, 1)}},
		{1, "leave 1", []string{in, "--start", "4"}},
		{1, "frame3.bmp", []string{mixed}},
		{1, "4x3", []string{in, "--roi", small}},
		{1, "marks no pixel", []string{in, "--roi", black}},
		{1, "raise --memory", []string{in, "--memory", "70M"}},
		{1, "--stride or --gray", []string{in, "--exact", "--memory", "70M"}},
		{1, "is the input", []string{in, "-o", in}},
		{2, "INPUT is missing", nil},
		{2, "not one of", []string{in, "--emit", "masks"}},
		{2, "--stride is 0", []string{in, "--stride", "0"}},
		{2, "between 0 and 1", []string{in, "--shard", "2/2"}},
		{2, "does not apply to --exact", []string{in, "--exact", "--shard", "0/2"}},
		{2, "does not apply to --merge", []string{"--merge", out}},
	} {
		fail(t, c.code, c.want, append([]string{"-o", out}, c.args...)...)
		if _, err := os.Stat(out); err == nil {
			t.Fatalf("%v left %v", c.args, contents(t, out))
		}
	}
	fail(t, 2, "-o DIR is missing", in)
}

func TestOnlyForceReplacesAnOutput(t *testing.T) {
	in, out := folderOfFrames(t, 8), t.TempDir()
	args := []string{in, "-o", out, "--emit", "mask", "--format", "png"}
	succeed(t, args...)
	fail(t, 1, "--force", args...)
	succeed(t, append(args, "--force", "--frames", "5")...)
	if n := len(contents(t, out)); n != 5 {
		t.Errorf("%d files for 5 frames", n)
	}
}
