package scripts

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// script returns the command that runs one of the scripts here, from any folder.
func script(name string, args ...string) *exec.Cmd {
	must(os.ReadFile(name)) // so that go test's cache sees it change
	return exec.Command("bash", append([]string{must(filepath.Abs(name))}, args...)...)
}
