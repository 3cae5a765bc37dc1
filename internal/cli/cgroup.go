package cli

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A cgroupVersion names the files and figures of one version of the interface.
type cgroupVersion struct {
	mount  string
	limits []string
	usage  string
	cache  []string // in memory.stat: what the kernel gives up on demand
}

var (
	// Past memory.high a job is not killed, but slowed to a crawl.
	cgroup2 = cgroupVersion{"sys/fs/cgroup", []string{"memory.max", "memory.high"}, "memory.current", []string{"active_file", "inactive_file", "slab_reclaimable"}}
	cgroup1 = cgroupVersion{"sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, "memory.usage_in_bytes", []string{"total_active_file", "total_inactive_file"}}
)

// usageSteps is how finely the use of others is counted. Shards must find the same
// budget, whatever the shells that started them take.
const usageSteps = 16

// cgroupMemory returns the tightest memory limit on the process's control group
// and those above it, and the least that other processes leave of any.
func cgroupMemory(root fs.FS) (limit, free Bytes) {
	limit, free = unlimited, unlimited
	own := kernelFigure(root, "proc/self/status", "RssAnon:", 0)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields, v := strings.SplitN(strings.TrimSpace(line), ":", 3), cgroup2
		if len(fields) == 3 && strings.Contains(fields[1], "memory") {
			v = cgroup1
		} else if len(fields) != 3 || fields[1] != "" {
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			if most, used := v.read(root, path.Join(v.mount, group)); most < unlimited {
				step := max(most/usageSteps, 1)
				limit, free = min(limit, most), min(free, max(most-max(used-own, 0)/step*step, step))
			}
			if group == "/" {
				break
			}
		}
	}
	return limit, free
}

func (v cgroupVersion) read(root fs.FS, dir string) (limit, used Bytes) {
	parse := func(text string, otherwise Bytes) Bytes {
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil {
			return Bytes(n)
		}
		return otherwise
	}
	text := func(file string) string {
		data, _ := fs.ReadFile(root, path.Join(dir, file))
		return string(data)
	}
	limit, used = unlimited, parse(text(v.usage), 0)
	for _, file := range v.limits {
		limit = min(limit, parse(text(file), unlimited))
	}
	for line := range strings.Lines(text("memory.stat")) {
		if name, value, _ := strings.Cut(line, " "); slices.Contains(v.cache, name) {
			used -= parse(value, 0)
		}
	}
	return limit, used
}
