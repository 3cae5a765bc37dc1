package main

import (
	"bytes"
	"encoding/json"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/emdflow"
	"github.com/proxproj/proxproj/pkg/media"
)

const width, height = 64, 40

var (
	black, white = color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}
	transparent  = color.NRGBA{}
)

func TestMain(m *testing.M) {
	media.Silence()
	os.Exit(m.Run())
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// square writes an image with a 12 by 12 square at (x, y), and returns its name.
func square(t *testing.T, name string, x, y int, shape, background color.NRGBA) string {
	t.Helper()
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for at := range width * height {
		c := background
		if image.Pt(at%width, at/width).In(image.Rect(x, y, x+12, y+12)) {
			c = shape
		}
		img.SetNRGBA(at%width, at/width, c)
	}
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return write(t, name, file.String())
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return name
}

// squares moves to an empty folder and writes two black squares on white. The
// second lies 30 pixels to the right of the first, and 16 below.
func squares(t *testing.T) (a, b string) {
	t.Helper()
	t.Chdir(t.TempDir())
	return square(t, "a.png", 8, 4, black, white), square(t, "b.png", 38, 20, black, white)
}

func run(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	command := newCommand()
	command.SetArgs(args)
	command.SetOut(&out)
	command.SetErr(&errs)
	return cli.Execute(t.Context(), command), out.String(), errs.String()
}

func succeed(t *testing.T, args ...string) (report emdflow.Report) {
	t.Helper()
	code, stdout, stderr := run(t, append(args, "--json", "--force")...)
	if err := json.Unmarshal([]byte(stdout), &report); code != 0 || err != nil {
		t.Fatalf("%v: exit %d, %v: %s", args, code, err, stderr)
	}
	return report
}

func wantDistance(t *testing.T, r emdflow.Report, exact float64) {
	t.Helper()
	if slack := 1e-9 * exact; r.Status != "converged" || r.LowerBound > exact+slack || r.Distance < exact-slack ||
		math.Abs(r.Distance-r.LowerBound) > emdflow.DefaultTol*r.Distance {
		t.Errorf("%s in [%v, %v], want %v", r.Status, r.LowerBound, r.Distance, exact)
	}
}
