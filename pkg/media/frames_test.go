package media

import (
	"bytes"
	"image"
	"image/draw"
	"image/gif"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// moving returns frames of a smooth picture that a white square crosses.
func moving(f VideoFormat, n int) (frames [][]uint8) {
	ground, side := ramp(f.Width, f.Height, f.Channels, 8).Pix, f.Height/4
	for i := range n {
		pix := slices.Clone(ground)
		for y := side; y < 2*side; y++ {
			copy(pix[(y*f.Width+2*i%(f.Width-side))*f.Channels:], bytes.Repeat([]uint8{255}, side*f.Channels))
		}
		frames = append(frames, pix)
	}
	return frames
}

func writeAll(t testing.TB, w FrameWriter, frames [][]uint8) {
	t.Helper()
	for _, pix := range frames {
		check(t, w.Write(pix))
	}
	check(t, w.Close())
}

func TestMP4IsPaddedAndPlayableInBrowsers(t *testing.T) {
	for _, f := range []VideoFormat{{65, 49, 3, ntsc, 0}, {64, 49, 1, ntsc, 0}, {1, 1, 3, ntsc, 0}} {
		path := filepath.Join(t.TempDir(), "x.mp4")
		frames := moving(f, 10)
		writeAll(t, must(CreateMP4(path, f)), frames)

		width, height := f.Width+f.Width%2, f.Height+f.Height%2
		got := tool(t, filepath.Dir(path), "ffprobe -v error -of csv=p=0 -show_entries stream=codec_tag_string,width,height,pix_fmt,avg_frame_rate,nb_frames x.mp4")
		if want := "avc1," + strconv.Itoa(width) + "," + strconv.Itoa(height) + ",yuv420p,30000/1001,10\n"; string(got) != want {
			t.Errorf("ffprobe says %q, want %q", got, want)
		}
		if data := must(os.ReadFile(path)); bytes.Index(data, []byte("moov")) > bytes.Index(data, []byte("mdat")) {
			t.Error("the index is not in front")
		}
		shown := shownByFFmpeg(t, path, map[int]string{1: "gray", 3: "rgb24"}[f.Channels])
		var padded []uint8
		for _, pix := range frames {
			for i := range width * height {
				padded = append(padded, pix[(min(i/width, f.Height-1)*f.Width+min(i%width, f.Width-1))*f.Channels:][:f.Channels]...)
			}
		}
		if d := meanDifference(shown, padded); d > 3.5 {
			t.Errorf("%+v: off by %v", f, d)
		}
	}
}

func TestAMaskSurvivesMP4(t *testing.T) {
	f, path := VideoFormat{Width: maskWidth, Height: maskHeight, Channels: 1}, filepath.Join(t.TempDir(), "x.mp4")
	var frames [][]uint8
	for n := range 20 {
		pix := drawn([]int{0}, []int{255}, 8, false).Pix
		frames = append(frames, append(pix[3*n:], pix[:3*n]...))
	}
	writeAll(t, must(CreateMP4(path, f)), frames)
	for n, pix := range readAll(t, open(t, path, true)) {
		if !slices.EqualFunc(pix, frames[n], func(a, b uint8) bool { return a/128 == b/128 }) {
			t.Errorf("frame %d differs after a threshold", n)
		}
	}
}

func TestJoinedPartsShowTheSameFrames(t *testing.T) {
	f, dir := VideoFormat{64, 48, 3, ntsc, 1.5}, t.TempDir()
	var parts []string
	var want [][]uint8
	for i, frames := range slices.Collect(slices.Chunk(moving(f, 15), 7)) { // the last has one frame
		parts = append(parts, filepath.Join(dir, strconv.Itoa(i)))
		writeAll(t, must(CreateMP4(parts[i], f)), frames)
		want = append(want, readAll(t, open(t, parts[i], false))...)
	}
	path := filepath.Join(dir, "all.mp4")
	check(t, JoinMP4(t.Context(), path, parts))
	r := open(t, path, false)
	if got := readAll(t, r); r.Format() != f || !slices.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("%d frames of %+v differ from the parts'", len(got), r.Format())
	}

	f.Rate = 10
	writeAll(t, must(CreateMP4(parts[1], f)), want[:2])
	wantError(t, JoinMP4(t.Context(), path, parts), "cannot join "+parts[1])
	check(t, os.Truncate(parts[0], must(os.Stat(parts[0])).Size()-9))
	wantError(t, JoinMP4(t.Context(), path, parts[:1]), parts[0], "cut off")
}

func TestWritersRefuseWrongFrames(t *testing.T) {
	f, dir := VideoFormat{Width: 4, Height: 4, Channels: 3}, t.TempDir()
	for _, w := range []FrameWriter{must(CreateMP4(dir+"/x.mp4", f)), must(CreateGIF(dir+"/x.gif", f))} {
		wantError(t, w.Write(make([]uint8, 16)), "48 bytes, not 16")
		wantError(t, w.Close(), "cannot write")
		check(t, w.Close())
	}
	_, err := CreateMP4(dir+"/absent/x.mp4", f)
	wantError(t, err, "absent/x.mp4", "no such file")
}

