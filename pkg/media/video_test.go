package media

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
)

const (
	ffmpeg = "ffmpeg -v error -y "
	source = "-f lavfi -i testsrc2=s=96x64:r=30000/1001:d=2 " // 60 frames
	h264   = "-c:v libx264 -preset veryfast -g 12 -bf 3 "
	ntsc   = 30000.0 / 1001
)

// clip runs ffmpeg once for each recipe, and returns the last word as a path.
func clip(t testing.TB, recipes ...string) string {
	t.Helper()
	dir := t.TempDir()
	var words []string
	for _, recipe := range recipes {
		tool(t, dir, ffmpeg+recipe)
		words = strings.Fields(recipe)
	}
	return filepath.Join(dir, words[len(words)-1])
}

// turned gives the first track of an MP4 or MOV file a quarter turn, for which no
// option serves in all versions of ffmpeg.
func turned(t testing.TB, path string) string {
	t.Helper()
	data := must(os.ReadFile(path))
	copy(data[bytes.Index(data, []byte("tkhd"))+44:], zero+one+zero+minus+zero)
	check(t, os.WriteFile(path, data, 0o666))
	return path
}

// Entries of a track's display matrix.
const zero, one, minus = "\x00\x00\x00\x00", "\x00\x01\x00\x00", "\xff\xff\x00\x00"

func open(t testing.TB, path string, gray bool) *VideoReader {
	t.Helper()
	r, err := OpenVideo(t.Context(), path, VideoOptions{Gray: gray})
	check(t, err)
	t.Cleanup(func() { r.Close() })
	return r
}

func readAll(t testing.TB, r *VideoReader) (frames [][]uint8) {
	t.Helper()
	for {
		pix := make([]uint8, r.Format().FrameSize())
		if err := r.Read(pix); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		frames = append(frames, pix)
	}
	if len(frames) != r.Frames() {
		t.Errorf("read %d frames of %d", len(frames), r.Frames())
	}
	return frames
}

// shownByFFmpeg returns the frames as the ffmpeg command decodes them.
func shownByFFmpeg(t *testing.T, path, pixelFormat string) []byte {
	t.Helper()
	return tool(t, filepath.Dir(path), ffmpeg+"-i "+filepath.Base(path)+" -an -vsync passthrough -f rawvideo -pix_fmt "+pixelFormat+" -")
}

func meanDifference(a, b []uint8) float64 {
	if len(a) != len(b) {
		return math.Inf(1)
	}
	sum := 0
	for i := range a {
		sum += int(max(a[i], b[i]) - min(a[i], b[i]))
	}
	return float64(sum) / float64(len(a))
}

func checkSeeks(t *testing.T, r *VideoReader, frames [][]uint8) {
	t.Helper()
	pix := make([]uint8, len(frames[0]))
	for _, n := range append(rand.New(rand.NewPCG(3, 4)).Perm(len(frames))[:12], 0, len(frames)-1, 1, 1) {
		check(t, r.SeekFrame(n))
		if check(t, r.Read(pix)); !bytes.Equal(pix, frames[n]) {
			t.Errorf("seeking to frame %d gives another picture", n)
		}
	}
}

