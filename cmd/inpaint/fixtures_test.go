package main

import (
	"bytes"
	"encoding/json"
	"image"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/inpaint"
	"github.com/proxproj/proxproj/pkg/media"
)

const width, height = 40, 32

var hole = image.Rect(14, 12, 20, 17)

// outcome is what a run showed its user.
type outcome struct {
	code           int
	stdout, stderr string
}

func run(t *testing.T, line string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := newCommand()
	cmd.SetArgs(strings.Fields(line))
	cmd.SetOut(&stdout)
	cmd.SetErr(&stderr)
	code := cli.Execute(t.Context(), cmd)
	return outcome{code, stdout.String(), stderr.String()}
}

// succeed runs a command line that must work, and returns its report.
func succeed(t *testing.T, line string) (report inpaint.Report) {
	t.Helper()
	o := run(t, line+" --json --force")
	if o.code != 0 {
		t.Fatalf("inpaint %s: exit code %d: %s", line, o.code, o.stderr)
	}
	must(t, json.Unmarshal([]byte(o.stdout), &report))
	return report
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// paint returns a picture whose samples, from 0 to 1, are given by f.
func paint(channels, depth int, f func(at image.Point, c int) float64) *media.Image {
	m := media.NewImage(width, height, channels, depth)
	for i := range width * height * channels {
		if v := f(image.Pt(i/channels%width, i/channels/width), i%channels); depth == 8 {
			m.Pix[i] = uint8(math.Round(255 * v))
		} else {
			m.Pix16[i] = uint16(math.Round(65535 * v))
		}
	}
	return m
}

func stripes(at image.Point, c int) float64 {
	return 0.55 + 0.35*math.Sin(0.7*float64(at.X)+0.3*float64(at.Y)+float64(c))
}

// damaged is the stripes, with the hole painted in the given colour.
func damaged(colour ...float64) func(image.Point, int) float64 {
	return func(at image.Point, c int) float64 {
		if at.In(hole) {
			return colour[c%len(colour)]
		}
		return stripes(at, c)
	}
}

func maskOf(missing func(image.Point) bool) *media.Image {
	return paint(1, 8, func(at image.Point, _ int) float64 {
		if missing(at) {
			return 1
		}
		return 0
	})
}

func inHole(at image.Point) bool { return at.In(hole) }

// setUp moves to a new folder that holds in.png, mask.png and truth.png.
func setUp(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	save(t, "in.png", paint(3, 8, damaged(0)))
	save(t, "mask.png", maskOf(inHole))
	save(t, "truth.png", paint(3, 8, stripes))
}

func save(t *testing.T, name string, m *media.Image) {
	t.Helper()
	must(t, media.WriteImage(name, m))
}

func load(t *testing.T, name string) *media.Image {
	t.Helper()
	m, err := media.ReadImage(name, media.Limits{})
	must(t, err)
	return m
}

func contents(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	must(t, err)
	return string(data)
}

func sampleAt(m *media.Image, i int) float64 {
	if m.Depth() == 8 {
		return float64(m.Pix[i])
	}
	return float64(m.Pix16[i])
}

// distance returns the norm of a - b over the pixels that in selects.
func distance(a, b *media.Image, in func(image.Point) bool) float64 {
	var sum float64
	for i := range width * height * a.Channels {
		if in(image.Pt(i/a.Channels%width, i/a.Channels/width)) {
			sum += math.Pow(sampleAt(a, i)-sampleAt(b, i), 2)
		}
	}
	return math.Sqrt(sum)
}

func known(at image.Point) bool { return !at.In(hole) }
