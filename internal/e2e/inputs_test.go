package e2e

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"encoding/xml"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

// twoGigabytes caps the addresses. The libraries of Debian 13 map 160 MB more than
// those of Debian 12, most of it a buffer of OpenBLAS; a job gets the same room on both.
var twoGigabytes = func() string {
	if openCV, _ := media.Versions(); !strings.HasPrefix(openCV, "4.6.") {
		return "-v 2160000"
	}
	return "-v 2000000"
}()

// claiming returns a PNG file whose header claims another size.
func claiming(png []byte, side uint32) []byte {
	png = bytes.Clone(png)
	binary.BigEndian.PutUint32(png[16:], side)
	binary.BigEndian.PutUint32(png[20:], side)
	binary.BigEndian.PutUint32(png[29:], crc32.ChecksumIEEE(png[12:29]))
	return png
}

func TestBadInputsGetOneLineAndNoOutput(t *testing.T) {
	eachJob(t, func(t *testing.T, f folder, j job) {
		f.write("letter.png", []byte("Dear all,\nthis is no picture.\n"))
		f.write("half.jpg", f.read("in.jpg")[:100])
		f.write("huge.png", claiming(f.read("in-a.png"), 100_000))
		before := f.snapshot()
		for input, parts := range map[string][]string{
			"absent.png":                 {"no such file"},
			"http://localhost/video.mp4": {"no such file"},
			"letter.png":                 nil,
			"half.jpg":                   {"cut off"},
			"huge.png":                   {"100000x100000", "--max-pixels"},
		} {
			args := j.args()
			if args[1] = input; args[0] == "bgsub" && strings.HasPrefix(input, "http:") {
				input, parts = "http://localhost", []string{"--live"}
			}
			f.start(twoGigabytes, args).wantFailure(1, append(parts, input)...)
		}
		wantSame(t, f.snapshot(), before)
	})
}

func TestAJobPastTheMemoryLimitIsRefusedFromItsHeader(t *testing.T) {
	f := newFolder(t)
	f.write("large.png", claiming(f.read("in-a.png"), 15_000)) // whose pixels would not decode
	check(t, os.Mkdir(f.path("frames"), 0o777))
	for _, name := range []string{"1", "2", "3", "4", "5"} {
		f.write("frames/"+name+".png", claiming(f.read("in-a.png"), 8_000))
	}
	for _, line := range []string{
		"bgsub frames --exact -o out",
		"emdflow large.png large.png",
		"inpaint large.png --mask large.png -o out.png",
	} {
		f.start(twoGigabytes, strings.Fields(line)).wantFailure(1, "memory", "ulimit")
		f.run(strings.Fields(line+" --memory 500M")).wantFailure(1, "raise --memory")
	}
}

func TestSmallJobsRunUnderTheCap(t *testing.T) {
	eachJob(t, func(_ *testing.T, f folder, j job) { f.start(twoGigabytes, j.args()).wantSuccess() })
}

func TestOddNamesAreOnlyNames(t *testing.T) {
	const odd = `rtsp:é 视%03d <&"',`
	eachJob(t, func(t *testing.T, f folder, j job) {
		args := j.args("--json")
		for i, arg := range args {
			if strings.HasPrefix(arg, "in") && i > 0 {
				args[i] = odd + arg
				if i > 1 || strings.HasSuffix(j.name, "png") {
					args[i] = "0"
				}
				f.write(args[i], f.read(arg))
			} else if strings.HasPrefix(arg, "out") {
				args[i] = odd + arg
			}
		}
		var report map[string]json.RawMessage
		check(t, json.Unmarshal([]byte(f.run(args).wantSuccess()), &report))
		for _, field := range []string{"status", "iterations", "objective", "eps", "violation", "seconds"} {
			if report[field] == nil {
				t.Errorf("the report lacks %q", field)
			}
		}
		output := args[slices.Index(args, "-o")+1]
		if _, err := os.Stat(f.path(output)); err != nil {
			t.Error(err)
		} else if strings.HasSuffix(output, ".svg") {
			check(t, xml.Unmarshal(f.read(output), new(struct{})))
		}
	})
}

// libpng, libjpeg and FFmpeg each have a remark to make about these files.
func TestTheLibrariesStaySilent(t *testing.T) {
	eachJob(t, func(t *testing.T, f folder, j job) {
		png, jpeg := f.read("in-a.png"), f.read("in.jpg")
		profile := []byte("iCCPname\x00\x00not a profile")
		f.write("in-a.png", slices.Concat(png[:33], binary.BigEndian.AppendUint32(nil, uint32(len(profile)-4)),
			binary.BigEndian.AppendUint32(profile, crc32.ChecksumIEEE(profile)), png[33:]))
		jpeg = bytes.Replace(jpeg, []byte("\xff\xdb"), []byte("stray\xff\xdb"), 1)
		f.write("in.jpg", jpeg)
		f.write("in.mp4", bytes.Repeat(jpeg, 8)) // a raw MJPEG stream

		if stdout := f.run(j.args("--quiet")).wantSuccess(); stdout != "" {
			t.Errorf("--quiet prints %q", stdout)
		}
	})
}

func TestOddSizesArePaddedInVideoAndExactInPNG(t *testing.T) {
	f := newFolder(t)
	format := media.VideoFormat{Width: 33, Height: 21, Channels: 1}
	w, err := media.CreatePNGs(f.path("still"), format, 0, 5)
	check(t, err)
	for range 6 {
		check(t, w.Write(scene(0, true).Pix[:format.FrameSize()]))
	}
	if summary := f.run(strings.Fields("bgsub still -o out --emit mask")).wantSuccess(); !strings.Contains(summary, "34x22") {
		t.Errorf("the summary does not give the padded size: %q", summary)
	}
	f.run(strings.Fields("bgsub still -o out --emit mask --format png")).wantSuccess()
	for name, size := range map[string]int{"out/mask.mp4": 34 * 22, "out/mask": 33 * 21} {
		r, err := media.OpenVideo(t.Context(), f.path(name), media.VideoOptions{Gray: true})
		check(t, err)
		mask := make([]uint8, size)
		check(t, r.Read(mask))
		if r.Frames() != 6 || slices.Max(mask) > 0 {
			t.Errorf("%s has %d frames, with levels up to %d", name, r.Frames(), slices.Max(mask))
		}
		check(t, r.Close())
	}
}
