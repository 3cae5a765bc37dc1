package scripts

import (
	"os"
	"path/filepath"
	"testing"
)

func TestFindToolGoesByWhatAProgramAnswers(t *testing.T) {
	const (
		six      = "echo 'Version: ImageMagick 6.9.11-60 Q16'"
		seven    = "echo 'Version: ImageMagick 7.1.1-43 Q16-HDRI'"
		graphics = "echo 'GraphicsMagick 1.3.40, a fork of ImageMagick'"
		excuse   = "echo 'convert: ImageMagick is not installed'; exit 1"
		ffmpeg   = "echo 'ffmpeg version 5.1.6'"
	)
	type programs map[string]string
	for name, c := range map[string]struct {
		tool, want string
		programs
	}{
		"behind a namesake":        {"imagemagick", "b c/convert", programs{"a/convert": excuse, "b c/convert": six}},
		"behind one that reads":    {"imagemagick", "b c/convert", programs{"a/convert": "read -r line", "b c/convert": six}},
		"as magick":                {"imagemagick", "b c/magick", programs{"a/convert": "true", "b c/magick": seven}},
		"as convert-im6":           {"imagemagick", "a/convert-im6", programs{"a/convert": graphics, "a/convert-im6": six}},
		"the first of two":         {"ffmpeg", "a/ffmpeg", programs{"a/ffmpeg": ffmpeg, "b c/ffmpeg": ffmpeg}},
		"only namesakes":           {"imagemagick", "", programs{"a/convert": graphics, "b c/magick": excuse}},
		"one tool as another":      {"ffprobe", "", programs{"a/ffprobe": ffmpeg}},
		"nothing of the same name": {"ffmpeg", "", nil},
	} {
		dir := t.TempDir()
		for path, script := range c.programs {
			path = filepath.Join(dir, path)
			check(t, os.MkdirAll(filepath.Dir(path), 0o777))
			check(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script+"\n"), 0o777))
		}
		cmd := script("find-tool.sh", c.tool)
		cmd.Dir, cmd.Env = dir, []string{"PATH=" + dir + "/a:b c"} // the second is relative
		out, _ := cmd.Output()
		want, status := dir+"/"+c.want+"\n", 0
		if c.want == "" {
			want, status = "", 1
		}
		if string(out) != want || cmd.ProcessState.ExitCode() != status {
			t.Errorf("%s: printed %q with %v, want %q with status %d", name, out, cmd.ProcessState, want, status)
		}
	}
}
