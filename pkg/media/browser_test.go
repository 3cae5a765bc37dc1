package media

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/web/browsertest"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// shownScript gives the colours in the middles of a file's four stripes.
const shownScript = `(async () => {
	const name = %q, isVideo = name.endsWith(".mp4"), element = document.createElement(isVideo ? "video" : "img");
	document.body.append(element);
	await new Promise((resolve, reject) => {
		if (isVideo) element.requestVideoFrameCallback(resolve); else element.onload = resolve;
		element.onerror = () => reject(new Error("cannot show " + name));
		element.src = name;
	});
	const canvas = new OffscreenCanvas(64, 8).getContext("2d");
	canvas.drawImage(element, 0, 0, 64, 8);
	return [8, 24, 40, 56].flatMap(x => [...canvas.getImageData(x, 4, 1, 1).data.slice(0, 3)]);
})()`

func TestOutputsLookAsTheirInputsDoInABrowser(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "index.html"), []byte(`<link rel="icon" href="data:,"><body>`), 0o666))
	stripes := NewImage(64, 16, 3, 8)
	for i := range stripes.Pix {
		stripes.Pix[i] = []uint8{140, 100, 80, 70, 130, 90, 80, 95, 135, 100, 100, 100}[i/3%64/16*3+i%3]
	}
	check(t, WriteImage(filepath.Join(dir, "plain.png"), stripes))
	stripes.Metadata.file.Profile = native.Profile(still.Color{Primaries: still.BT2020, Gamma: 1.8}, false)
	check(t, os.Mkdir(filepath.Join(dir, "frames"), 0o777))
	check(t, WriteImage(filepath.Join(dir, "frames", "0.png"), stripes))

	// FFmpeg 7 takes the tags from the frames, whatever the encoder's options say.
	tagged := func(layout, tags string) string {
		return "-pix_fmt " + layout + " -vf format=" + layout + ",setparams=" + tags
	}
	const wide = "colorspace=bt2020nc:color_primaries=bt2020:"
	cases := []struct {
		name, recipe string
		slack        float64 // levels; the conversion from a wide gamut magnifies rounding
	}{
		{"untagged-sd.mp4", "", 3},
		{"untagged-hd.mp4", "-s 64x720", 3},
		{"pal.mp4", tagged("yuv420p", "colorspace=bt470bg"), 3},
		{"full-range.mp4", tagged("yuvj420p", "colorspace=bt709:color_primaries=bt709:color_trc=bt709"), 3},
		{"p3.mp4", tagged("yuv420p", "colorspace=bt709:color_primaries=smpte432:color_trc=bt709"), 5},
		{"bt2020.mp4", tagged("yuv420p10le", wide+"color_trc=bt2020-10"), 6},
		{"pq.mp4", tagged("yuv420p10le", wide+"color_trc=smpte2084"), 12},
		{"hlg.mp4", tagged("yuv420p10le", wide+"color_trc=arib-std-b67"), 6},
		{"frames/0.png", "", 3},
	}
	commandLine := ffmpeg + "-i plain.png"
	for _, c := range cases[:len(cases)-1] {
		commandLine += " -c:v libx264 -crf 5 -pix_fmt yuv420p " + c.recipe + " " + c.name
	}
	tool(t, dir, commandLine)

	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	defer server.Close()
	page := browsertest.Open(t, server.URL)
	shown := func(name string) []float64 { return browsertest.Eval[[]float64](page, fmt.Sprintf(shownScript, name)) }
	for i, c := range cases {
		path := filepath.Join(dir, c.name)
		if filepath.Ext(path) == ".png" {
			path = filepath.Dir(path)
		}
		r := open(t, path, false)
		frame := r.Format().image(readAll(t, r)[0])
		frame.Metadata = r.Metadata()
		want := shown(c.name)
		for _, extension := range []string{".mp4", ".png", ".jpg"} {
			name := fmt.Sprint(i, extension)
			if extension == ".mp4" {
				writeAll(t, must(CreateMP4With(filepath.Join(dir, name), r.Format(), MP4Options{Metadata: r.Metadata()})), [][]uint8{frame.Pix})
			} else {
				check(t, WriteImage(filepath.Join(dir, name), frame))
			}
			got := shown(name)
			// A profile cannot say that tone mapping depends on all three channels.
			if r.Metadata().White() < 255 && extension == ".jpg" {
				c.slack = 20
			}
			if !slices.EqualFunc(got, want, within(c.slack)) {
				t.Errorf("%s as %s shows %v, want %v", c.name, extension, got, want)
			}
		}
	}
}
