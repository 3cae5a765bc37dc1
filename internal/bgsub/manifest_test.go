package bgsub

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// FuzzManifest feeds damaged records to all that a merge does with them before
// it touches the outputs.
func FuzzManifest(f *testing.F) {
	stored, _ := filepath.Glob("../../cmd/bgsub/testdata/v*/shards/*/manifest.json")
	records, _ := filepath.Glob("../../cmd/bgsub/testdata/v*/shards/*/*/window.json")
	if len(stored) == 0 || len(records) == 0 {
		f.Fatal("the stored shards are missing")
	}
	for _, path := range append(stored, records...) {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	for _, text := range []string{"", "null", `{"version":99}`, `{"version":1,"settings":{"format":"png","emit":["../x"]}}`} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if p, err := parseRecord[part]("window.json", text); err == nil && (p.Version < 1 || p.Version > formatVersion) {
			t.Errorf("version %d is accepted", p.Version)
		}
		m, err := parseRecord[manifest]("manifest.json", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "manifest.json ") {
				t.Errorf("%q does not name the file", err)
			}
			return
		}
		written, _ := json.Marshal(m)
		if again, err := parseRecord[manifest]("manifest.json", written); err != nil || again.Settings.compare(m.Settings) != nil {
			t.Errorf("%+v is read back as %+v, %v", m, again, err)
		}
		for _, o := range m.Settings.Emit {
			if name := o.file(m.Settings.Format); m.Settings.wellFormed() && (!filepath.IsLocal(name) || filepath.Base(name) != name) {
				t.Errorf("the output %q would lie outside its folder", name)
			}
		}
	})
}
