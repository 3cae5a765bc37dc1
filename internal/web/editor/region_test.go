package editor

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/editor/editortest"
	"github.com/proxproj/proxproj/pkg/media"
)

// inFolderOfFrames moves to a new folder, in which frames/ has a black frame and a grey one.
func inFolderOfFrames(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	frames, err := media.CreatePNGs("frames", media.VideoFormat{Width: 80, Height: 60, Channels: 1}, 0, 1)
	check(t, err)
	check(t, frames.Write(make([]uint8, 80*60)))
	check(t, frames.Write(bytes.Repeat([]uint8{grey.R}, 80*60)))
	check(t, frames.Close())
}

func testRegion(t *testing.T, p editortest.Page) {
	inFolderOfFrames(t)
	p.Resize(640, 480)
	// draw has the user work, and checks how many pixels the file then marks.
	draw := func(work func(), said string, want int) {
		t.Helper()
		r := editortest.Start(t, command(Region{Input: "frames", Frame: 1, File: "roi.png", NoBrowser: true}.Run))
		p.Load(r.URL)
		work()
		code, stdout, stderr := r.Wait()
		mask, err := media.ReadMask("roi.png", media.Limits{})
		check(t, err)
		if code != 0 || !strings.Contains(stdout, said) || mask.Count() != want {
			t.Errorf("exit code %d, %q and %d pixels, want %q and %d: %s", code, stdout, mask.Count(), said, want, stderr)
		}
	}
	draw(func() {
		if p.Press("save"); !strings.Contains(p.Text("#message"), "Nothing is marked") {
			t.Error("an empty region was not refused")
		}
		p.Stroke(mouse, 10, 10, 50, 10, 50, 40, 10, 40)
		p.Press("save")
	}, "25% of the frame", 40*30)
	draw(func() {
		p.Press("invert")
		if screen := p.Screen(); screen(p.At(30, 20)) != grey || screen(p.At(70, 50)) == grey {
			t.Error("the page does not show the file's region, inverted, on the second frame")
		}
		p.Press("finish", "keep")
	}, "75% of the frame", 80*60-40*30)
	draw(func() { p.Press("clear", "finish", "discard") }, "not written", 80*60-40*30)
}

func TestARegionThatCouldNotBeSavedIsRefusedAtOnce(t *testing.T) {
	inFolderOfFrames(t)
	check(t, media.WriteImage("small.png", media.NewImage(8, 6, 1, 8)))
	check(t, os.WriteFile("notes.png", []byte("not a picture"), 0o666))
	for job, words := range map[Region]string{
		{File: "small.png"}:         "8x6",
		{File: "notes.png"}:         "notes.png",
		{File: "roi.txt"}:           "roi.txt",
		{File: "none/roi.png"}:      "none/roi.png",
		{File: "frames/000000.png"}: "is the input",
		{File: "roi.png", Frame: 2}: "only 2 frames",
	} {
		job.Input, job.NoBrowser = "frames", true
		var stderr bytes.Buffer
		cmd := command(job.Run)
		cmd.SetArgs([]string{})
		cmd.SetErr(&stderr)
		if code := cli.Execute(t.Context(), cmd); code == 0 || !strings.Contains(stderr.String(), words) {
			t.Errorf("%+v: exit code %d and %q, want a failure with %q", job, code, &stderr, words)
		}
	}
}
