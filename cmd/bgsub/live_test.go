package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"time"

	"github.com/proxproj/proxproj/internal/bgsub/live"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

type answer struct {
	Frame, Skipped int
	Time, Gap      float64
	Fault          string
	Boxes          []struct{ ID, X, Y, Width, Height int }
}

// A session is a live bgsub that is running.
type session struct {
	lines     *bufio.Scanner
	interrupt func()
	wait      func() (code int, stderr string)
}

func start(t testing.TB, stdin io.Reader, args ...string) *session {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	answers, stdout := io.Pipe()
	var stderr bytes.Buffer
	cmd, done := newCommand(), make(chan int)
	cmd.SetArgs(append([]string{"--live"}, args...))
	cmd.SetIn(stdin)
	cmd.SetOut(stdout)
	cmd.SetErr(&stderr)
	go func() {
		code := cli.Execute(ctx, cmd)
		stdout.Close()
		done <- code
	}()
	s := &session{bufio.NewScanner(answers), cancel, sync.OnceValues(func() (int, string) {
		_, _ = io.Copy(io.Discard, answers)
		return <-done, stderr.String()
	})}
	t.Cleanup(func() {
		cancel()
		s.wait()
	})
	return s
}

// until reads answers up to the first that is enough, or to the end if that is nil.
func (s *session) until(t testing.TB, enough func(answer) bool) (answers []answer) {
	t.Helper()
	for s.lines.Scan() {
		var a answer
		if err := json.Unmarshal(s.lines.Bytes(), &a); err != nil {
			t.Fatalf("%s: %v", s.lines.Text(), err)
		}
		if answers = append(answers, a); enough != nil && enough(a) {
			return answers
		}
	}
	if code, stderr := s.wait(); enough != nil || code != 0 {
		t.Fatalf("exit %d after %d answers: %s", code, len(answers), stderr)
	}
	return answers
}

// greyStream returns frames in the simplest of containers.
func greyStream(frames int, draw func(i int) []uint8) []byte {
	stream := fmt.Appendf(nil, "YUV4MPEG2 W%d H%d F%d:1 Cmono\n", width, height, nightRate)
	for i := range frames {
		stream = append(stream, "FRAME\n"...)
		for pixel := range slices.Chunk(draw(i), 3) {
			stream = append(stream, pixel[0])
		}
	}
	return stream
}

func countFrames(t *testing.T, pattern string) (files, frames int) {
	t.Helper()
	for _, path := range must(filepath.Glob(pattern)) {
		video := must(media.OpenVideo(t.Context(), path, media.VideoOptions{}))
		files, frames = files+1, frames+video.Frames()
		video.Close()
	}
	return files, frames
}

func TestAPipeIsAnsweredWholeWhateverItsPace(t *testing.T) {
	visits := []visit{{5, 25}, {150, 190}} // the first is in the warm-up
	stream := greyStream(230, func(i int) []uint8 { return drawNight(i, visits) })
	run := func(in io.Reader, threads string) (string, []answer) {
		out := t.TempDir()
		return out, start(t, in, "-", "-o", out, "--emit", everything+",tracks,events,clips,report", "--segment", "10", "--threads", threads).until(t, nil)
	}
	out, answers := run(bytes.NewReader(stream), "2")
	found := 0
	for i, a := range answers {
		if a.Frame != i+1 || a.Time != float64(i)/nightRate {
			t.Fatalf("answer %d is %+v", i, a)
		}
		for _, b := range a.Boxes {
			if found++; b.ID > 2 || !image.Pt(b.X+b.Width/2, b.Y+b.Height/2).In(visits[b.ID-1].box(i)) {
				t.Errorf("frame %d has the box %+v", i, b)
			}
		}
	}
	files := contents(t, out)
	events := numbers(files["events.csv"], 6)
	if len(answers) != 230 || found != 60 || len(numbers(files["tracks.csv"], 2)) != 60 || len(events) != 2 || events[1][3] != 141 || events[1][4] != 200 {
		t.Fatalf("%d answers with %d boxes, and the events %v", len(answers), found, events)
	}
	for pattern, want := range map[string][2]int{"mask/*": {3, 230}, "background/*": {3, 230}, "clips/event-0002.mp4": {1, 60}} {
		if n, frames := countFrames(t, filepath.Join(out, pattern)); [2]int{n, frames} != want {
			t.Errorf("%s: %d files with %d frames, want %v", pattern, n, frames, want)
		}
	}
	if !strings.Contains(files["report.html"], "event-0002.mp4") || files["plate.png"] == "" || len(files) != 4*3+230+2+5 {
		t.Errorf("the page lacks a clip, or there is no plate, or there are %d files", len(files))
	}
	if again, _ := run(iotest.HalfReader(bytes.NewReader(stream)), "1"); !maps.Equal(contents(t, again), files) {
		t.Error("a slower pipe on one core gives other outputs")
	}
	fail(t, 1, "--force", "--live", "-", "-o", out)
}

