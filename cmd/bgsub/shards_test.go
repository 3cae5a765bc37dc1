package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/bgsub"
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

// testdata holds shards as each of this many versions of the format stores them.
// They must never change.
const formatVersions = 2

func TestShardsOfEveryVersionMerge(t *testing.T) {
	for version := 1; version <= formatVersions; version++ {
		out := t.TempDir()
		if err := os.CopyFS(out, os.DirFS(fmt.Sprint("testdata/v", version))); err != nil {
			t.Fatal(err)
		}
		pieces := must(filepath.Glob(filepath.Join(out, "shards", "*", "*", "boxes.csv")))
		want := string(must(os.ReadFile(pieces[0]))) + string(must(os.ReadFile(pieces[1])))
		if report := succeed(t, "--merge", out); report.Frames != 610 || contents(t, out)["boxes.csv"] != want || want == "" || len(report.Faults) != version-1 {
			t.Errorf("version %d: got %+v", version, report)
		}

		edit(t, filepath.Join(out, "shards", "1-of-2", "manifest.json"), fmt.Sprint(`"version": `, version), `"version": 99`)
		fail(t, 1, "format version 99", "--merge", out, "--force")
	}
}

func edit(t *testing.T, path, old, replacement string) {
	t.Helper()
	text := string(must(os.ReadFile(path)))
	if err := os.WriteFile(path, []byte(strings.Replace(text, old, replacement, 1)), 0o666); err != nil || !strings.Contains(text, old) {
		t.Fatalf("%s has no %s to replace: %v", path, old, err)
	}
}

func TestWindowsOfTwoReleasesAreNeverMixed(t *testing.T) {
	in, out := folderOfFrames(t, 1010), t.TempDir()
	shard := func(name string, more ...string) bgsub.Report {
		return succeed(t, append([]string{in, "-o", out, "--emit", "boxes", "--shard", name}, more...)...)
	}
	shard("0/2")
	shard("1/2")
	dir := filepath.Join(out, "shards", "1-of-2")
	edit(t, filepath.Join(dir, "manifest.json"), `"method": 1,`, "")
	if finished := shard("1/2", "--resume"); finished.Resumed != 2 {
		t.Errorf("a finished shard of the other release resumed %d windows, want 2", finished.Resumed)
	}
	fail(t, 1, "shard 1/2 was made by an older bgsub", "--merge", out)

	if err := os.RemoveAll(filepath.Join(dir, "window-000002")); err != nil {
		t.Fatal(err)
	}
	if begun := shard("1/2", "--resume"); begun.Resumed != 0 || len(begun.Warnings) != 1 {
		t.Errorf("an unfinished one resumed %d windows, with the warnings %q", begun.Resumed, begun.Warnings)
	}
	succeed(t, "--merge", out)
}
