package scripts

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestSlurmOptionsReachOnlyTheJobsThatTheySuit(t *testing.T) {
	for given, want := range map[string][2]string{
		"":                               {"--mem=4G --array=0-3", "--mem=4G"},
		"--mem-per-cpu=1G --array=0-3%2": {"--mem-per-cpu=1G --array=0-3%2", "--mem-per-cpu=1G"},
	} {
		dir := t.TempDir()
		for _, name := range []string{"sbatch", "bgsub"} {
			check(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\necho \"$*\" >>calls\necho 7\n"), 0o777))
		}
		cmd := script("slurm/bgsub-slurm.sh", append(strings.Fields(given), "4", ".", "out")...)
		cmd.Dir, cmd.Env = dir, []string{"PATH=" + dir + ":" + os.Getenv("PATH")}
		check(t, cmd.Run())
		calls := strings.Split(string(must(os.ReadFile(filepath.Join(dir, "calls")))), "\n")
		for i, want := range want {
			got := slices.DeleteFunc(strings.Fields(calls[i]), func(word string) bool {
				return !strings.HasPrefix(word, "--mem") && !strings.HasPrefix(word, "--array")
			})
			if strings.Join(got, " ") != want {
				t.Errorf("%q: job %d gets %q, want %q", given, i, got, want)
			}
		}
	}
}
