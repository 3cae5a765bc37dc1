package scripts

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	debian12 = "ID=debian\nVERSION_CODENAME=bookworm\n"
	debian13 = "ID=debian\nVERSION_CODENAME=trixie\n"
	ubuntu24 = "ID=ubuntu\nVERSION_CODENAME=noble\n"
	mint22   = "ID=linuxmint\nVERSION_CODENAME=wilma\nUBUNTU_CODENAME=noble\n"
	ubuntu22 = "ID=ubuntu\nVERSION_CODENAME=jammy\n"
	fedora   = "ID=fedora\nVERSION_CODENAME=\"\"\n"
)

// A machine is what testdata/mock.sh pretends to be.
type machine struct {
	release string
	absent  string // packages, commands, and "root" for an ordinary user
	broken  string // a step that fails
}

// deps runs deps.sh with nothing on PATH but mocks and file tools, and returns
// what it printed and how it called apt-get.
func (m machine) deps(t *testing.T) (said, calls string, err error) {
	t.Helper()
	dir := t.TempDir()
	absent := strings.Fields(m.absent)
	files := map[string]string{"os-release": m.release, "broken-" + m.broken: "", "go.mod": "go 1.26.0\n", "log": ""}
	for _, name := range absent {
		files["absent-"+name] = ""
	}
	for name, text := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	commands := map[string]string{}
	for name := range strings.FieldsSeq("apt-get cat chromium convert dpkg-shlibdeps ffmpeg ffprobe g++ gcc gdal_translate gdalinfo git go id pdftoppm pkg-config shellcheck sudo") {
		commands[name] = must(filepath.Abs("testdata/mock.sh"))
	}
	for name := range strings.FieldsSeq("dirname env grep mkdir mktemp rm") {
		commands[name] = must(exec.LookPath(name))
	}
	for name, target := range commands {
		if name != "go" && name != "sudo" || !slices.Contains(absent, name) {
			check(t, os.Symlink(target, filepath.Join(dir, name)))
		}
	}
	cmd := script("deps.sh", "build", "tools", "lint", "deb")
	cmd.Dir, cmd.Env = dir, []string{"PATH=" + dir, "MACHINE=" + dir}
	out, err := cmd.CombinedOutput()
	return string(out), string(must(os.ReadFile(filepath.Join(dir, "log")))), err
}

func TestDepsInstallsOnlyWhatIsMissing(t *testing.T) {
	const two = "libopencv-dev liblapacke-dev"
	const asRoot = "update\ninstall " + two + "\n"
	for name, test := range map[string]struct {
		machine
		said, calls string
	}{
		"nothing missing":           {machine{debian12, "", ""}, "", ""},
		"nothing missing elsewhere": {machine{fedora, "root sudo", ""}, "", ""},
		"as root":                   {machine{debian12, two, ""}, "Installing missing system packages: " + two, asRoot},
		"on Debian 13":              {machine{debian13, two, ""}, two, asRoot},
		"as a user":                 {machine{ubuntu24, "root " + two, ""}, "with sudo: " + two, "sudo update\nsudo install " + two + "\n"},
		"on a derivative":           {machine{mint22, "libswscale-dev", ""}, "libswscale-dev", "update\ninstall libswscale-dev\n"},
		"with a snap for a browser": {machine{ubuntu24, "chromium", ""}, "install Google Chrome", ""},
		"after a failed update":     {machine{debian12, two, "update"}, "update failed", asRoot},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			said, calls, err := test.deps(t)
			if err != nil || calls != test.calls || !strings.Contains(said, test.said) {
				t.Errorf("ended with %v after %q, want success after %q and the words %q:\n%s", err, calls, test.calls, test.said, said)
			}
		})
	}
}

func TestDepsInstallsAToolWhoseNameAnotherProgramHas(t *testing.T) {
	for name := range strings.FieldsSeq("g++ pkg-config ffmpeg imagemagick gdal-bin poppler-utils chromium shellcheck dpkg-dev git") {
		said, calls, err := machine{debian12, name, ""}.deps(t)
		if want := "update\ninstall " + name + "\n"; err != nil || calls != want {
			t.Errorf("ended with %v after %q, want success after %q:\n%s", err, calls, want, said)
		}
	}
}

func TestDepsExplainsWhatItCannotMend(t *testing.T) {
	const tried = "update\ninstall libopenblas-dev\n"
	for name, test := range map[string]struct {
		machine
		said, calls string
	}{
		"another system":     {machine{fedora, "libopencv-dev", ""}, "OpenCV 4.6 or a later 4, with its headers", ""},
		"another release":    {machine{ubuntu22, "g++", ""}, "a C and C++ compiler", ""},
		"no sudo":            {machine{debian12, "root sudo libopenblas-dev", ""}, "apt-get install --no-install-recommends libopenblas-dev", ""},
		"a failed install":   {machine{debian12, "libopenblas-dev", "install"}, "could not be installed", tried},
		"a hidden library":   {machine{debian12, "libopenblas-dev", "search"}, "installed but cannot be found", tried},
		"no Go":              {machine{debian12, "go libopencv-dev", ""}, "Go is not on PATH", ""},
		"an old Go":          {machine{debian12, "libopencv-dev", "go"}, "go1.19.8 cannot build proxproj, which needs go 1.26.0", ""},
		"cgo turned off":     {machine{debian12, "", "cgo"}, "CGO_ENABLED=1", ""},
		"an unusable OpenCV": {machine{fedora, "", "gocv"}, "gocv v0.31.0 does not compile against OpenCV 4.2.0 in /opt/opencv", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			said, calls, err := test.deps(t)
			if err == nil || calls != test.calls || !strings.Contains(said, test.said) {
				t.Errorf("ended with %v after %q, want failure after %q and the words %q:\n%s", err, calls, test.calls, test.said, said)
			}
			if strings.Contains(said, "error:") {
				t.Errorf("the compiler's messages reach the user:\n%s", said)
			}
		})
	}
}
