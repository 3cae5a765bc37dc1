package media

import (
	"errors"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/mediatest"
)

func TestMain(m *testing.M) {
	Silence()
	os.Exit(m.Run())
}

func must[T any](v T, err error) T { return mediatest.Must(v, err) }

var check, wantError = mediatest.Check, mediatest.WantError

// tools find each program once, by what it answers and not only by its name.
var tools = map[string]func() ([]byte, error){"imagemagick": finder("imagemagick"), "ffmpeg": finder("ffmpeg"), "ffprobe": finder("ffprobe")}

func finder(name string) func() ([]byte, error) {
	return sync.OnceValues(exec.Command("bash", must(filepath.Abs("../../scripts/find-tool.sh")), name).Output)
}

// tool runs one of the tools in dir and returns its output, or skips the test if
// the program is not installed.
func tool(t testing.TB, dir, commandLine string) []byte {
	t.Helper()
	words := strings.Fields(commandLine)
	program, err := tools[words[0]]()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 {
		t.Skipf("%s is not installed", words[0])
	}
	check(t, err)
	cmd := exec.CommandContext(t.Context(), strings.TrimSuffix(string(program), "\n"), words[1:]...)
	var complaints strings.Builder
	cmd.Dir, cmd.Stderr = dir, &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", commandLine, err, &complaints)
	}
	return out
}

// sharedFiles lists public test data that lies beside the repository, or skips
// the test.
func sharedFiles(t *testing.T, pattern string) []string {
	t.Helper()
	paths := must(filepath.Glob("../../../shared/data/" + pattern))
	if len(paths) == 0 {
		t.Skipf("there is no ../shared/data/%s", pattern)
	}
	return paths
}

func tempFile(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, data, 0o666))
	return path
}

func saved(t testing.TB, name string, m *Image) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, WriteImage(path, m))
	return path
}

func noise(width, height, channels, depth int) *Image {
	return fromBuffer(mediatest.Noise(width, height, channels, depth), Metadata{})
}

// ramp returns a smooth image with no symmetry, which lossy formats keep well.
func ramp(width, height, channels, depth int) *Image {
	m := NewImage(width, height, channels, depth)
	for i := range width * height {
		x, y := float64(i%width)/float64(width), float64(i/width)/float64(height)
		for k, v := range []float64{0.1 + 0.5*x + 0.3*y, 0.9 - 0.6*y, 0.3 + 0.5*x*y, 1 - 0.5*x}[:channels] {
			m.buffer().Set(i*channels+k, uint16(0xffff*v))
		}
	}
	return m
}

// straight returns a colour without the rounding of premultiplied alpha.
func straight(c color.Color) color.NRGBA64 {
	if c, ok := c.(color.NRGBA); ok {
		return color.NRGBA64{257 * uint16(c.R), 257 * uint16(c.G), 257 * uint16(c.B), 257 * uint16(c.A)}
	}
	return color.NRGBA64Model.Convert(c).(color.NRGBA64)
}

// difference returns the largest and the mean difference between samples, on
// the 8-bit scale. Images of two sizes differ by 255.
func difference(a, b image.Image) (largest, mean float64) {
	size := a.Bounds().Size()
	if size != b.Bounds().Size() {
		return 255, 255
	}
	for i := range size.X * size.Y {
		p, q := straight(a.At(i%size.X, i/size.X)), straight(b.At(i%size.X, i/size.X))
		for _, pair := range [][2]uint16{{p.R, q.R}, {p.G, q.G}, {p.B, q.B}, {p.A, q.A}} {
			d := float64(max(pair[0], pair[1])-min(pair[0], pair[1])) / 257
			largest, mean = max(largest, d), mean+d
		}
	}
	return largest, mean / float64(4*size.X*size.Y)
}
