package cli

import (
	"strconv"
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

func file(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text + "\n")} }

func TestTheTightestCgroupSetsTheLimitAndOthersUseSomeOfIt(t *testing.T) {
	size := func(n Bytes) *fstest.MapFile { return file(strconv.Itoa(int(n))) }
	for want, root := range map[[2]Bytes]fstest.MapFS{
		{2 * GiB, 2 * GiB}: {
			"proc/self/cgroup":                  file("0::/job/step"),
			"sys/fs/cgroup/job/step/memory.max": file("max"),
			"sys/fs/cgroup/job/memory.max":      size(2 * GiB),
			"sys/fs/cgroup/job/memory.current":  size(20 * MiB),
			"sys/fs/cgroup/memory.max":          size(4 * GiB),
		},
		{4 * GiB, 3 * GiB}: { // of 3 GiB in use, one is the cache and one is this process
			"proc/self/cgroup":                 file("0::/job"),
			"proc/self/status":                 file("RssAnon: 1048576 kB"),
			"sys/fs/cgroup/job/memory.max":     size(8 * GiB),
			"sys/fs/cgroup/job/memory.high":    size(4 * GiB),
			"sys/fs/cgroup/job/memory.current": size(3 * GiB),
			"sys/fs/cgroup/job/memory.stat":    file("anon 1\nactive_file 536870912\ninactive_file 536870912"),
		},
		{GiB, GiB / 4}: { // a container sees its own group as the root
			"proc/self/cgroup":                           file("5:cpu:/a\n4:memory:/docker/1f"),
			"sys/fs/cgroup/memory/memory.limit_in_bytes": size(GiB),
			"sys/fs/cgroup/memory/memory.usage_in_bytes": size(GiB),
			"sys/fs/cgroup/memory/memory.stat":           file("total_inactive_file 268435456"),
		},
		{unlimited, unlimited}: {},
	} {
		if limit, free := cgroupMemory(root); [2]Bytes{limit, free} != want {
			t.Errorf("got %v and %v, want %v", limit, free, want)
		}
	}
}

func TestAHeapThatBeganAtTheEndOfAnArenaCountsAsAnyOther(t *testing.T) {
	const program, libraries = "00400000-00500000 r-xp\n", "7f0000000000-7f0040000000 r-xp"
	for heap, want := range map[string]Bytes{
		"c000000000-c003c00000 ---p\nc003c00000-c004000000 rw-p\n":                             0,
		"c000000000-c003c00000 ---p\nc003c00000-c004400000 rw-p\nc004400000-c008000000 ---p\n": 64 * MiB,
	} {
		if got := furtherArenas(fstest.MapFS{"proc/self/maps": file(program + heap + libraries)}, 0xc003c00100); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
