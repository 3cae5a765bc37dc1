package cli

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

const (
	unlimited Bytes = math.MaxInt64

	// Under ulimit -v, addresses are kept for what a job does not count: threads
	// yet to start, and the buffer that OpenBLAS maps for each further worker. It
	// waits for ever if it cannot.
	addressReserve = 96 * MiB
	blasBuffer     = 128 * MiB
)

// A budget is how much memory a job may take.
type budget struct {
	wanted  Bytes // --memory, or its default
	system  Bytes // what a resource limit or a cgroup leaves
	workers int   // how many goroutines can compute at once
}

// newBudget trusts a --memory that was given over the free memory, which swap
// can stretch, but not over a hard limit.
func newBudget(flag Bytes, given bool, workers int) budget {
	root := os.DirFS("/")
	b := budget{wanted: flag, system: cgroupLimit(root), workers: workers}
	if left := addressesLeft(root); left < unlimited {
		reclaimBLASBuffers()
		b.workers = min(workers, 1+int(left/4/blasBuffer)) // whose buffers take up to a quarter
		left -= addressReserve + Bytes(b.workers-1)*blasBuffer
		b.system = min(b.system, kernelFigure(root, "proc/self/status", "VmRSS:", 0)+max(left, MiB))
	}
	if !given {
		free := kernelFigure(root, "proc/meminfo", "MemAvailable:", unlimited)
		if flag == 0 || free < flag {
			b.wanted = free
		}
	}
	return b
}

func (b budget) limit() Bytes { return min(b.wanted, b.system) }

// heapTarget is the size near which the garbage collector works harder.
func (b budget) heapTarget() Bytes { return max(b.limit()/10*9, 32*MiB) }

func (b budget) advice() string {
	if b.system < b.wanted {
		return "--memory cannot exceed the system's limit (ulimit or cgroup), so raise that"
	}
	return "raise --memory"
}

// addressesLeft returns how much more ulimit -v and ulimit -d let this process
// map. They count addresses that are reserved but unused, too.
func addressesLeft(root fs.FS) Bytes {
	left := unlimited
	for resource, used := range map[int]string{syscall.RLIMIT_AS: "VmSize:", syscall.RLIMIT_DATA: "VmData:"} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < uint64(unlimited) {
			left = min(left, max(Bytes(limit.Cur)-kernelFigure(root, "proc/self/status", used, 0), 0))
		}
	}
	return left
}

// cgroupLimit returns the tightest memory limit on the process's control group
// and those above it, in either version of the interface.
func cgroupLimit(root fs.FS) Bytes {
	limit := unlimited
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		var mount, file string
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) == 3 && fields[1] == "":
			mount, file = "sys/fs/cgroup", "memory.max"
		case len(fields) == 3 && strings.Contains(fields[1], "memory"):
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		default:
			continue
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			if n, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				limit = min(limit, Bytes(n))
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// kernelFigure reads a line such as "MemAvailable: 123 kB".
func kernelFigure(root fs.FS, file, key string, otherwise Bytes) Bytes {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); len(fields) == 3 && fields[0] == key {
			if n, err := strconv.ParseInt(fields[1], 10, 64); err == nil {
				return Bytes(n) * KiB
			}
		}
	}
	return otherwise
}
