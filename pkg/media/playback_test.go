package media

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
)

// thinned keeps frames 0 to 19 of the source, and then every fourth.
const thinned = `-vf select=lt(n\,20)+eq(mod(n\,4)\,3) -vsync vfr `

// thinnedTime returns the time of frame n of those.
func thinnedTime(n int) float64 { return float64(max(n, 4*n-57)) / ntsc }

// probed returns the words that ffprobe prints for some entries.
func probed(t *testing.T, path, options string) []string {
	t.Helper()
	out := tool(t, filepath.Dir(path), "ffprobe -v error -of default=nw=1:nk=1 "+options+" "+filepath.Base(path))
	return strings.Fields(string(out))
}

func probedNumbers(t *testing.T, path, options string) (numbers []float64) {
	t.Helper()
	for _, word := range probed(t, path, options) {
		numbers = append(numbers, must(strconv.ParseFloat(word, 64)))
	}
	return numbers
}

func within(tolerance float64) func(a, b float64) bool {
	return func(a, b float64) bool { return math.Abs(a-b) <= tolerance }
}

func TestEachFrameHasTheTimeAtWhichItIsShown(t *testing.T) {
	even := func(n int) float64 { return float64(n) / ntsc }
	for name, c := range map[string]struct {
		recipe    string
		time      func(int) float64
		tolerance float64
	}{
		"rounded to milliseconds":        {source + h264 + "x.mkv", even, 1e-9},
		"a clock that began long before": {source + h264 + "x.ts", even, 1e-9},
		"raw":                            {source + h264 + "x.h264", even, 1e-9},
		"B-frames, avi":                  {source + h264 + "x.avi", even, 1e-9},
		"uneven":                         {source + thinned + h264 + "x.mp4", thinnedTime, 1e-9},
		"uneven VP8":                     {source + thinned + "-c:v libvpx -deadline realtime x.webm", thinnedTime, 1e-3},
		"dropped frames in avi":          {source + thinned + "-c:v mjpeg x.avi", thinnedTime, 1e-9},
		"sound first": {"-itsoffset 1.001 " + source + "-f lavfi -i sine=d=3 -vsync passthrough -c:a pcm_s16le " + h264 + "x.mkv",
			func(n int) float64 { return 1.001 + even(n) }, 1e-9},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := open(t, clip(t, c.recipe), true)
			for n := range r.Frames() {
				if math.Abs(r.Time(n)-c.time(n)) > c.tolerance {
					t.Fatalf("frame %d is at %v, want %v", n, r.Time(n), c.time(n))
				}
			}
			if last := r.Time(r.Frames()) - r.Time(r.Frames()-1); last < 0.9/ntsc || last > 4.1/ntsc {
				t.Errorf("the last frame lasts %v", last)
			}
		})
	}
}

func TestTimesGoOnWhereRecordingsWereJoined(t *testing.T) {
	data := must(os.ReadFile(clip(t, source+h264+"x.ts")))
	if r := open(t, tempFile(t, "x.ts", slices.Concat(data, data)), true); math.Abs(r.Time(90)-90/ntsc) > 1e-9 {
		t.Errorf("frame 90 is at %v", r.Time(90))
	}
}

func TestWrittenAndJoinedFramesKeepTheirTimes(t *testing.T) {
	const day = 86400
	f := VideoFormat{Width: 16, Height: 16, Channels: 1, Rate: 10}
	for name, times := range map[string][]float64{
		"uneven":        {0, 0.04, 0.08, 1.5, 1.54, 3, 3.25, 7},
		"late":          {0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2},
		"even in part":  {0, 0.1, 0.2, 0.3, 0.333, 0.4, 0.41, 0.5},
		"a day's pause": {0, 0.04, 0.08, 0.12, 0.16, day, day + 0.04, day + 0.08},
	} {
		dir := t.TempDir()
		var parts []string
		for first := 0; first < 7; first += 3 { // the last has one frame
			end, path := min(first+3, 7), filepath.Join(dir, strconv.Itoa(first))
			writeAll(t, must(CreateMP4With(path, f, MP4Options{Times: times[first : end+1]})), moving(f, end-first))
			parts = append(parts, path)
		}
		path := filepath.Join(dir, "all.mp4")
		check(t, JoinMP4(t.Context(), path, parts))
		got := probedNumbers(t, path, "-show_entries packet=pts_time:stream=duration")
		if got[7] += got[0]; !slices.EqualFunc(got, times, within(1e-4)) {
			t.Errorf("%s: ffprobe finds %v, want %v", name, got, times)
		}
	}
	_, err := CreateMP4With(filepath.Join(t.TempDir(), "x.mp4"), f, MP4Options{Times: []float64{0, 1, 1}})
	wantError(t, err, "frame 2", "must rise")
}

