package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

func TestALongClipComesOutTheSameHoweverItIsSplit(t *testing.T) {
	const frames = 1010 // three windows
	in, single := folderOfFrames(t, frames), t.TempDir()
	truth, _ := labelBands(t, frames)
	run := func(dir string, more ...string) []string {
		return slices.Concat([]string{in, "-o", dir, "--emit", "mask,boxes,plate", "--truth", truth}, more)
	}
	whole := succeed(t, run(single)...)
	want := contents(t, single)

	t.Run("every frame comes once", func(t *testing.T) {
		masks := must(media.OpenVideo(t.Context(), filepath.Join(single, "mask.mp4"), media.VideoOptions{Gray: true}))
		defer masks.Close()
		f := masks.Format()
		if whole.Windows != 3 || masks.Frames() != frames || f.Width != width+1 || f.Rate != media.DefaultRate || len(want) != 3 {
			t.Fatalf("%d windows, %d frames of %+v, %d files", whole.Windows, masks.Frames(), f, len(want))
		}
		mask := make([]uint8, f.FrameSize())
		for i := range frames {
			if err := masks.Read(mask); err != nil {
				t.Fatal(err)
			}
			wantWalker(t, mask, f.Width, i)
		}
	})

	t.Run("shards", func(t *testing.T) {
		out := t.TempDir()
		fail(t, 1, "has no shards", "--merge", out)
		for _, shard := range []string{"3/4", "0/4", "1/4"} { // 0/4 has no window
			succeed(t, run(out, "--shard", shard)...)
		}
		fail(t, 1, "shard 2/4 is missing", "--merge", out)
		succeed(t, run(out, "--shard", "2/4", "--sensitivity", "2")...)
		fail(t, 1, "shard 2/4 was made with other settings: sensitivity is 2, not 1", "--merge", out)
		fail(t, 1, "--force", run(out, "--shard", "2/4")...)
		succeed(t, run(out, "--shard", "2/4", "--force")...)

		if err := os.Remove(filepath.Join(out, "shards", "1-of-4", "window-000000", "boxes.csv")); err != nil {
			t.Fatal(err)
		}
		fail(t, 1, "shard 1/4 is unfinished", "--merge", out)
		if n := len(contents(t, out)); n != 0 {
			t.Fatalf("failed merges left %d files", n)
		}
		succeed(t, run(out, "--shard", "1/4")...) // a second run is safe
		if again := succeed(t, run(out, "--shard", "1/4", "--resume")...); again.Resumed != 1 {
			t.Errorf("resumed %d windows, want 1", again.Resumed)
		}
		merged := succeed(t, "--merge", out)
		if !maps.Equal(contents(t, out), want) || merged.Objective != whole.Objective || merged.Frames != frames || *merged.FMeasure != *whole.FMeasure {
			t.Errorf("the merge differs from a single run: %+v", merged)
		}
	})

	t.Run("resume", func(t *testing.T) {
		out := t.TempDir()
		save(t, framePath(in, 900), media.NewImage(4, 3, 3, 8)) // only the last window has it
		fail(t, 1, "--resume", run(out)...)
		for name := range contents(t, out) {
			if !strings.HasPrefix(name, ".") {
				t.Errorf("a failed run left %s", name)
			}
		}
		save(t, framePath(in, 900), drawFrame(900))
		fail(t, 1, "other settings: gray", run(out, "--resume", "--gray")...)
		if report := succeed(t, run(out, "--resume")...); report.Resumed != 2 || !maps.Equal(contents(t, out), want) {
			t.Errorf("the resumed run differs from a single one: %+v", report)
		}
	})
}

// testdata/v1 holds shards as format version 1 stores them. It must never change.
func TestShardsOfVersionOneMerge(t *testing.T) {
	out := t.TempDir()
	if err := os.CopyFS(out, os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	pieces := must(filepath.Glob(filepath.Join(out, "shards", "*", "*", "boxes.csv")))
	want := string(must(os.ReadFile(pieces[0]))) + string(must(os.ReadFile(pieces[1])))
	if report := succeed(t, "--merge", out); report.Frames != 610 || contents(t, out)["boxes.csv"] != want || want == "" {
		t.Errorf("got %+v", report)
	}

	manifest := filepath.Join(out, "shards", "1-of-2", "manifest.json")
	future := strings.Replace(string(must(os.ReadFile(manifest))), `"version": 1`, `"version": 99`, 1)
	if err := os.WriteFile(manifest, []byte(future), 0o666); err != nil {
		t.Fatal(err)
	}
	fail(t, 1, "format version 99", "--merge", out, "--force")
}
