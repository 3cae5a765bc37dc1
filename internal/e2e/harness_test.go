package e2e

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/proxproj/proxproj/pkg/media"
)

// patience is how long a run of a second may take before it counts as hung.
const patience = 2 * time.Minute

var bin string

func TestMain(m *testing.M) {
	media.Silence()
	// Commands inherit a signal that is ignored, as it is in a script's background,
	// but not one that is caught.
	if signal.Ignored(os.Interrupt) {
		signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	}
	var err error
	if bin, err = os.MkdirTemp("", "proxproj-bin"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(bin)
	m.Run()
}

var build = sync.OnceValue(func() error {
	// The test cache notices only the files that a test has looked at.
	for _, dir := range []string{"../../cmd", "../../internal", "../../pkg"} {
		_ = filepath.WalkDir(dir, func(string, fs.DirEntry, error) error { return nil })
	}
	cmd := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", bin, "../../cmd/bgsub", "../../cmd/emdflow", "../../cmd/inpaint")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
})

// A job is a small run of one command. In its arguments, the inputs begin with
// "in" and the outputs with "out".
type job struct {
	name, line string
}

var jobs = []job{
	{"bgsub to mp4", "bgsub in.mp4 -o out --trace out/trace.csv"},
	{"bgsub to png", "bgsub in.mp4 -o out --format png --emit mask,background"},
	{"emdflow", "emdflow in-a.png in-b.png -o out.svg --trace out.csv"},
	{"inpaint", "inpaint in.jpg --mask in-a.png -o out.png --trace out.csv"},
}

func (j job) args(more ...string) []string { return append(strings.Fields(j.line), more...) }

// eachJob runs test for every job, in a folder that holds the inputs.
func eachJob(t *testing.T, test func(*testing.T, folder, job)) {
	t.Helper()
	for _, j := range jobs {
		t.Run(j.name, func(t *testing.T) { test(t, newFolder(t), j) })
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A folder is where commands run.
type folder struct {
	t   *testing.T
	dir string
}

const width, height = 64, 48

// scene returns a textured or black picture with a white square at x.
func scene(x int, textured bool) *media.Image {
	m := media.NewImage(width, height, 3, 8)
	for i := range m.Pix {
		px, py := i/3%width, i/3/width
		if px >= x && px < x+10 && py >= 20 && py < 30 {
			m.Pix[i] = 255
		} else if textured {
			m.Pix[i] = uint8((px*px*7 + py*py*13 + px*py*(i%3)) % 128)
		}
	}
	return m
}

func newFolder(t *testing.T) folder {
	t.Helper()
	t.Parallel()
	check(t, build())
	f := folder{t, t.TempDir()}
	check(t, media.WriteImage(f.path("in-a.png"), scene(10, false)))
	check(t, media.WriteImage(f.path("in-b.png"), scene(40, false)))
	check(t, media.WriteImage(f.path("in.jpg"), scene(10, true)))
	w, err := media.CreateMP4(f.path("in.mp4"), media.VideoFormat{Width: width, Height: height, Channels: 3})
	check(t, err)
	for n := range 24 {
		check(t, w.Write(scene(2*n, true).Pix))
	}
	check(t, w.Close())
	return f
}

func (f folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f folder) read(name string) []byte {
	f.t.Helper()
	data, err := os.ReadFile(f.path(name))
	check(f.t, err)
	return data
}

func (f folder) write(name string, data []byte) {
	f.t.Helper()
	check(f.t, os.WriteFile(f.path(name), data, 0o666))
}

// A snapshot maps the paths in a folder to digests of their contents.
type snapshot map[string][sha256.Size]byte

func (f folder) snapshot() snapshot {
	s := snapshot{}
	check(f.t, fs.WalkDir(os.DirFS(f.dir), ".", func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(f.path(path))
		s[path] = sha256.Sum256(data)
		return err
	}))
	return s
}

func (s snapshot) names() []string { return slices.Sorted(maps.Keys(s)) }

func (s snapshot) visible() snapshot {
	s = maps.Clone(s)
	maps.DeleteFunc(s, func(path string, _ [sha256.Size]byte) bool { return strings.Contains("/"+path, "/.") })
	return s
}

func wantSame(t *testing.T, got, want snapshot) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Errorf("the files changed: there are %q, and there were %q", got.names(), want.names())
	}
}

// A process is a command that has been started.
type process struct {
	*exec.Cmd

	t              *testing.T
	stdout, stderr strings.Builder
}

// start runs a command under the shell's ulimit, if a limit is given.
func (f folder) start(limit string, args []string) *process {
	f.t.Helper()
	if limit != "" {
		limit = "ulimit " + limit + " && "
	}
	return f.startAfter(limit, args)
}

// startAfter runs a command after some of the shell's.
func (f folder) startAfter(prelude string, args []string) *process {
	f.t.Helper()
	script := prelude + `exec "$0" "$@"`
	ctx, cancel := context.WithTimeout(f.t.Context(), patience)
	f.t.Cleanup(cancel)
	p := &process{t: f.t}
	p.Cmd = exec.CommandContext(ctx, "sh", slices.Concat([]string{"-c", script, filepath.Join(bin, args[0])}, args[1:])...)
	p.Dir, p.Stdout, p.Stderr = f.dir, &p.stdout, &p.stderr
	// Each thread reserves addresses, so a cap on them suits only so many.
	p.Env = append(os.Environ(), "GOMAXPROCS=2", "OPENBLAS_NUM_THREADS=2")
	check(f.t, p.Start())
	return p
}

func (f folder) run(args []string) *process { return f.start("", args) }

func (p *process) exitCode() int {
	if err := p.Wait(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		p.t.Fatal(err)
	}
	return p.ProcessState.ExitCode()
}

// wantSuccess waits for a run that has nothing to say on standard error.
func (p *process) wantSuccess() (stdout string) {
	p.t.Helper()
	if code := p.exitCode(); code != 0 || p.stderr.Len() > 0 {
		p.t.Fatalf("%q exits with %d and says %.500q", p.Args[3:], code, &p.stderr)
	}
	return p.stdout.String()
}

// wantFailure waits for a run that ends with one line that holds the parts.
func (p *process) wantFailure(code int, parts ...string) {
	p.t.Helper()
	got, message := p.exitCode(), p.stderr.String()
	lacks := func(part string) bool { return !strings.Contains(message, part) }
	if got != code || p.stdout.Len() > 0 || strings.Count(message, "\n") != 1 || slices.ContainsFunc(parts, lacks) || !lacks(".partial") {
		p.t.Errorf("%q exits with %d, prints %q and says %.500q; want %d and one line with %q", p.Args[3:], got, &p.stdout, message, code, parts)
	}
}
