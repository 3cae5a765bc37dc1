package main

import (
	"fmt"
	"image"
	"math"
	"path/filepath"
	"testing"

	"github.com/proxproj/proxproj/internal/sample"
	"github.com/proxproj/proxproj/pkg/media"
)

const committed = "../../../samples"

// difference is the root mean square of a - b, in 8-bit units.
func difference(t *testing.T, a, b []uint8) float64 {
	t.Helper()
	if len(a) != len(b) {
		t.Fatalf("one picture has %d samples and the other %d; run make samples", len(a), len(b))
	}
	sum := 0
	for i := range a {
		d := int(a[i]) - int(b[i])
		sum += d * d
	}
	return math.Sqrt(float64(sum) / float64(len(a)))
}

func TestCommittedSamplesComeFromTheGenerator(t *testing.T) {
	const last = clipFrames - 1
	frame, truth := sample.NewParkingLot(clipWidth, clipHeight, seed).Frame(last)
	a, b := sample.Shapes(shapeSize)
	original := sample.Picture(pictureWidth, pictureHeight, seed)
	damaged, mask := sample.Damage(original, seed)
	cluttered, clutter := sample.Cluttered(pictureWidth, pictureHeight, seed)
	for name, want := range map[string]image.Image{
		"shape-a.png": a, "shape-b.png": b,
		"original.png": original, "damaged.png": damaged, "damaged-mask.png": mask,
		"cluttered.png": cluttered, "cluttered-mask.png": clutter,
		fmt.Sprintf("parking-lot-truth/%06d.png", last): truth,
	} {
		got, err := media.ReadImage(filepath.Join(committed, name), media.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		// Processors with fused multiply-add may round a few pixels the other way.
		if d := difference(t, got.Convert(3, 8).Pix, media.FromImage(want).Pix); d > 0.1 {
			t.Errorf("%s differs by %.2f; run make samples", name, d)
		}
	}

	clip, err := media.OpenVideo(t.Context(), filepath.Join(committed, "parking-lot.mp4"), media.VideoOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer clip.Close()
	got := make([]uint8, clip.Format().FrameSize())
	if err := clip.SeekFrame(last); err != nil {
		t.Fatal(err)
	}
	if err := clip.Read(got); err != nil {
		t.Fatal(err)
	}
	const compressionLoss = 4.5 // 35 dB
	if d := difference(t, got, media.FromImage(frame).Pix); clip.Frames() != clipFrames || d > compressionLoss {
		t.Errorf("the clip has %d frames and its last differs by %.2f; run make samples", clip.Frames(), d)
	}
}
