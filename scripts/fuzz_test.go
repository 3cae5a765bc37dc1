package scripts

import (
	"os"
	"path/filepath"
	"testing"
)

func TestFuzzRunsEveryTargetAndNamesThoseThatFail(t *testing.T) {
	const mockGo = `#!/bin/sh
[ "$2" != -list ] || exec printf 'FuzzA\nFuzzB\nok  \tm/one\t0.1s\n?   \tm/none\t[no test files]\nok  \tm/two\t0.1s\nFuzzA\nok  \tm/three\t0.1s\n'
echo "$5 $7"
[ "$5" != '^FuzzB$' ]
`
	const want = "== m/one FuzzA\n^FuzzA$ 2s\n== m/one FuzzB\n^FuzzB$ 2s\n== m/three FuzzA\n^FuzzA$ 2s\nFAILED: m/one FuzzB\n"
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "go"), []byte(mockGo), 0o777))
	cmd := script("fuzz.sh", "2s", "./...")
	cmd.Env = []string{"PATH=" + dir + ":" + os.Getenv("PATH")}
	if out, err := cmd.CombinedOutput(); err == nil || string(out) != want {
		t.Errorf("ended with %v after %q, want failure after %q", err, out, want)
	}
}
