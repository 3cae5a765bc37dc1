package main

import (
	"encoding/csv"
	"encoding/json"
	"image"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/bgsub"
	"github.com/proxproj/proxproj/pkg/media"
)

// A visit is an object that crosses the picture in the frames [first, end).
type visit struct{ first, end int }

const nightRate = 10

func (v visit) box(i int) image.Rectangle {
	if i < v.first || i >= v.end {
		return image.Rectangle{}
	}
	return image.Rect(0, 16, 9, 27).Add(image.Pt(2+(i-v.first)*36/(v.end-v.first), 0))
}

func drawNight(i int, visits []visit) []uint8 {
	r, pix := rand.New(rand.NewPCG(uint64(i), 2)), make([]uint8, 3*width*height)
	for j := range pix {
		x, y, c := j/3%width, j/3/width, j%3
		pix[j] = ground(x, y, c) + uint8(r.IntN(3)) - 1
		if slices.ContainsFunc(visits, func(v visit) bool { return image.Pt(x, y).In(v.box(i)) }) {
			pix[j] = []uint8{240, 220, 10}[c]
		}
	}
	return pix
}

func writeNight(t *testing.T, path string, frames int, visits ...visit) string {
	t.Helper()
	w := must(media.CreateMP4(path, media.VideoFormat{Width: width, Height: height, Channels: 3, Rate: nightRate}))
	for i := range frames {
		if err := w.Write(drawNight(i, visits)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}

// numbers parses the leading columns of a list, past its header if it has one.
func numbers(text string, columns int) (rows [][]float64) {
	for _, fields := range must(csv.NewReader(strings.NewReader(text)).ReadAll()) {
		if fields[0] == "event" {
			continue
		}
		row := make([]float64, columns)
		for k := range row {
			row[k] = must(strconv.ParseFloat(fields[k], 64))
		}
		rows = append(rows, row)
	}
	return rows
}

func TestVisitsBecomeTracksEventsAndClips(t *testing.T) {
	// Two windows meet at frame 350, in the second visit.
	visits := []visit{{50, 90}, {330, 370}, {600, 640}}
	in, single, sharded := writeNight(t, filepath.Join(t.TempDir(), "night.mp4"), 700, visits...), t.TempDir(), t.TempDir()
	flags := []string{in, "--emit", "overlay,tracks,events,clips,report", "--padding", "0.5"}
	report := succeed(t, append(flags, "-o", single)...)
	files := contents(t, single)
	events := numbers(files["events.csv"], 6)
	if report.Windows != 2 || report.Objects != 3 || report.Events != 3 || len(events) != 3 {
		t.Fatalf("%d windows, %+v, and\n%s", report.Windows, report.Sighted, files["events.csv"])
	}
	for k, v := range visits {
		want := []float64{float64(k + 1), float64(v.first)/nightRate - 0.5, float64(v.end)/nightRate + 0.5, float64(v.first - 4), float64(v.end + 5), 1}
		for c, slack := range []float64{0, 0.35, 0.35, 3, 3, 0} {
			if math.Abs(events[k][c]-want[c]) > slack {
				t.Errorf("event %v, want %v", events[k], want)
			}
		}
		clip := must(media.OpenVideo(t.Context(), filepath.Join(single, "clips", "event-000"+strconv.Itoa(k+1)+".mp4"), media.VideoOptions{}))
		if clip.Frames() < v.end-v.first {
			t.Errorf("clip %d has %d frames", k+1, clip.Frames())
		}
		clip.Close()
	}
	rows := numbers(files["tracks.csv"], 6)
	for _, row := range rows {
		want := visits[int(row[1])-1].box(int(row[0]) - 1)
		if centre := image.Pt(int(row[2]+row[4]/2), int(row[3]+row[5]/2)); !centre.In(want) {
			t.Errorf("got %v, where that object is at %v", row, want)
		}
	}
	if len(rows) != 120 || strings.Count(files["report.html"], "data:image/jpeg") != 4 {
		t.Errorf("%d boxes, want 120; or the page lacks a thumbnail or the plate", len(rows))
	}

	// The second object keeps its yellow past the seam, and the third is green.
	overlay := must(media.OpenVideo(t.Context(), filepath.Join(single, "overlay.mp4"), media.VideoOptions{}))
	defer overlay.Close()
	for i, green := range map[int]bool{340: false, 360: false, 620: true} {
		frame := media.NewImage(width+1, height+1, 3, 8)
		if err := overlay.SeekFrame(i); err != nil || overlay.Read(frame.Pix) != nil {
			t.Fatal(i, err)
		}
		var sum [3]int // of the tag above the box
		for y := 5; y < 14; y++ {
			for s := range 3 * 6 {
				sum[s%3] += int(frame.Pix[3*(y*frame.Width+visits[i/300].box(i).Min.X)+s])
			}
		}
		if green && sum[1] < 2*sum[0] || !green && 2*sum[0] < 3*sum[2] {
			t.Errorf("frame %d has a tag of the colour %v", i, sum)
		}
	}

	for _, shard := range []string{"1/2", "0/2"} {
		succeed(t, append(flags, "-o", sharded, "--shard", shard)...)
	}
	moved := in + ".moved"
	if err := os.Rename(in, moved); err != nil {
		t.Fatal(err)
	}
	fail(t, 1, "is not the video that the shards were made from", "--merge", sharded)
	if succeed(t, "--merge", sharded, moved); !maps.Equal(contents(t, sharded), files) {
		t.Error("the merge differs from a single run")
	}
}

func TestEventsKeepTheInputsClockAndTheirLeastLength(t *testing.T) {
	in := writeNight(t, filepath.Join(t.TempDir(), "night.mp4"), 200, visit{60, 80}, visit{120, 170})
	out := t.TempDir()
	succeed(t, in, "-o", out, "--emit", "events", "--start", "40", "--stride", "2", "--min-event", "3s", "--padding", "0")
	if got := numbers(contents(t, out)["events.csv"], 3); len(got) != 1 || math.Abs(got[0][1]-12) > 0.5 || math.Abs(got[0][2]-17) > 0.5 {
		t.Errorf("got %v, want one event from 12 to 17", got)
	}
}

func TestFramesAreEncodedIntoClips(t *testing.T) {
	out := t.TempDir()
	succeed(t, folderOfFrames(t, 30), "-o", out, "--emit", "clips")
	clip := must(media.OpenVideo(t.Context(), filepath.Join(out, "clips", "event-0001.mp4"), media.VideoOptions{}))
	defer clip.Close()
	if clip.Frames() != 30 {
		t.Errorf("the clip has %d frames, want 30", clip.Frames())
	}
}

func TestDefaultOutputsSpareTheUsersOwnFiles(t *testing.T) {
	in, out := folderOfFrames(t, 12), t.TempDir()
	if err := os.WriteFile(filepath.Join(out, "tracks.csv"), []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, more := range [][]string{nil, {"--force"}} {
		report := succeed(t, append([]string{in, "-o", out}, more...)...)
		if files := contents(t, out); files["tracks.csv"] != "mine" || files["boxes.csv"] == "" || len(report.Warnings) != 1 {
			t.Errorf("%v: tracks.csv is %q, with the warnings %q", more, files["tracks.csv"], report.Warnings)
		}
	}
	fail(t, 1, "--force", in, "-o", out, "--emit", "tracks")
}

func TestABatchGoesOnPastAFailureAndSkipsWhatIsDone(t *testing.T) {
	in, out := t.TempDir(), t.TempDir()
	writeNight(t, filepath.Join(in, "a #1.mp4"), 60, visit{10, 50})
	writeNight(t, filepath.Join(in, "c.mp4"), 60)
	for _, name := range []string{"b.mp4", "notes.txt"} {
		if err := os.WriteFile(filepath.Join(in, name), []byte("not a video"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	run := func(wantCode int, more ...string) (report bgsub.BatchReport, events []int, skipped []bool) {
		t.Helper()
		code, stdout, stderr := execute(t.Context(), append([]string{in, "-o", out, "--emit", "events,report", "--json"}, more...)...)
		if err := json.Unmarshal([]byte(stdout), &report); code != wantCode || err != nil {
			t.Fatalf("exit %d, %v\n%s", code, err, stderr)
		}
		for _, f := range report.Files {
			events, skipped = append(events, f.Events), append(skipped, f.Skipped)
		}
		return report, events, skipped
	}
	report, events, _ := run(1)
	if !slices.Equal(events, []int{1, 0}) || !slices.Equal(report.Failed, []string{filepath.Join(in, "b.mp4")}) || !strings.Contains(report.Warnings[0], "notes.txt") {
		t.Errorf("events %v, failed %q, warnings %q", events, report.Failed, report.Warnings)
	}
	if files := contents(t, out); !strings.Contains(files["report.html"], `"./a%20%231/report.html"`) || len(numbers(files["c/events.csv"], 1)) != 0 {
		t.Errorf("the index does not link to the first page, or an empty night has events: %q", files["c/events.csv"])
	}

	// One is mended, and one has grown.
	for _, name := range []string{"b.mp4", "c.mp4"} {
		_ = os.Remove(filepath.Join(in, name))
		writeNight(t, filepath.Join(in, name), 90, visit{50, 80})
	}
	if _, events, skipped := run(0, "--resume"); !slices.Equal(events, []int{1, 1, 1}) || !slices.Equal(skipped, []bool{true, false, false}) {
		t.Errorf("events %v, skipped %v", events, skipped)
	}
	if report, _, _ := run(1, "--resume", "--padding", "3"); len(report.Failed) != 3 {
		t.Errorf("other flags replaced outputs without --force: %+v", report)
	}
}
