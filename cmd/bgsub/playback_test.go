package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

// unevenTime puts a pause after every seventh frame.
func unevenTime(i int) float64 { return 0.04*float64(i) + 0.5*float64(i/7) }

func unevenVideo(t *testing.T, frames int) string {
	t.Helper()
	var times []float64
	for i := range frames + 1 {
		times = append(times, unevenTime(i))
	}
	path := filepath.Join(t.TempDir(), "in.mp4")
	w := must(media.CreateMP4With(path, media.VideoFormat{Width: width, Height: height, Channels: 3, PixelAspect: 2}, media.MP4Options{Times: times}))
	for i := range frames {
		if err := w.Write(drawFrame(i).Pix); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantTimes(t *testing.T, path string, frames int, want func(i int) float64) {
	t.Helper()
	r := must(media.OpenVideo(t.Context(), path, media.VideoOptions{}))
	defer r.Close()
	for i := range frames {
		if r.Frames() != frames || math.Abs(r.Time(i)-want(i)) > 1e-4 {
			t.Fatalf("frame %d of %d is at %v, want %v", i, r.Frames(), r.Time(i), want(i))
		}
	}
}

func TestOutputsKeepTheInputsTimesAndShapeOfPixels(t *testing.T) {
	const frames = 610 // two windows
	in, out := unevenVideo(t, frames), t.TempDir()
	for _, shard := range []string{"0/2", "1/2"} {
		succeed(t, in, "-o", out, "--emit", "mask,plate", "--shard", shard)
	}
	succeed(t, "--merge", out)
	mask := filepath.Join(out, "mask.mp4")
	wantTimes(t, mask, frames, unevenTime)
	if !strings.Contains(contents(t, out)["plate.png"], "pHYs") {
		t.Error("the plate has square pixels")
	}

	succeed(t, in, "-o", out, "--emit", "mask", "--force", "--start", "5", "--stride", "3", "--frames", "30")
	wantTimes(t, mask, 30, func(i int) float64 { return unevenTime(5+3*i) - unevenTime(5) })
	succeed(t, in, "-o", out, "--emit", "mask", "--force", "--rate", "10", "--frames", "30")
	wantTimes(t, mask, 30, func(i int) float64 { return float64(i) / 10 })
	fail(t, 1, "has no video track 2", in, "--emit", "none", "--track", "2")
}

// damages are what a power cut or a bad copy does to a file.
var damages = map[string]func([]byte) []byte{
	"emptied": func([]byte) []byte { return nil },
	"cut off": func(data []byte) []byte { return data[:len(data)*2/3] },
	"zeroed": func(data []byte) []byte {
		return append(bytes.Clone(data[:len(data)*3/4]), make([]byte, len(data)/4)...)
	},
}

func rewrite(t *testing.T, path string, change func([]byte) []byte) {
	t.Helper()
	if err := os.WriteFile(path, change(must(os.ReadFile(path))), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestAMergeFindsDamageInShardsOfEveryVersion(t *testing.T) {
	for version := 1; version <= formatVersions; version++ {
		for _, file := range []string{"boxes.csv", "mask.mp4", "plate.png", "window.json"} {
			for name, damage := range damages {
				t.Run(fmt.Sprint(version, " ", file, " ", name), func(t *testing.T) {
					out := t.TempDir()
					if err := os.CopyFS(out, os.DirFS(fmt.Sprint("testdata/v", version))); err != nil {
						t.Fatal(err)
					}
					path := filepath.Join(out, "shards", "0-of-2", "window-000000", file)
					rewrite(t, path, damage)
					fail(t, 1, path, "--merge", out)
				})
			}
		}
	}
}

func TestResumeComputesADamagedWindowAgain(t *testing.T) {
	out := t.TempDir()
	args := []string{folderOfFrames(t, 30), "-o", out, "--emit", "mask,boxes", "--format", "png", "--shard", "0/1", "--resume"}
	succeed(t, args...)
	for _, file := range []string{"boxes.csv", "mask/000007.png"} {
		path := filepath.Join(out, "shards", "0-of-1", "window-000000", file)
		want := must(os.ReadFile(path))
		rewrite(t, path, damages["zeroed"])
		if r := succeed(t, args...); r.Resumed != 0 || !strings.Contains(fmt.Sprint(r.Warnings), file+" is damaged") || !bytes.Equal(must(os.ReadFile(path)), want) {
			t.Errorf("%s: resumed %d windows, with the warnings %q", file, r.Resumed, r.Warnings)
		}
	}
}
