package main

import (
	"bytes"
	"encoding/json"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/inpaint"
	"github.com/proxproj/proxproj/internal/web/browsertest"
	"github.com/proxproj/proxproj/internal/web/editor/editortest"
)

func TestEdit(t *testing.T) {
	p := editortest.Page{Page: browsertest.Open(t, "about:blank")}
	p.Resize(640, 480)
	// edit runs the command, lets the user work, and has them finish.
	edit := func(t *testing.T, line string, work func()) (report inpaint.EditReport) {
		t.Helper()
		defer p.Within(t)()
		r := editortest.Start(t, newCommand(), strings.Fields(line+" --edit --json")...)
		p.Load(r.URL)
		p.SetSize(8)
		work()
		p.Press("finish")
		code, stdout, stderr := r.Wait()
		if code != 0 {
			t.Fatalf("exit code %d: %s", code, stderr)
		}
		must(t, json.Unmarshal([]byte(stdout), &report))
		return report
	}

	for pointer, depth := range map[browsertest.Pointer]int{browsertest.Mouse: 8, browsertest.Pen: 16, browsertest.Touch: 8} {
		t.Run("by "+string(pointer)+" the saved file is the command's own", func(t *testing.T) {
			setUp(t)
			save(t, "in.png", paint(3, depth, damaged(0)))
			report := edit(t, "in.png", func() {
				p.Stroke(pointer, 14.5, 14.5, 17, 14.5, 19.5, 14.5)
				p.Press("fill", "save", "save-mask")
			})
			if report.Output != "in-edited.png" || report.Mask != "in-edited-mask.png" {
				t.Fatalf("saved %q and %q", report.Output, report.Mask)
			}
			succeed(t, "in.png --mask in-edited-mask.png -o again.png")
			if contents(t, "again.png") != contents(t, report.Output) {
				t.Error("the command gives another file for the saved mask")
			}
			got, truth := load(t, report.Output), paint(3, depth, stripes)
			far := func(at image.Point) bool { return !at.In(hole.Inset(-4)) }
			if left := distance(got, truth, inHole) / distance(load(t, "in.png"), truth, inHole); got.Depth() != depth || left > 0.1 || distance(got, truth, far) > 0 {
				t.Errorf("at %d bits, %.2f of the damage is left and the rest moved by %v", got.Depth(), left, distance(got, truth, far))
			}
		})
	}

	t.Run("a turned JPEG is painted upright and keeps its metadata", func(t *testing.T) {
		setUp(t)
		save(t, "plain.jpg", paint(3, 8, damaged(0)))
		// Orientation 6 turns the picture right, so that x, y is shown at height-y, x.
		const exif = "\xff\xe1\x00\x2eExif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x02" +
			"\x01\x0f\x00\x02\x00\x00\x00\x04Zed\x00" + "\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" + "\x00\x00\x00\x00"
		must(t, os.WriteFile("in.jpg", []byte("\xff\xd8"+exif+contents(t, "plain.jpg")[2:]), 0o666))
		edit(t, "in.jpg -o out.jpg", func() {
			if shown := p.ColourAt(p.At(17.5, 17)); shown.G > 30 {
				t.Errorf("the page shows %v where the damage is", shown)
			}
			p.Stroke(browsertest.Mouse, 17.5, 14, 17.5, 20)
			p.Press("fill", "save")
		})
		got := load(t, "out.jpg")
		if filled := got.NRGBA64At(17, 17).G >> 8; got.Width != height || filled < 40 || !strings.Contains(contents(t, "out.jpg"), "Zed") {
			t.Errorf("the result is %d wide, has %d in the hole, or lost the camera's make", got.Width, filled)
		}
	})

	t.Run("a given mask is the start, and only its own files are replaced", func(t *testing.T) {
		setUp(t)
		succeed(t, "in.png --mask mask.png --grow 1 -o want.png")
		edit(t, "in.png --mask mask.png --grow 1", func() {
			must(t, os.WriteFile("in-edited.png", []byte("other work"), 0o666))
			p.Press("fill", "save")
			if contents(t, "in-edited-2.png") != contents(t, "want.png") {
				t.Error("the first save is not the command's result")
			}
			p.Stroke(browsertest.Mouse, 32, 24)
			p.Press("fill", "save")
			if bytes.Equal(load(t, "in-edited-2.png").Pix, load(t, "want.png").Pix) {
				t.Error("the second fill was not saved")
			}
			p.Press("undo", "undo", "undo", "save")
		})
		if contents(t, "in-edited-2.png") != contents(t, "in.png") || contents(t, "in-edited.png") != "other work" {
			t.Error("undoing everything should save a copy, and leave the other file")
		}
	})

	t.Run("nothing is written unasked", func(t *testing.T) {
		setUp(t)
		report := edit(t, "in.png", func() {})
		if files, _ := filepath.Glob("*"); report.Output != "" || !slices.Equal(files, []string{"in.png", "mask.png", "truth.png"}) {
			t.Errorf("the report names %q and the folder holds %q", report.Output, files)
		}
	})
}

func TestEditRefusesBeforeAnyWorkIsDone(t *testing.T) {
	setUp(t)
	must(t, os.WriteFile("table.csv", []byte("1,2\n3,\n"), 0o666))
	for line, words := range map[string]string{
		"in.png":                         "--no-browser needs --edit",
		"in.png --edit -o in.png -f":     "is the input",
		"in.png --edit -o truth.png":     "use --force",
		"in.png --edit -o out.doc":       "out.doc",
		"in.png --edit -o none/out.png":  "none/out.png",
		"in.png --edit --noise 3":        "--noise does not apply",
		"in.png --edit --mask table.csv": "table.csv",
		"table.csv --edit":               "one picture",
		". --edit":                       "one picture",
		"absent.png --edit":              "absent.png",
	} {
		if o := run(t, line+" --no-browser"); o.code == 0 || !strings.Contains(o.stderr, words) {
			t.Errorf("inpaint %s: exit code %d and %q, want a failure with %q", line, o.code, o.stderr, words)
		}
	}
}