func TestALiveBackgroundFollowsTheLightAndLearnsANewView(t *testing.T) {
	const cut = 200
	stream := greyStream(400, func(i int) []uint8 {
		pix := drawNight(i, []visit{{120, 160}, {350, 390}})
		for s, v := range pix {
			x, y := s/3%width, s/3/width
			if i >= cut && v != 240 {
				v = uint8(30 + 90*((x/6+y/6)%2))
			} else if v != 240 {
				v += uint8(i * x / 300) // the sun comes out on the right
			}
			pix[s] = v
		}
		return pix
	})
	for i, a := range start(t, bytes.NewReader(stream), "-").until(t, nil) {
		want := 0
		if i >= 120 && i < 160 || i >= 350 && i < 390 {
			want = 1
		}
		if len(a.Boxes) != want || i == cut && a.Fault != "unknown" || a.Fault != "" && (i < cut || i > cut+75) {
			t.Errorf("frame %d: %+v", i, a)
		}
	}
}

func TestAnInterruptFinishesTheLiveOutputs(t *testing.T) {
	open, _ := io.Pipe()
	defer open.Close()
	out, stream := t.TempDir(), greyStream(100, func(i int) []uint8 { return drawNight(i, []visit{{70, 110}}) })
	s := start(t, io.MultiReader(bytes.NewReader(stream), open), "-", "-o", out, "--emit", "overlay,events,clips")
	s.until(t, func(a answer) bool { return a.Frame == 100 })
	s.interrupt()
	code, stderr := s.wait()
	_, filmed := countFrames(t, filepath.Join(out, "overlay", "*"))
	if clips, _ := countFrames(t, filepath.Join(out, "clips", "*")); code != 130 || filmed != 100 || clips != 1 || !strings.Contains(stderr, "1 object in 1 event") {
		t.Errorf("exit %d, %d frames, %d clips: %s", code, filmed, clips, stderr)
	}
}

func impatient(t *testing.T, stall time.Duration) {
	t.Cleanup(func() { patience = live.UsualPatience })
	patience = live.Patience{Stall: stall, FirstPause: time.Second / 10, Longest: time.Second / 2}
}

const password = "s3cr/t#1"

// startCamera serves a video over RTSP, on any port if that is 0.
func startCamera(t *testing.T, video string, port *int) (stop func()) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "/usr/bin/python3", "testdata/camera.py", video, fmt.Sprint(*port), "admin", password)
	out := must(cmd.StdoutPipe())
	err := cmd.Start()
	if err == nil {
		_, err = fmt.Fscan(out, port)
	}
	if err != nil {
		t.Fatalf("the RTSP server does not start (%v); scripts/deps.sh tools installs it", err)
	}
	stop = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	t.Cleanup(stop)
	return stop
}

func TestACameraThatStopsIsReopenedAndItsPasswordKept(t *testing.T) {
	impatient(t, 10*time.Second)
	video, out, port := writeNight(t, filepath.Join(t.TempDir(), "a.mp4"), 600, visit{5, 25}), t.TempDir(), 0
	stop := startCamera(t, video, &port)
	for _, wrong := range []string{"rtsp://admin:s3cr@127.0.0.1:%d/stream", "rtsp://127.0.0.1:%d/stream?password=s3cr"} {
		if code, _, stderr := execute(t.Context(), "--live", fmt.Sprintf(wrong, port)); code != 1 || !strings.Contains(stderr, "401") || strings.Contains(stderr, "s3cr") {
			t.Errorf("exit %d: %s", code, stderr)
		}
	}

	t.Setenv("BGSUB_PASSWORD", password)
	s := start(t, nil, fmt.Sprintf("rtsp://admin@127.0.0.1:%d/stream", port), "-o", out, "--emit", "mask,events,report", "--json")
	before := s.until(t, func(a answer) bool { return a.Frame >= 32 })
	stop()
	startCamera(t, video, &port)
	after := s.until(t, func(a answer) bool { return a.Gap > 0 })
	s.interrupt()
	_, stderr := s.wait()
	if before[0].Frame != 1 || len(before[15].Boxes) != 1 || after[len(after)-1].Time <= before[len(before)-1].Time+after[len(after)-1].Gap-0.01 {
		t.Errorf("got %+v, and then %+v", before, after)
	}
	files := contents(t, out)
	if segments, _ := countFrames(t, filepath.Join(out, "mask", "*")); segments != 2 || !strings.Contains(stderr, `"gaps":1`) || len(numbers(files["events.csv"], 1)) == 0 {
		t.Errorf("%d segments, and %s", segments, stderr)
	}
	if strings.Contains(stderr+fmt.Sprint(files), "s3cr") {
		t.Error("the password is shown")
	}
}