func TestEveryFrameComesOnceAndSeekingFindsIt(t *testing.T) {
	for name, c := range map[string]struct {
		recipes []string
		rate    float64
		jumps   bool
	}{
		"mp4 with audio": {[]string{source + "-f lavfi -i sine=d=3 " + h264 + "x.mp4"}, ntsc, true},
		"fragmented":     {[]string{source + h264 + "-movflags frag_keyframe+empty_moov x.mp4"}, ntsc, true},
		"trimmed":        {[]string{source + h264 + "a.mp4", "-ss 0.55 -i a.mp4 -c copy x.mov"}, ntsc, true},
		"open GOP in ts": {[]string{source + h264 + "-x264-params open-gop=1:b-adapt=0 x.ts"}, ntsc, true},
		"variable rate":  {[]string{source + thinned + h264 + "x.mkv"}, ntsc / 2, true},
		"10-bit BT.709":  {[]string{source + h264 + "-pix_fmt yuv420p10le -colorspace bt709 x.mp4"}, ntsc, true},
		"HEVC":           {[]string{source + "-c:v libx265 -preset ultrafast -x265-params keyint=12:log-level=0 x.mp4"}, ntsc, true},
		"VP9, odd size":  {[]string{source + "-s 95x63 -c:v libvpx-vp9 -g 12 -deadline realtime x.webm"}, ntsc, true},
		"MJPEG":          {[]string{source + "-c:v mjpeg x.avi"}, ntsc, true},
		"grey":           {[]string{source + "-c:v ffv1 -pix_fmt gray x.mkv"}, ntsc, true},
		"intra refresh":  {[]string{source + h264 + "-intra-refresh 1 x.mp4"}, ntsc, false},
		"B-frames, avi":  {[]string{source + h264 + "x.avi"}, ntsc, false},
		"raw in mp4":     {[]string{source + h264 + "a.h264", "-r 30 -i a.h264 -c copy x.mp4"}, 30, false},
		"GIF":            {[]string{source + "-r 10 x.gif"}, 10, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := clip(t, c.recipes...)
			r := open(t, path, false)
			frames := readAll(t, r)
			if d := meanDifference(slices.Concat(frames...), shownByFFmpeg(t, path, "rgb24")); d > 0.01 {
				t.Errorf("the %d frames differ from ffmpeg's by %v", len(frames), d)
			}
			checkSeeks(t, r, frames)
			if jumps := r.source.(*av.Movie).SeeksByKeyframe(); jumps != c.jumps {
				t.Errorf("jumping to keyframes: %v", jumps)
			}
			if rate := r.Format().Rate; math.Abs(rate/c.rate-1) > 1e-3 || r.Warnings() != nil {
				t.Errorf("the rate is %v, want %v; warnings %q", rate, c.rate, r.Warnings())
			}
		})
	}
}

func TestGreyIsTheLumaAtFullRange(t *testing.T) {
	path := clip(t, source+h264+"x.mp4")
	if d := meanDifference(slices.Concat(readAll(t, open(t, path, true))...), shownByFFmpeg(t, path, "gray")); d != 0 {
		t.Errorf("the frames differ from ffmpeg's by %v", d)
	}
}

func TestRotatedClipsAreUprightAsFFmpegShowsThem(t *testing.T) {
	data := must(os.ReadFile(clip(t, source+"-frames:v 2 -vf setsar=2 "+h264+"x.mp4")))
	matrix := data[bytes.Index(data, []byte("tkhd"))+44:]
	for name, c := range map[string]struct {
		matrix string
		width  int
		aspect float64
	}{
		"90":       {zero + one + zero + minus + zero, 64, 0.5},
		"180":      {minus + zero + zero + zero + minus, 96, 2},
		"270":      {zero + minus + zero + one + zero, 64, 0.5},
		"mirrored": {minus + zero + zero + zero + one, 96, 2},
	} {
		copy(matrix, c.matrix)
		path := tempFile(t, "x.mp4", data)
		r := open(t, path, true)
		d := meanDifference(slices.Concat(readAll(t, r)...), shownByFFmpeg(t, path, "gray"))
		if f := r.Format(); f.Width != c.width || f.PixelAspect != c.aspect || d != 0 {
			t.Errorf("%s: %+v, off by %v", name, f, d)
		}
	}
}

func TestACutOffRecordingGivesItsFramesAndAWarning(t *testing.T) {
	for _, recipe := range []string{h264 + "-movflags faststart x.mp4", h264 + "x.mkv", h264 + "x.ts", "-c:v mjpeg x.avi"} {
		whole := clip(t, source+recipe)
		data := must(os.ReadFile(whole))
		path := tempFile(t, filepath.Base(whole), data[:len(data)*6/10+1])
		r := open(t, path, true)
		frames, all := readAll(t, r), readAll(t, open(t, whole, true))
		if want := len(shownByFFmpeg(t, path, "gray")) / len(all[0]); len(frames) != want {
			t.Errorf("%s: %d frames, and ffmpeg finds %d", recipe, len(frames), want)
		}
		if intact := len(frames) - 4; !slices.EqualFunc(frames[:intact], all[:intact], bytes.Equal) {
			t.Errorf("%s: the frames before the cut differ", recipe)
		}
		if w := r.Warnings(); len(w) != 1 || !strings.Contains(w[0], fmt.Sprintf("cut off; using the %d frames", len(frames))) {
			t.Errorf("%s: the warnings are %q", recipe, w)
		}
	}
}

