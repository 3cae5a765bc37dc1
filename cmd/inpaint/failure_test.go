package main

import (
	"encoding/json"
	"image"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/inpaint"
	"github.com/proxproj/proxproj/pkg/media"
)

func names(t *testing.T, folder string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	must(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestBadInputGetsOneLineAndLeavesNothing(t *testing.T) {
	setUp(t)
	save(t, "small.png", media.NewImage(7, 5, 1, 8))
	save(t, "full.png", maskOf(func(image.Point) bool { return true }))
	must(t, os.WriteFile("junk.png", []byte("\x00\x01 no picture"), 0o666))
	must(t, os.WriteFile("table.csv", []byte("1,2\n,4\n"), 0o666))
	must(t, os.Mkdir("empty", 0o777))
	before := names(t, ".")
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"absent.png --mask mask.png -o out.png", 1, "absent.png"},
		{"junk.png --mask mask.png -o out.png", 1, "junk.png"},
		{"in.png --mask absent.png -o out.png", 1, "absent.png"},
		{"in.png --mask small.png -o out.png", 1, "7x5 but in.png is 40x32"},
		{"in.png --mask mask.png --truth small.png -o out.png", 1, "7x5 but in.png is 40x32"},
		{"in.png --mask full.png -o out.png", 1, "nothing to fill it from"},
		{"in.png --mask mask.png --grow 99999999999 -o out.png", 1, "nothing to fill it from"},
		{"in.png --mask mask.png -o truth.png", 1, "--force"},
		{"in.png --mask mask.png -o mask.png --force", 1, "input"},
		{"in.png --mask mask.png -o out.xyz", 1, "out.xyz"},
		{"in.png --mask mask.png -o out.png --memory 1M --method global", 1, "--method patch"},
		{"in.png --mask empty -o out.png", 1, "folder"},
		{"empty --mask mask.png -o out", 1, "no images"},
		{"table.csv -o out.png", 1, "out.png"},
		{"table.csv -o out.csv --truth table.csv", 1, "row 2, column 1"},
		{"table.csv -o out.csv --key red", 2, "matrix"},
		{"in.png -o out.png", 2, "--mask or --key"},
		{"in.png --mask mask.png", 2, "-o"},
		{"in.png --key 300,0,0 -o out.png", 2, "not a colour"},
		{"in.png --invert-mask -o out.png", 2, "needs --mask"},
		{"in.png --mask mask.png --grow -1 -o out.png", 2, "negative"},
		{"in.png --mask mask.png --noise 3 --eps 3 -o out.png", 2, "one of them"},
	} {
		o := run(t, c.line)
		if o.code != c.code || o.stdout != "" || strings.Count(o.stderr, "\n") != 1 || !strings.Contains(o.stderr, c.want) {
			t.Errorf("inpaint %s: %+v, want the exit code %d and one line with %q", c.line, o, c.code, c.want)
		}
		if after := names(t, "."); !slices.Equal(after, before) {
			t.Fatalf("inpaint %s left %v", c.line, after)
		}
	}
}

func TestABadFileOfAFolderDoesNotStopTheRest(t *testing.T) {
	setUp(t)
	succeed(t, "in.png --mask mask.png -o want.png")
	for _, folder := range []string{"photos", "masks"} {
		must(t, os.Mkdir(folder, 0o777))
	}
	must(t, os.WriteFile("photos/b.png", []byte("\x00 cut off"), 0o666))
	for _, name := range []string{"a.png", "c.tif", "d.png"} {
		save(t, "photos/"+name, load(t, "in.png"))
	}
	for _, name := range []string{"a.png", "b.png", "c.png"} {
		save(t, "masks/"+name, load(t, "mask.png"))
	}
	for mask, want := range map[string][]string{"mask.png": {"a.png", "c.tif", "d.png"}, "masks": {"a.png", "c.tif"}} {
		out := "by-" + mask
		o := run(t, "photos --json --mask "+mask+" -o "+out)
		var report inpaint.FolderReport
		must(t, json.Unmarshal([]byte(o.stdout), &report))
		if o.code != 1 || !slices.Equal(names(t, out), want) || len(report.Files) != len(want) || len(report.Failed) != 4-len(want) {
			t.Fatalf("with %s: %+v, and the outputs %v", mask, o, names(t, out))
		}
		for _, name := range want {
			if !slices.Equal(load(t, out+"/"+name).Pix, load(t, "want.png").Pix) {
				t.Errorf("with %s, %s differs from a run on its own", mask, name)
			}
		}
	}
	if o := run(t, "photos --mask mask.png -o photos --force"); o.code != 1 || !slices.Equal(load(t, "photos/a.png").Pix, load(t, "in.png").Pix) {
		t.Errorf("the inputs were replaced: %+v", o)
	}
}
