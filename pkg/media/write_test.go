package media

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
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

func TestPNGOfManyStripsIsValidAndTheSameOnAnyNumberOfCores(t *testing.T) {
	m := ramp(600, 1100, 2, 16)
	copy(m.Pix16[5000:], noise(600, 20, 2, 16).Pix16)
	clear(m.Pix16[len(m.Pix16)/2:][:9000])
	var many, one bytes.Buffer
	check(t, encodePNG(&many, m))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	check(t, encodePNG(&one, m))
	if !bytes.Equal(many.Bytes(), one.Bytes()) {
		t.Error("the files differ")
	}
	if largest, _ := difference(must(png.Decode(&many)), m); largest != 0 {
		t.Errorf("Go's decoder finds it off by %v", largest)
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

func TestFastConversionsEqualThePlainOne(t *testing.T) {
	for from := 1; from <= 4; from++ {
		m := noise(31, 7, from, 8)
		for to := 1; to <= 4; to++ {
			// The plain way rounds twice, to 16 bits and then to 8.
			if largest, mean := difference(m.Convert(to, 8), m.Convert(to, 16).Convert(to, 8)); largest > 1 || mean > 0.02 {
				t.Errorf("%d to %d channels: off by up to %v", from, to, largest)
			}
		}
	}
	primaries := &Image{Width: 3, Height: 1, Channels: 3, Pix: []uint8{255, 0, 0, 0, 255, 0, 0, 0, 255}}
	if got := primaries.Convert(1, 8).Pix; !slices.Equal(got, []uint8{76, 150, 29}) {
		t.Errorf("red, green and blue are the greys %v", got)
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
