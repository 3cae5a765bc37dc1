package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

// labelBands writes true masks for every third frame. Their columns cycle
// through CDnet's values, whatever the frame shows.
func labelBands(t *testing.T, frames int) (dir string, labels *media.Image) {
	dir, labels = t.TempDir(), media.NewImage(width, height, 1, 8)
	for p := range labels.Pix {
		labels.Pix[p] = []uint8{0, 50, 85, 170, 255, 255}[p%width%6]
	}
	for i := 0; i < frames; i += 3 {
		save(t, filepath.Join(dir, fmt.Sprintf("gt%06d.png", i)), labels)
	}
	return dir, labels
}

func TestTruthScoresTheMasksThatAreWritten(t *testing.T) {
	const frames = 30
	in, out := folderOfFrames(t, frames), t.TempDir()
	truth, labels := labelBands(t, frames)
	got := succeed(t, in, "-o", out, "--emit", "mask", "--format", "png", "--truth", truth, "--start", "2", "--stride", "2")

	marked, all := map[uint8]float64{}, map[uint8]float64{}
	for i := 6; i < frames; i += 6 {
		for p, v := range picture(out, "mask", i+1).Pix {
			marked[labels.Pix[p]] += float64(v / 255)
			all[labels.Pix[p]]++
		}
	}
	precision, recall := marked[255]/(marked[255]+marked[0]+marked[50]), marked[255]/all[255]
	if got.ScoredFrames != 4 || *got.Precision != precision || *got.Recall != recall ||
		math.Abs(*got.FMeasure-2/(1/precision+1/recall)) > 1e-12 {
		t.Errorf("got %v, %v and %v on %d frames; want %v and %v on 4", *got.Precision, *got.Recall, *got.FMeasure, got.ScoredFrames, precision, recall)
	}
	if _, report, _ := execute(t.Context(), in, "--emit", "none", "--json"); strings.Contains(report, "precision") {
		t.Errorf("without --truth the report is %s", report)
	}
}

func TestTruthThatCannotBeUsedIsNamed(t *testing.T) {
	in, truth := folderOfFrames(t, 8), t.TempDir()
	args := []string{in, "--emit", "none", "--truth", truth}
	save(t, filepath.Join(truth, "gt99.png"), media.NewImage(width, height, 1, 8))
	fail(t, 1, "none of the 1 image", args...)
	save(t, filepath.Join(truth, "gt2.png"), media.NewImage(width, height, 1, 8))
	if got := succeed(t, args...); got.Recall != nil || len(got.Warnings) != 2 {
		t.Errorf("a spare mask and an empty one give %+v", got)
	}
	save(t, filepath.Join(truth, "gt3.png"), media.NewImage(4, 3, 1, 8))
	fail(t, 1, "gt3.png is 4x3", args...)
}
