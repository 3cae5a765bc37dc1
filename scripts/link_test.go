package scripts

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLinkDropsUnusedModulesAndBringsBusyLibrariesForward(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"libopencv_imgcodecs.so": "",
		"pkg-config":             "echo " + dir,
		"ldd":                    `printf '\t%s\n' 'libgdal.so.32 => /l/libgdal.so.32 (0x1)' 'libgeotiff.so.5 => /l/libgeotiff.so.5 (0x2)' 'libproj.so.25 => not found'`,
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+text+"\n"), 0o777))
	}
	cmd := script("link.sh", "a.o", "-lopencv_highgui", "-lopencv_videostab", "-lopencv_video", "-lopencv_imgcodecs", "-ltiff")
	cmd.Env = []string{"PATH=" + dir + ":" + os.Getenv("PATH"), "CXX=echo c++"}
	const want = "c++ a.o -lopencv_video -lopencv_imgcodecs -ltiff -Wl,--gc-sections,--push-state,--no-as-needed /l/libgdal.so.32 -Wl,--pop-state"
	if got := strings.TrimSpace(string(must(cmd.Output()))); got != want {
		t.Errorf("ran %q, want %q", got, want)
	}
}