func TestStreamsThatStartLateOrWereJoinedAreCountedExactly(t *testing.T) {
	data := must(os.ReadFile(clip(t, source+h264+"x.ts")))
	const transportPacket = 188
	late := data[len(data)/transportPacket/3*transportPacket:]
	for name, data := range map[string][]byte{"late": late, "joined": slices.Concat(data, data)} {
		path := tempFile(t, "x.ts", data)
		r := open(t, path, true)
		frames := readAll(t, r)
		if d := meanDifference(slices.Concat(frames...), shownByFFmpeg(t, path, "gray")); d != 0 {
			t.Errorf("%s: the %d frames differ from ffmpeg's by %v", name, len(frames), d)
		}
		checkSeeks(t, r, frames)
	}
}

func TestDamageInTheMiddleKeepsTheNumberingAndWarns(t *testing.T) {
	whole := clip(t, source+h264+"x.mp4")
	data := must(os.ReadFile(whole))
	clear(data[len(data)*4/10 : len(data)*5/10])
	r := open(t, tempFile(t, "x.mp4", data), true)
	frames, all := readAll(t, r), readAll(t, open(t, whole, true))
	if len(frames) != len(all) || !bytes.Equal(frames[55], all[55]) || !strings.Contains(fmt.Sprint(r.Warnings()), "damaged") {
		t.Errorf("%d frames of %d, warnings %q", len(frames), len(all), r.Warnings())
	}
}

func TestTheParkingLotHas459Frames(t *testing.T) {
	r := open(t, sharedFiles(t, "video/parking-lot.mp4")[0], true)
	if r.Frames() != 459 || r.Format().Rate != 12 || r.Warnings() != nil {
		t.Errorf("%d frames of %+v, warnings %q", r.Frames(), r.Format(), r.Warnings())
	}
}

func TestWhatIsNotAVideoIsRefusedByName(t *testing.T) {
	movie := clip(t, source+h264+"x.mp4")
	data := must(os.ReadFile(movie))
	for want, path := range map[string]string{
		"is not a video":  tempFile(t, "notes.txt", bytes.Repeat([]byte("some words\n"), 999)),
		"known format":    tempFile(t, "list.mp4", []byte("#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:2,\n"+movie+"\n#EXT-X-ENDLIST\n")),
		"is empty":        tempFile(t, "x.mp4", nil),
		"cut off":         tempFile(t, "x.mp4", data[:len(data)/2]),
		"no video stream": clip(t, "-f lavfi -i sine=d=0.1 x.m4a"),
		"several frames":  saved(t, "x.png", noise(8, 8, 3, 8)),
		"is one image":    saved(t, "x.jpg", noise(8, 8, 3, 8)),
		"holds no images": t.TempDir(),
		"no such file":    "0",
	} {
		_, err := OpenVideo(t.Context(), path, VideoOptions{})
		wantError(t, err, want, path)
	}
	if _, err := OpenVideo(t.Context(), movie, VideoOptions{Limits: Limits{Pixels: 96*64 - 1}}); !errors.Is(err, ErrPixelLimit) {
		t.Errorf("past the limit: %v", err)
	}
}

func TestReadingEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r := must(OpenVideo(ctx, clip(t, source+h264+"x.mp4"), VideoOptions{}))
	defer r.Close()
	cancel()
	if err := r.Read(make([]uint8, r.Format().FrameSize())); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAFolderOfFramesIsAVideo(t *testing.T) {
	dir := t.TempDir()
	for n := range 14 { // of every kind, all of the grey 10 n
		m := &Image{Width: 5, Height: 3, Channels: 1, Pix: slices.Repeat([]uint8{uint8(10 * n)}, 15)}
		check(t, WriteImage(filepath.Join(dir, fmt.Sprintf("frame%d.png", n)), m.Convert(1+n%4, 8+n%3/2*8)))
	}
	r := open(t, dir, false)
	frames := readAll(t, r)
	for n, pix := range frames {
		if !bytes.Equal(pix, slices.Repeat([]uint8{uint8(10 * n)}, 45)) {
			t.Errorf("frame %d is %v", n, pix)
		}
	}
	checkSeeks(t, r, frames)

	check(t, WriteImage(filepath.Join(dir, "frame7.png"), NewImage(6, 3, 1, 8)))
	r = open(t, dir, false)
	check(t, r.SeekFrame(7))
	wantError(t, r.Read(frames[0]), "frame7.png is 6x3", "5x3")
}