func TestACameraThatStallsAndChangesSizeIsFollowed(t *testing.T) {
	impatient(t, 2*time.Second)
	var connections atomic.Int32
	camera := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "multipart/x-mixed-replace; boundary=frame")
		size := image.Rect(0, 0, width/int(connections.Add(1)), height)
		for i := range 100 {
			picture, frame := image.NewGray(size), drawFrame(i)
			for p := range picture.Pix {
				picture.Pix[p] = frame.Pix[3*(p/size.Dx()*width+p%size.Dx())]
			}
			var data bytes.Buffer
			_ = jpeg.Encode(&data, picture, nil)
			fmt.Fprintf(w, "--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%s\r\n", data.Len(), &data)
		}
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}))
	t.Cleanup(camera.Close)
	s := start(t, nil, camera.URL)
	s.until(t, func(a answer) bool { return a.Gap >= 2 })
	s.interrupt()
	if _, stderr := s.wait(); !strings.Contains(stderr, "no frame came") || !strings.Contains(stderr, "changed from 49x33 to 24x33") {
		t.Errorf("got %s", stderr)
	}
}

func TestBadLiveSourcesAreNamedWithoutTheirPasswords(t *testing.T) {
	file := writeNight(t, filepath.Join(t.TempDir(), "a.mp4"), 5)
	for want, args := range map[string][]string{
		"use --live":           {"rtsp://admin:s3cr@127.0.0.1/", "-o", t.TempDir()},
		"%2F":                  {"--live", "rtsp://admin:s3cr/t@127.0.0.1/"},
		"right after it":       {"--live", "-", "rtsp://admin:s3cr@127.0.0.1/"},
		"not an RTSP or HTTP":  {"--live", "file://" + file},
		"on standard input":    {"--live", file},
		"not a V4L2 camera":    {"--live", os.DevNull},
		"--shard does not":     {"--live", "-", "--shard", "0/2"},
		"applies only to --li": {file, "-o", t.TempDir(), "--segment", "5"},
	} {
		if code, _, stderr := execute(t.Context(), args...); code == 0 || !strings.Contains(stderr, want) || strings.Contains(stderr, "s3cr") {
			t.Errorf("%v: exit %d with %q; want %q", args, code, stderr, want)
		}
	}
	if code, stderr := start(t, strings.NewReader("no video"), "-").wait(); code != 1 || !strings.Contains(stderr, "standard input") {
		t.Errorf("exit %d with %q", code, stderr)
	}
}

// BenchmarkLiveDelay sends 1080p at 25 frames a second, and gives the distribution
// of the time from each frame to its answer, from 8 s on.
func BenchmarkLiveDelay(b *testing.B) {
	const frames, settled, rate = 750, 200, 25
	feed := exec.CommandContext(b.Context(), "ffmpeg", "-v", "error", "-stream_loop", "-1", "-i", "../../samples/parking-lot.mp4",
		"-vf", fmt.Sprintf("setpts=N/%d/TB,scale=1920:1080", rate), "-r", fmt.Sprint(rate), "-frames:v", fmt.Sprint(frames),
		"-c:v", "libx264", "-preset", "veryfast", "-bf", "0", "-x264-params", "aud=1", "-f", "h264", "-")
	delimiter := []byte{0, 0, 0, 1, 9}
	units := bytes.Split(must(feed.Output()), delimiter)[1:]
	for _, emit := range []string{"none", "tracks,events,clips,report"} {
		b.Run(emit, func(b *testing.B) {
			var delays []float64
			for b.Loop() {
				in, camera := io.Pipe()
				began := time.Now()
				due := func(i int) time.Time { return began.Add(time.Duration(i) * time.Second / rate) }
				go func() {
					for i, unit := range units {
						time.Sleep(time.Until(due(i)))
						_, _ = camera.Write(slices.Concat(delimiter, unit))
					}
					camera.Close()
				}()
				start(b, in, "-", "-o", b.TempDir(), "--emit", emit).until(b, func(a answer) bool {
					if a.Frame > settled {
						delays = append(delays, time.Since(due(a.Frame-1)).Seconds()*1000)
					}
					return a.Frame == frames
				})
			}
			slices.Sort(delays)
			for name, share := range map[string]float64{"median": 0.5, "p90": 0.9, "p99": 0.99, "most": 1} {
				b.ReportMetric(delays[int(share*float64(len(delays)-1))], name+"-ms")
			}
		})
	}
}
