package main

import (
	"maps"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

// folderOfPan pans over blocks of random greys, by two pixels a frame from
// frame first on, and keeps a red figure in view.
func folderOfPan(t *testing.T, frames, first int) string {
	t.Helper()
	dir := t.TempDir()
	for i := range frames {
		m := media.NewImage(80, 56, 3, 8)
		for p := range m.Width * m.Height {
			x, y := p%m.Width, p/m.Width
			v := uint8(60 + rand.NewPCG(uint64((x+2*max(i-first, 0))/5), uint64(y/5)).Uint64()%140)
			if copy(m.Pix[3*p:], []uint8{v, v, v}); i >= first && x >= 34 && x < 46 && y >= 20 && y < 44 {
				copy(m.Pix[3*p:], []uint8{220, uint8(y / 4 % 2 * 60), 20})
			}
		}
		save(t, framePath(dir, i), m)
	}
	return dir
}

func TestAPanHasAPanoramaAndAPlateOfItsOwnSize(t *testing.T) {
	out := t.TempDir()
	if report := succeed(t, folderOfPan(t, 41, 0), "-o", out, "--emit", "plate,panorama"); len(report.Warnings) > 0 {
		t.Errorf("warnings: %q", report.Warnings)
	}
	for name, want := range map[string]int{"plate.png": 80, "panorama.png": 160} {
		m := must(media.ReadImage(filepath.Join(out, name), media.Limits{}))
		if m.Width > want+want/20 || m.Width < want-want/20 {
			t.Errorf("%s is %d wide, want about %d", name, m.Width, want)
		}
		for p := range m.Width * m.Height {
			if int(m.Pix[3*p])-int(m.Pix[3*p+2]) > 30 {
				t.Fatalf("%s shows the figure at (%d, %d)", name, p%m.Width, p/m.Width)
			}
		}
	}
	fail(t, 2, "panorama", "--live", "-", "-o", out, "--emit", "panorama")
}

func TestShardsOfAPanEqualASingleRun(t *testing.T) {
	in, single, split := folderOfPan(t, 610, 570), t.TempDir(), t.TempDir()
	const emit = "--emit=background,boxes,panorama"
	succeed(t, in, "-o", single, emit)
	succeed(t, in, "-o", split, emit, "--shard", "1/2", "--threads", "1")
	succeed(t, in, "-o", split, emit, "--shard", "0/2")
	succeed(t, "--merge", split)
	if want := contents(t, single); len(want["boxes.csv"]) == 0 || !maps.Equal(contents(t, split), want) {
		t.Error("the outputs differ, or there are no boxes")
	}
}
