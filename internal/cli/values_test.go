package cli

import (
	"testing"
	"testing/fstest"

	"github.com/spf13/pflag"
)

var sizes = map[string]Bytes{
	"512M": 512 * MiB, "4g": 4 * GiB, "1.5GiB": 1536 * MiB, "2 GB": 2 * GiB, "2048k": 2 * MiB, "1T": TiB, "3000000": 3000000,
	"": 0, "G": 0, "-1G": 0, "0": 0, "NaN": 0, "infG": 0, "1e30": 0, "4X": 0, "1,5G": 0, "100": 0,
}

func TestSizesAreReadOrRefused(t *testing.T) {
	for text, want := range sizes {
		var got Bytes
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func FuzzValuesReadBackWhatTheyPrint(f *testing.F) {
	for text := range sizes {
		f.Add(text)
	}
	f.Add("1h2m3.5s")
	f.Add("1e-12")
	f.Fuzz(func(t *testing.T, text string) {
		for _, value := range []pflag.Value{new(Bytes), new(count), new(duration)} {
			if value.Set(text) != nil {
				continue
			}
			printed := value.String()
			if err := value.Set(printed); err != nil || value.String() != printed || printed[0] == '-' {
				t.Errorf("%q is the %s %s, which reads back as %s, %v", text, value.Type(), printed, value, err)
			}
		}
	})
}

func TestTheTightestCgroupSetsTheLimit(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text + "\n")} }
	for want, root := range map[Bytes]fstest.MapFS{
		2 * GiB: {
			"proc/self/cgroup":                  file("0::/job/step"),
			"sys/fs/cgroup/job/step/memory.max": file("max"),
			"sys/fs/cgroup/job/memory.max":      file("2147483648"),
			"sys/fs/cgroup/memory.max":          file("4294967296"),
		},
		GiB: { // a container sees its own group as the root
			"proc/self/cgroup":                           file("5:cpu:/a\n4:memory:/docker/1f"),
			"sys/fs/cgroup/memory/memory.limit_in_bytes": file("1073741824"),
		},
		unlimited: {},
	} {
		if got := cgroupLimit(root); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
