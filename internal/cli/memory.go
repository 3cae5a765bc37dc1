package cli

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
	"unsafe"
)

const (
	unlimited Bytes = math.MaxInt64

	// Under ulimit -v, addresses are kept for what a job does not count: threads
	// yet to start, and the buffer that OpenBLAS maps for each further worker. It
	// waits for ever if it cannot.
	addressReserve = 96 * MiB
	blasBuffer     = 128 * MiB

	heapArena = 64 * MiB // how much Go reserves at a time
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
	limit, free := cgroupMemory(root)
	b := budget{wanted: flag, system: limit, workers: workers}
	if left := addressesLeft(root); left < unlimited {
		reclaimBLASBuffers()
		b.workers = min(workers, 1+int(left/4/blasBuffer)) // whose buffers take up to a quarter
		left -= addressReserve + Bytes(b.workers-1)*blasBuffer
		b.system = min(b.system, kernelFigure(root, "proc/self/status", "VmRSS:", 0)+max(left, MiB))
	}
	if !given {
		if free == limit { // which advice should then name
			free = unlimited
		}
		free = min(free, kernelFigure(root, "proc/meminfo", "MemAvailable:", unlimited))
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
			taken := kernelFigure(root, "proc/self/status", used, 0)
			if resource == syscall.RLIMIT_AS {
				taken -= furtherArenas(root, uint64(uintptr(unsafe.Pointer(os.Stdin)))) // which lies on the heap
			}
			left = min(left, max(Bytes(limit.Cur)-taken, 0))
		}
	}
	return left
}

// furtherArenas returns the addresses that Go has reserved for the heap around an
// address, beyond its first arena. The heap begins at a random place in that, so
// one run in five has taken the next before any work. The others take it later,
// from addressReserve, and all must be judged alike.
func furtherArenas(root fs.FS, address uint64) Bytes {
	var first, end uint64 // of a run of adjoining mappings
	maps, _ := fs.ReadFile(root, "proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		var from, to uint64
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err != nil || from != end && end > address {
			break
		}
		if from != end {
			first = from
		}
		end = to
	}
	if address < first || address >= end {
		return 0
	}
	return min(max(Bytes(end-first)-heapArena, 0), heapArena)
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