func TestOddNamesAreOnlyNames(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.MkdirAll("concat:a/b", 0o777))
	f := VideoFormat{Width: 16, Height: 16, Channels: 1}
	for _, name := range []string{"123", "a b é 视频.mp4", "frame%03d.png", "12:30.mp4", "pipe:1", "-", "concat:a//b/c", "what?.mp4#1"} {
		writeAll(t, must(CreateMP4(name, f)), moving(f, 3))
		if n := len(readAll(t, open(t, name, true))); n != 3 {
			t.Errorf("%s has %d frames", name, n)
		}
	}
}

func TestPNGNamesSortInFrameOrder(t *testing.T) {
	f, dir := VideoFormat{Width: 9, Height: 5, Channels: 4}, filepath.Join(t.TempDir(), "100%")
	frames := moving(f, 2)
	writeAll(t, must(CreatePNGs(dir, f, 999_999, 1_000_000)), frames)
	for i, name := range []string{"0999999.png", "1000000.png"} {
		if m := must(ReadImage(filepath.Join(dir, name), Limits{})); !bytes.Equal(m.Pix, frames[i]) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestGIFShowsTheFramesForTheRightTime(t *testing.T) {
	f, path := VideoFormat{64, 48, 3, 30, 0}, filepath.Join(t.TempDir(), "x.gif")
	frames := append(moving(f, 5), moving(f, 5)[4])
	writeAll(t, must(CreateGIF(path, f)), frames)
	animation := must(gif.DecodeAll(bytes.NewReader(must(os.ReadFile(path)))))
	canvas, hundredths := image.NewRGBA(image.Rect(0, 0, 64, 48)), 0
	for n, frame := range animation.Image {
		draw.Draw(canvas, frame.Rect, frame, frame.Rect.Min, draw.Src)
		if _, mean := difference(canvas, f.image(frames[n])); mean > 2 {
			t.Errorf("frame %d is off by %v", n, mean)
		}
		hundredths += animation.Delay[n]
	}
	if hundredths != 20 {
		t.Errorf("six frames at 30 a second last %d hundredths", hundredths)
	}
}

func TestAThousandOpensLeaveMemoryFlat(t *testing.T) {
	if _, err := os.Stat("/proc/self/statm"); err != nil {
		t.Skip("there is no /proc")
	}
	usage := func() (bytes, files int) {
		debug.FreeOSMemory()
		pages := must(strconv.Atoi(strings.Fields(string(must(os.ReadFile("/proc/self/statm"))))[1]))
		return pages * os.Getpagesize(), len(must(os.ReadDir("/proc/self/fd")))
	}
	f, movie := VideoFormat{Width: 128, Height: 96, Channels: 3}, filepath.Join(t.TempDir(), "x.mp4")
	frames := moving(f, 2)
	pictures := []string{saved(t, "x.png", f.image(frames[0])), saved(t, "x.jpg", f.image(frames[0])), saved(t, "x.bmp", f.image(frames[0]))}
	round := func(n int) {
		for i := range n {
			if i%5 == 0 {
				writeAll(t, must(CreateMP4(movie, f)), frames)
				check(t, WriteImage(pictures[1], f.image(frames[0])))
			}
			r := must(OpenVideo(t.Context(), movie, VideoOptions{}))
			check(t, r.Read(frames[1]))
			check(t, r.Close())
			must(ReadImage(pictures[i%3], Limits{}))
			if i%50 == 0 {
				runtime.GC()
			}
		}
	}
	round(100)
	before, filesBefore := usage()
	round(1000)
	// One frame left behind each time would be 18 MB.
	if after, files := usage(); after-before > 10<<20 || files > filesBefore {
		t.Errorf("memory grew by %d KiB and open files by %d", (after-before)>>10, files-filesBefore)
	}
}

func BenchmarkVideo1080p(b *testing.B) {
	path := clip(b, "-f lavfi -i testsrc2=s=1920x1080:d=2,noise=alls=4:allf=t -c:v libx264 -preset veryfast -b:v 8M x.mp4")
	r := open(b, path, false)
	color, gray := r.Format(), VideoFormat{Width: 1920, Height: 1080, Channels: 1}
	frames, masks := readAll(b, r), moving(gray, 50)
	for _, pix := range masks {
		for i, v := range pix {
			pix[i] = v / 255 * 255
		}
	}
	b.Run("read", func(b *testing.B) {
		for n := 0; b.Loop(); n++ {
			check(b, r.SeekFrame(n%len(frames)))
			check(b, r.Read(frames[n%len(frames)]))
		}
	})
	dir := b.TempDir()
	write := func(name string, w FrameWriter, frames [][]uint8) {
		b.Run(name, func(b *testing.B) {
			for n := 0; b.Loop(); n++ {
				check(b, w.Write(frames[n%len(frames)]))
			}
		})
		_ = w.Close() // which fails if -bench left this writer out
	}
	write("mask to MP4", must(CreateMP4(dir+"/mask.mp4", gray)), masks)
	write("colour to MP4", must(CreateMP4(dir+"/colour.mp4", color)), frames)
	write("mask to PNG", must(CreatePNGs(dir, gray, 0, 0)), masks)
	write("colour to PNG", must(CreatePNGs(dir, color, 0, 0)), frames)
}
