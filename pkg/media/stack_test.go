package media

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
)

func TestEveryPageOfAStackIsAFrame(t *testing.T) {
	dir := t.TempDir()
	tool(t, dir, "imagemagick -size 5x3 xc:gray(10) xc:gray(20) xc:gray(30) -depth 8 -compress zip -write ../x.gif -write a.tif -depth 16 TIFF64:b.tif")
	for path, levels := range map[string][]uint8{filepath.Join(dir, "a.tif"): {10, 20, 30}, dir: {10, 20, 30, 10, 20, 30}} {
		r := open(t, path, true)
		frames := readAll(t, r)
		if !slices.EqualFunc(frames, levels, func(pix []uint8, v uint8) bool { return bytes.Count(pix, []uint8{v}) == 15 }) || r.Warnings() != nil {
			t.Errorf("%s gives %v, with the warnings %q", path, frames, r.Warnings())
		}
	}
	for _, name := range []string{"a.tif", "../x.gif"} {
		if w := fmt.Sprint(must(ReadImage(filepath.Join(dir, name), Limits{})).Warnings()); !strings.Contains(w, "holds 3 pages") {
			t.Errorf("%s as an image: the warnings are %s", name, w)
		}
	}
	data := must(os.ReadFile(filepath.Join(dir, "a.tif")))
	if r := open(t, tempFile(t, "x.tif", data[:len(data)*7/10]), true); r.Frames() != 2 || !strings.Contains(fmt.Sprint(r.Warnings()), "cut off") {
		t.Errorf("a stack that is cut off has %d frames, and the warnings %q", r.Frames(), r.Warnings())
	}
}

func TestAnUnspecifiedSampleIsABandAndNotAlpha(t *testing.T) {
	for _, channels := range []int{2, 4} {
		want := noise(5, 3, channels, 16)
		m := must(ReadImage(tempFile(t, "x.tif", must(native.EncodeTIFF(want.buffer(), 1))), Limits{}))
		if m.HasAlpha() || !m.Opaque() || !slices.Equal(m.Pix16, want.Pix16) {
			t.Errorf("%d channels: read as %+v", channels, m)
		}
		if kinds := exif.FirstDirectory(must(os.ReadFile(saved(t, "y.tif", m)))).List(exif.TagExtraSamples); !slices.Equal(kinds, []int{0}) {
			t.Errorf("%d channels: written with the extra samples %v", channels, kinds)
		}
		losses := fmt.Sprint(must(CheckWrite("y.png", m)))
		if png := must(ReadImage(saved(t, "y.png", m), Limits{})); png.Channels != channels-1 || !strings.Contains(losses, "band") {
			t.Errorf("%d channels: PNG has %d, with the losses %s", channels, png.Channels, losses)
		}
	}
}
