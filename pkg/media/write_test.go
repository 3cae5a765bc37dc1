package media

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

func TestAnImageReadsBackExactlyUnlessALossWasAnnounced(t *testing.T) {
	for _, name := range append([]string{"x.PGM", "x.pnm"}, writable...) {
		for channels := 1; channels <= 4; channels++ {
			for _, m := range []*Image{noise(19, 17, channels, 8), noise(19, 17, channels, 16), noise(1, 1, channels, 8)} {
				losses := must(CheckWrite(name, m))
				back, err := ReadImage(saved(t, name, m), Limits{})
				check(t, err)
				largest, _ := difference(back, m)
				lossy := name == "x.jpg" || name == "x.gif"
				if largest > 0 && losses == nil || largest == 0 && losses != nil && !lossy {
					t.Errorf("%s, %d channels of %d bits: off by %v with the losses %q", name, channels, m.Depth(), largest, losses)
				}
				if name == "x.png" && back.Channels != channels {
					t.Errorf("PNG turns %d channels into %d", channels, back.Channels)
				}
			}
		}
	}
}

func TestColoursUnderTransparencyAreKept(t *testing.T) {
	m := noise(19, 17, 4, 8)
	for i := 3; i < len(m.Pix); i += 8 {
		m.Pix[i] = 0
	}
	for _, name := range []string{"x.png", "x.tif", "x.webp"} {
		if !slices.Equal(must(ReadImage(saved(t, name, m), Limits{})).Pix, m.Pix) {
			t.Errorf("%s changes them", name)
		}
	}
}

func TestWhatCannotBeWrittenIsRefusedBeforehand(t *testing.T) {
	_, err := CheckWrite("x.heic", nil)
	wantError(t, err, "x.heic", ".png")
	_, err = CheckWrite("x.webp", NewImage(20000, 1, 3, 8))
	wantError(t, err, "16383", "20000x1")
	wantError(t, WriteImage(filepath.Join(t.TempDir(), "x.jpg"), &Image{Width: 2, Height: 2, Channels: 3}), "0 samples")
}

func TestAFullDiskIsAnError(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("there is no /dev/full")
	}
	full := func(name string) string {
		path := filepath.Join(t.TempDir(), name)
		check(t, os.Symlink("/dev/full", path))
		return path
	}
	m := noise(16, 16, 3, 8)
	for _, name := range writable {
		if err := WriteImage(full(name), m); !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("%s: %v", name, err)
		}
	}
	for name, create := range map[string]func(string, VideoFormat) (FrameWriter, error){"x.mp4": CreateMP4, "x.gif": CreateGIF} {
		w, err := create(full(name), VideoFormat{Width: 16, Height: 16, Channels: 3})
		if err == nil {
			err = errors.Join(w.Write(m.Pix), w.Close())
		}
		if !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkImage(b *testing.B) {
	m := ramp(4000, 3000, 3, 8)
	for i, v := range noise(4000, 3000, 3, 8).Pix {
		m.Pix[i] += v % 4
	}
	for _, name := range []string{"x.png", "x.jpg"} {
		path := saved(b, name, m)
		b.Run(fmt.Sprint("write/", name), func(b *testing.B) {
			for b.Loop() {
				check(b, WriteImage(path, m))
			}
		})
		b.Run(fmt.Sprint("read/", name), func(b *testing.B) {
			for b.Loop() {
				must(ReadImage(path, Limits{}))
			}
		})
	}
}
