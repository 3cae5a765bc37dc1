package main

import (
	"bytes"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/editor/editortest"
	"github.com/proxproj/proxproj/pkg/media"
)

const sampleVideo = "../../samples/parking-lot.mp4"

// The page itself is tested in a browser by package editor.
func TestEditWritesTheRegionAtTheVideosSize(t *testing.T) {
	roi := filepath.Join(t.TempDir(), "roi.png")
	r := editortest.Start(t, newCommand(), sampleVideo, "--edit", "--roi", roi, "--start", "20")
	for _, action := range []string{"stroke", "save-mask", "finish"} {
		request := must(http.NewRequest("POST", r.URL+action, strings.NewReader(`{"kind": "area", "points": [[0, 0], [9, 0], [9, 5], [0, 5]]}`)))
		request.Header.Set("Origin", "http://"+request.Host)
		response := must(http.DefaultClient.Do(request))
		must(io.Copy(io.Discard, response.Body))
		response.Body.Close()
	}
	if code, _, stderr := r.Wait(); code != 0 {
		t.Fatalf("exit code %d: %s", code, stderr)
	}
	if mask := must(media.ReadMask(roi, media.Limits{})); mask.CheckSize(sampleVideo, 480, 270) != nil || mask.Count() != 45 {
		t.Errorf("the region is %d pixels of %dx%d, want 45 of 480x270", mask.Count(), mask.Width, mask.Height)
	}
}

func TestEditRefusesWhatItWouldIgnore(t *testing.T) {
	for line, words := range map[string]string{
		"":                               "needs --edit",
		"--edit":                         "needs --roi",
		"--edit --roi r.png -o out":      "--output does not apply",
		"--edit --roi r.png --start -1":  "negative",
		"--edit --roi r.png another.mp4": "one recording",
	} {
		var stderr bytes.Buffer
		cmd := newCommand()
		cmd.SetArgs(append(strings.Fields(line), sampleVideo, "--no-browser"))
		cmd.SetErr(&stderr)
		if code := cli.Execute(t.Context(), cmd); code != 2 || !strings.Contains(stderr.String(), words) {
			t.Errorf("%s: exit code %d and %q, want 2 and %q", line, code, &stderr, words)
		}
	}
}
