package media

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"testing"
)

// deepClip stores samples in a pixel format as a video of 66x34, without loss.
func deepClip(t *testing.T, samples []uint16, pixelFormat, output string) string {
	t.Helper()
	raw := tempFile(t, "raw", must(binary.Append(nil, binary.LittleEndian, samples)))
	return clip(t, "-f rawvideo -s 66x34 -pix_fmt "+pixelFormat+" -i "+raw+" "+output)
}

func readAll16(t *testing.T, r *VideoReader) (samples []uint16) {
	t.Helper()
	pix := make([]uint16, r.Format().FrameSize())
	for range r.Frames() {
		check(t, r.Read16(pix))
		samples = append(samples, pix...)
	}
	if err := r.Read16(pix); !errors.Is(err, io.EOF) {
		t.Errorf("after the last frame: %v", err)
	}
	return samples
}

// wantDeep reads a deep source as RGB and as grey, and compares pixel i of all
// its frames with want(i), whose last value is the grey.
func wantDeep(t *testing.T, path string, tolerance float64, want func(i int) [4]float64) {
	t.Helper()
	r := open(t, path, false)
	rgb, gray := readAll16(t, r), readAll16(t, open(t, path, true))
	if r.Depth() != 16 || len(gray) != 2*66*34 {
		t.Fatalf("%d pixels at a depth of %d", len(gray), r.Depth())
	}
	for i := range gray {
		got := [4]uint16{rgb[3*i], rgb[3*i+1], rgb[3*i+2], gray[i]}
		for k, v := range want(i) {
			if math.Abs(float64(got[k])-min(max(v, 0), 0xffff)) > tolerance {
				t.Fatalf("pixel %d is %v, want %.1f", i, got, want(i))
			}
		}
	}
}

func TestSixteenBitGreyAndRGBComeOutExactly(t *testing.T) {
	for _, c := range []struct {
		channels     int
		from, output string
	}{
		{1, "gray16le", "-c:v ffv1 x.mkv"},
		{1, "gray16le", "-c:v ffv1 -color_range tv x.mkv"},
		{1, "gray16le", "-c:v png x.mov"}, // which is big-endian
		{2, "ya16le", "-c:v png x.mov"},
		{3, "rgb48le", "-c:v ffv1 x.mkv"}, // which is planar
		{3, "rgb48le", "-c:v png x.mov"},
		{4, "rgba64le", "-c:v ffv1 x.mkv"},
		{1, "gray16le", "%d.png"},
		{3, "rgb48le", "%d.tif"},
	} {
		t.Run(c.from+" "+c.output, func(t *testing.T) {
			t.Parallel()
			m := noise(66, 2*34, c.channels, 16)
			m.Pix16[0], m.Pix16[c.channels] = 0, 0xffff
			path := deepClip(t, m.Pix16, c.from, c.output)
			if c.output[0] == '%' {
				path = filepath.Dir(path)
			}
			wantDeep(t, path, 0.99, func(i int) [4]float64 {
				p := m.NRGBA64At(i%66, i/66)
				r, g, b := float64(p.R), float64(p.G), float64(p.B)
				return [4]float64{r, g, b, 0.299*r + 0.587*g + 0.114*b}
			})
		})
	}
}

func TestTenAndTwelveBitsFillTheScale(t *testing.T) {
	for _, bits := range []int{10, 12} {
		const pixels = 66 * 34
		white := 1<<bits - 1
		var gray, planes []uint16
		for i := range 2 * pixels {
			gray = append(gray, uint16(i&white))
		}
		for frame := range slices.Chunk(gray, pixels) {
			planes = slices.Concat(planes, frame, frame, frame)
		}
		for format, samples := range map[string][]uint16{"gray": gray, "gbrp": planes} {
			wantDeep(t, deepClip(t, samples, fmt.Sprint(format, bits, "le"), "-c:v ffv1 x.mkv"), 1, func(i int) [4]float64 {
				v := float64(gray[i]) / float64(white) * 0xffff
				return [4]float64{v, v, v, v}
			})
		}
	}
}

// The expected values are those of ITU-T H.273.
func TestDeepYUVFollowsItsMatrixAndRange(t *testing.T) {
	for _, c := range []struct {
		layout         string
		bits, chroma   int // chroma is the samples in such a plane
		matrix, levels string
		kr, kb         float64
	}{
		{"yuv420p", 10, 33 * 17, "bt709", "tv", 0.2126, 0.0722},
		{"yuv420p", 10, 33 * 17, "bt709", "pc", 0.2126, 0.0722},
		{"yuv422p", 12, 33 * 34, "bt2020nc", "tv", 0.2627, 0.0593},
		{"yuv444p", 10, 66 * 34, "bt470bg", "pc", 0.299, 0.114},
		{"yuv444p", 16, 66 * 34, "bt470bg", "tv", 0.299, 0.114},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			const pixels = 66 * 34
			step := 1 << (c.bits - 8)
			lumaAt := func(i int) int { return i * 37 % (256 * step) }
			u, v := [2]int{128 * step, 100*step + 1}, [2]int{128 * step, 150*step + 1} // of each frame
			var samples []uint16
			for n := range 2 {
				for i := range pixels {
					samples = append(samples, uint16(lumaAt(n*pixels+i)))
				}
				samples = slices.Concat(samples, slices.Repeat([]uint16{uint16(u[n])}, c.chroma), slices.Repeat([]uint16{uint16(v[n])}, c.chroma))
			}
			black, lumaSpan, chromaSpan := 16*step, 219*step, 224*step
			if c.levels == "pc" {
				black, lumaSpan, chromaSpan = 0, 256*step-1, 256*step-1
			}
			tags := " -colorspace " + c.matrix + " -color_range " + c.levels // on both sides, or FFmpeg 7 converts
			path := deepClip(t, samples, fmt.Sprint(c.layout, c.bits, "le", tags), tags+" -c:v ffv1 x.mkv")
			wantDeep(t, path, 1, func(i int) [4]float64 {
				scale := func(v, span int) float64 { return 0xffff * float64(v) / float64(span) }
				y := scale(lumaAt(i)-black, lumaSpan)
				r := y + 2*(1-c.kr)*scale(v[i/pixels]-128*step, chromaSpan)
				b := y + 2*(1-c.kb)*scale(u[i/pixels]-128*step, chromaSpan)
				return [4]float64{r, (y - c.kr*r - c.kb*b) / (1 - c.kr - c.kb), b, y}
			})
		})
	}
}

func TestRead16ShowsWhatReadShows(t *testing.T) {
	const short = source + "-frames:v 3 "
	deep := turned(t, clip(t, short+h264+"-pix_fmt yuv444p10le x.mp4"))
	for path, depth := range map[string]int{deep: 16, clip(t, short+h264+"x.mp4"): 8, filepath.Dir(clip(t, short+"%d.png")): 8} {
		r := open(t, path, false)
		narrow, wide := make([]uint8, r.Format().FrameSize()), make([]uint16, r.Format().FrameSize())
		check(t, errors.Join(r.Read(narrow), r.Read16(wide), r.SeekFrame(1), r.Read(narrow)))
		largest := 0.0
		for i, v := range wide {
			largest = max(largest, math.Abs(float64(v)/257-float64(narrow[i])))
		}
		if r.Depth() != depth || largest > float64(depth-8)/4 { // 0, or 2 levels for Read's rounding
			t.Errorf("%s: a depth of %d, and off by %v", path, r.Depth(), largest)
		}
		wantError(t, r.Read16(wide[1:]), "18432 samples, not 18431")
	}
}
