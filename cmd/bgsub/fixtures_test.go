package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/bgsub"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// The test scene has an odd size, to catch padding and cropping.
const width, height = 49, 33

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// walker is where the one object is in frame i. It jumps too far for a frame to
// pass for its neighbour.
func walker(i int) image.Rectangle {
	return image.Rect(0, 0, 9, 11).Add(image.Pt(2+i*7%36, 2+i*5%19))
}

func ground(x, y, c int) uint8 { return uint8(70 + 10*c + x + y) }

func drawFrame(i int) *media.Image {
	r, frame := rand.New(rand.NewPCG(uint64(i), 1)), media.NewImage(width, height, 3, 8)
	for j := range frame.Pix {
		x, y, c := j/3%width, j/3/width, j%3
		frame.Pix[j] = ground(x, y, c) + uint8(r.IntN(3)) - 1
		if image.Pt(x, y).In(walker(i)) {
			frame.Pix[j] = []uint8{240, 220, 10}[c]
		}
	}
	return frame
}

func framePath(dir string, i int) string { return filepath.Join(dir, fmt.Sprintf("frame%d.bmp", i)) }

func save(t *testing.T, path string, m *media.Image) {
	t.Helper()
	if err := media.WriteImage(path, m); err != nil {
		t.Fatal(err)
	}
}

func folderOfFrames(t *testing.T, n int) string {
	t.Helper()
	dir := t.TempDir()
	for i := range n {
		save(t, framePath(dir, i), drawFrame(i))
	}
	return dir
}

func execute(ctx context.Context, args ...string) (code int, stdout, stderr string) {
	var out, errOut bytes.Buffer
	cmd := newCommand()
	cmd.SetArgs(args)
	cmd.SetOut(&out)
	cmd.SetErr(&errOut)
	return cli.Execute(ctx, cmd), out.String(), errOut.String()
}

func succeed(t *testing.T, args ...string) (report bgsub.Report) {
	t.Helper()
	code, stdout, stderr := execute(t.Context(), append(args, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &report); code != 0 || err != nil {
		t.Fatalf("bgsub %v: exit %d, %v\n%s", args, code, err, stderr)
	}
	return report
}

func fail(t *testing.T, wantCode int, want string, args ...string) {
	t.Helper()
	if code, stdout, stderr := execute(t.Context(), args...); code != wantCode || stdout != "" || !strings.Contains(stderr, want) {
		t.Errorf("bgsub %v: exit %d with %q; want exit %d with %q", args, code, stderr, wantCode, want)
	}
}

// contents returns the files under dir, other than its shards, by name.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, e fs.DirEntry, err error) error {
		if name == "shards" {
			return fs.SkipDir
		}
		if err == nil && !e.IsDir() {
			files[name] = string(must(os.ReadFile(filepath.Join(dir, name))))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func picture(dir, sequence string, number int) *media.Image {
	return must(media.ReadImage(filepath.Join(dir, sequence, fmt.Sprintf("%06d.png", number)), media.Limits{}))
}

// wantWalker fails unless a mask, whose rows may be padded, shows frame i's
// walker: an intersection over union of 0.75, where its neighbours' have 0.07.
func wantWalker(t *testing.T, mask []uint8, stride, i int) {
	t.Helper()
	both, either := 0, 0
	for j, v := range mask {
		inside := image.Pt(j%stride, j/stride).In(walker(i))
		if inside && v > 127 {
			both++
		}
		if inside || v > 127 {
			either++
		}
	}
	if 4*both < 3*either {
		t.Fatalf("frame %d: the mask and the walker share %d of %d pixels", i, both, either)
	}
}

func TestMain(m *testing.M) {
	media.Silence()
	m.Run()
}
