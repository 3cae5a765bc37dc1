package scripts

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheModuleForANewerOpenCVFollowsGoMod(t *testing.T) {
	root := filepath.Join(t.TempDir(), "a checkout")
	write := func(name, text string) {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o777))
		check(t, os.WriteFile(filepath.Join(root, name), []byte(text), 0o777))
	}
	for _, name := range []string{"gocv.sh", "gocv.sum"} {
		write("scripts/"+name, string(must(os.ReadFile(name))))
	}
	write("go.sum", "")
	module := func(gocv, other string) string {
		return "module m\n\ngo 1.26.0\n\nrequire (\n\texample.com/other " + other + "\n\tgocv.io/x/gocv " + gocv + "\n)\n"
	}
	for _, test := range []struct{ openCV, gocv, other string }{
		{"4.10.0", "v0.42.0", "v1.0.0"},
		{"4.10.0", "v0.42.0", "v1.1.0"},
		{"4.6.0", "v0.31.0", "v1.2.0"},
	} {
		write("go.mod", module("v0.31.0", test.other))
		write("opencv4.pc", "Name: OpenCV\nDescription: none\nVersion: "+test.openCV+"\n")
		cmd := exec.Command("bash", "gocv.sh", "sh", "-c", "go env GOFLAGS && go mod edit -print")
		cmd.Dir = filepath.Join(root, "scripts")
		cmd.Env = append(os.Environ(), "PKG_CONFIG_PATH="+root, "GOFLAGS=-trimpath")
		out, err := cmd.CombinedOutput()
		flags, got, _ := strings.Cut(string(out), "\n")
		if want := module(test.gocv, test.other); err != nil || got != want || !strings.HasPrefix(flags, "-trimpath") {
			t.Errorf("OpenCV %s: ended with %v after\n%s\nwant -trimpath and\n%s", test.openCV, err, out, want)
		}
	}
}
