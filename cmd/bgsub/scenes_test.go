package main

import (
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/bgsub"
	"github.com/proxproj/proxproj/pkg/media"
)

func TestALongDarkStartIsCountedAndGivesNoPlate(t *testing.T) {
	const frames, dark = 900, 640 // the first window is all dark
	in, out := folderOfFrames(t, frames), t.TempDir()
	for i := range dark {
		save(t, framePath(in, i), media.NewImage(width, height, 3, 8))
	}
	report := succeed(t, in, "-o", out, "--emit", "boxes,plate")
	if want := []bgsub.Fault{{Cause: "blank", First: 1, Last: dark}}; !slices.Equal(report.Faults, want) ||
		len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "640 frames (1-640) the picture is blank") {
		t.Errorf("got the faults %v and the warnings %q", report.Faults, report.Warnings)
	}
	if boxes := strings.Fields(contents(t, out)["boxes.csv"]); len(boxes) != frames-dark || !strings.HasPrefix(boxes[0], "641,") {
		t.Errorf("%d boxes for %d lit frames", len(boxes), frames-dark)
	}
	wantGround(t, "the plate", must(media.ReadImage(filepath.Join(out, "plate.png"), media.Limits{})), 4)
}

func TestACarIsAnObjectWhileItIsParkedAndLeavesNoGhost(t *testing.T) {
	const frames, arrives, leaves = 1500, 100, 1400 // it fills the middle windows
	car, in, out := image.Rect(15, 10, 30, 22), t.TempDir(), t.TempDir()
	for i := range frames {
		frame := media.NewImage(width, height, 3, 8)
		for j := range frame.Pix {
			x, y := j/3%width, j/3/width
			if frame.Pix[j] = ground(x, y, j%3); i >= arrives && i < leaves && image.Pt(x, y).In(car) {
				frame.Pix[j] = []uint8{200, 20, 20}[j%3]
			}
		}
		save(t, framePath(in, i), frame)
	}
	succeed(t, in, "-o", out, "--emit", "boxes,plate")
	boxes := strings.Fields(contents(t, out)["boxes.csv"])
	if len(boxes) != leaves-arrives {
		t.Fatalf("%d boxes for a stay of %d frames", len(boxes), leaves-arrives)
	}
	for k, box := range boxes {
		if want := fmt.Sprintf("%d,-1,16,11,15,12,", arrives+k+1); !strings.HasPrefix(box, want) {
			t.Fatalf("got the box %s, want %s", box, want)
		}
	}
	wantGround(t, "the plate", must(media.ReadImage(filepath.Join(out, "plate.png"), media.Limits{})), 4)
}

func TestANarrowRangeOfSixteenBitsIsStretchedAndItsDepthKept(t *testing.T) {
	const frames, black = 30, 7800
	in, out := t.TempDir(), t.TempDir()
	for i := range frames {
		frame, bytes := media.NewImage(width, height, 1, 16), drawFrame(i).Pix
		for p := range frame.Pix16 {
			frame.Pix16[p] = black + 2*uint16(bytes[3*p])
		}
		save(t, filepath.Join(in, fmt.Sprintf("%d.png", i)), frame)
	}
	succeed(t, in, "-o", out, "--emit", "mask,background,plate", "--format", "png")
	wantWalker(t, picture(out, "mask", 8).Pix, width, 7)
	for _, m := range []*media.Image{picture(out, "background", 8), must(media.ReadImage(filepath.Join(out, "plate.png"), media.Limits{}))} {
		if m.Pix16 == nil {
			t.Fatal("a picture of the background has 8 bits")
		}
		for j, v := range m.Pix16 {
			p := j / m.Channels
			if want := black + 2*float64(ground(p%width, p/width, 0)); math.Abs(float64(v)-want) > 3 {
				t.Fatalf("pixel %d is %d, want %v", p, v, want)
			}
		}
	}
}