func TestTheDefaultTrackIsReadAndTheOthersAreNamed(t *testing.T) {
	const two = source + "-f lavfi -i color=s=128x96:d=1 -map 0 -map 1 " + h264
	for recipe, width := range map[string]int{two + "x.mp4": 96, two + "x.ts": 96, two + "-disposition:0 0 -disposition:1 default x.mkv": 128} {
		path := clip(t, recipe)
		r := open(t, path, true)
		if w := fmt.Sprint(r.Warnings()); r.Format().Width != width || !strings.Contains(w, "track 1 (96x64") || !strings.Contains(w, "track 2 (128x96") {
			t.Errorf("%s: %+v with the warnings %s", recipe, r.Format(), w)
		}
		second := must(OpenVideo(t.Context(), path, VideoOptions{Track: 2}))
		if second.Format().Width != 128 || len(readAll(t, second)) != 25 || second.Warnings() != nil {
			t.Errorf("%s: track 2 is %+v, with the warnings %q", recipe, second.Format(), second.Warnings())
		}
		second.Close()
		_, err := OpenVideo(t.Context(), path, VideoOptions{Track: 3})
		wantError(t, err, "no video track 3", "track 2 (128x96")
	}
}

func TestUntaggedVideoHasTheMatrixThatItsHeightImplies(t *testing.T) {
	// Y, Cb and Cr are 144, 96 and 64. The colours follow from BT.601 and BT.709.
	for size, want := range map[string][]uint8{"64x576": {47, 214, 84}, "64x720": {34, 190, 81}} {
		for _, layout := range []string{"yuv420p", "yuv420p10le"} {
			r := open(t, clip(t, "-f lavfi -i color=s="+size+":d=0.1,format=yuv420p,lutyuv=144:96:64 -c:v ffv1 -pix_fmt "+layout+" x.mkv"), false)
			pix := readAll(t, r)[0]
			if d := meanDifference(pix[:3], want); d > 2.5 {
				t.Errorf("%s %s: got %v, want %v", size, layout, pix[:3], want)
			}
		}
	}
}

func TestAnOutputKeepsTheColourTagsAndTheShapeOfPixels(t *testing.T) {
	const entries = "-show_entries stream=sample_aspect_ratio,color_space,color_transfer,color_primaries"
	in := clip(t, "-f lavfi -i color=0x30c060:s=32x32 -frames:v 3 -vf setsar=4/3,format=yuv420p10le,setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084 "+h264+"x.mp4")
	r, out := open(t, in, false), filepath.Join(t.TempDir(), "x.mp4")
	frames := readAll(t, r)
	writeAll(t, must(CreateMP4With(out, r.Format(), MP4Options{Metadata: r.Metadata()})), frames)
	if got, want := probed(t, out, entries), probed(t, in, entries); !slices.Equal(got, want) {
		t.Errorf("the MP4 has %v, want %v", got, want)
	}
	if d := meanDifference(shownByFFmpeg(t, out, "rgb24"), shownByFFmpeg(t, in, "rgb24")); d > 2 {
		t.Errorf("its frames are off by %v", d)
	}
	m := r.Format().image(frames[0])
	m.Metadata = r.Metadata()
	picture := must(os.ReadFile(saved(t, "x.png", m)))
	// A square holds 3 such pixels across and 4 down.
	for _, chunk := range []string{"pHYs\x00\x00\x00\x03\x00\x00\x00\x04\x00", "cICP\x09\x10\x00\x01"} {
		if !bytes.Contains(picture, []byte(chunk)) {
			t.Errorf("the PNG lacks %q", chunk)
		}
	}
}

func TestATurnThatTheStreamItselfStatesIsApplied(t *testing.T) {
	sei := clip(t, source+h264+"a.mp4", "-i a.mp4 -c copy -bsf:v h264_metadata=display_orientation=insert:rotate=90 x.mp4")
	jpeg := must(os.ReadFile(saved(t, "x.jpg", ramp(96, 64, 3, 8))))
	const exif = "\xff\xe1\x00\x22Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00\x00\x00\x00\x00"
	mjpeg := tempFile(t, "x.mjpeg", bytes.Repeat(slices.Concat(jpeg[:2], []byte(exif), jpeg[2:]), 3))
	for _, path := range []string{sei, mjpeg} {
		r := open(t, path, true)
		first := readAll(t, r)[0]
		if d := meanDifference(first, shownByFFmpeg(t, path, "gray")[:len(first)]); r.Format().Width != 64 || d != 0 {
			t.Errorf("%s: %+v, off by %v", path, r.Format(), d)
		}
	}
}

func TestNoFileInAFolderIsLeftOutInSilence(t *testing.T) {
	movie := clip(t, source+h264+"clip.mp4")
	dir := filepath.Dir(movie)
	check(t, WriteImage(filepath.Join(dir, "clip.jpg"), noise(8, 8, 3, 8)))
	check(t, os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("some words"), 0o666))
	_, err := OpenVideo(t.Context(), dir, VideoOptions{})
	wantError(t, err, "holds videos (clip.mp4)")
	if videos := must(ListVideos(dir)); !slices.Equal(videos, []string{movie}) {
		t.Errorf("the videos are %q", videos)
	}
	for n := range 4 {
		check(t, WriteImage(filepath.Join(dir, fmt.Sprint(n, ".png")), noise(8, 8, 3, 8)))
	}
	if w := fmt.Sprint(open(t, dir, true).Warnings()); !strings.Contains(w, "leaves out clip.mp4, notes.txt") {
		t.Errorf("the warnings are %s", w)
	}
}

func TestACutHasTheFramesAndTheSoundOfItsStretch(t *testing.T) {
	// The sound is a beep from 1.2 seconds on.
	const beep = `-f lavfi -i sine=d=0.8,adelay=1200 `
	for name, c := range map[string]struct {
		recipes   []string
		extension string
		sound     bool
	}{
		"mp4":            {[]string{source + beep + "-vf setsar=2,setparams=color_primaries=bt2020 " + h264 + "x.mp4"}, ".mp4", true},
		"open GOP in ts": {[]string{source + beep + h264 + "-x264-params open-gop=1:b-adapt=0 -c:a aac x.ts"}, ".mp4", true},
		"uneven mkv":     {[]string{source + beep + thinned + h264 + "-c:a flac x.mkv"}, ".mkv", true},
		"turned, PCM":    {[]string{source + beep + h264 + "-c:a pcm_s16le x.mov"}, ".mov", true},
		"turned by SEI":  {[]string{source + h264 + "a.mp4", "-i a.mp4 -c copy -bsf:v h264_metadata=display_orientation=insert:rotate=90 x.mkv"}, ".mp4", false},
		"trimmed":        {[]string{source + h264 + "a.mp4", "-ss 0.15 -i a.mp4 -c copy x.mp4"}, ".mp4", false},
		"B-frames, avi":  {[]string{source + h264 + "x.avi"}, ".mp4", false},
		"raw":            {[]string{source + h264 + "x.h264"}, ".mp4", false},
		"VP8":            {[]string{source + "-c:v libvpx -g 12 -deadline realtime x.webm"}, ".mkv", false},
		"uncompressed":   {[]string{source + "-pix_fmt yuv420p x.y4m"}, ".mkv", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := clip(t, c.recipes...)
			if name == "turned, PCM" {
				path = turned(t, path)
			}
			r := open(t, path, true)
			frames := readAll(t, r)
			for i, want := range [][2]float64{{0.9, 1.5}, {0.03, 0.3}, {1.59, 99}} {
				e, err := r.Cut(filepath.Join(t.TempDir(), "x"), want[0], want[1])
				check(t, err)
				if filepath.Ext(e.Path) != c.extension || e.Start > want[0] || e.Start < want[0]-1.3 || e.End < min(want[1], r.Time(r.Frames())) || e.End > want[1]+0.5 {
					t.Fatalf("%v gives %+v", want, e)
				}
				cut, first := open(t, e.Path, true), 0
				for r.Time(first) < e.Start {
					first++
				}
				for n, pix := range readAll(t, cut) {
					if k := slices.IndexFunc(frames, func(p []uint8) bool { return bytes.Equal(p, pix) }); k < first+n ||
						k > first+n && r.Time(k) < want[1] || math.Abs(e.Start+cut.Time(n)-r.Time(k)) > 2e-3 {
						t.Fatalf("%v: frame %d at %v is frame %d of the input, want %d", want, n, e.Start+cut.Time(n), k, first+n)
					}
				}
				from, to := r.source.(*av.Movie), cut.source.(*av.Movie)
				if to.Format.PixelAspect != from.Format.PixelAspect || to.Color.Primaries != from.Color.Primaries && c.sound || cut.Warnings() != nil || r.Time(first+cut.Frames()) < min(want[1], e.End) {
					t.Errorf("%v: %d frames of %+v in %+v, warnings %q", want, cut.Frames(), to.Format, to.Color, cut.Warnings())
				}
				if c.sound && i == 0 {
					heard := func(path string) float64 {
						samples := tool(t, filepath.Dir(path), ffmpeg+"-i "+filepath.Base(path)+" -af aresample=1000:first_pts=0:min_comp=0.001:min_hard_comp=0.001 -f u8 -")
						return float64(slices.IndexFunc(samples, func(v uint8) bool { return v > 132 })) / 1000
					}
					if at := e.Start + heard(e.Path) - r.Time(0); math.Abs(at-1.2) > 0.03 {
						t.Errorf("the beep comes %v after the input's first frame", at)
					}
				}
			}
			_, err := r.Cut(filepath.Join(t.TempDir(), "x"), 5, 6)
			wantError(t, err, "shows nothing from 5 to 6")
		})
	}
	folder := open(t, filepath.Dir(saved(t, "x.png", noise(8, 8, 3, 8))), true)
	if _, err := folder.Cut("x", 0, 1); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("cutting a folder: %v", err)
	}
}
