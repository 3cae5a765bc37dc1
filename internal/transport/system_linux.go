package transport

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// Faulting in fresh memory by small pages can take longer than the whole solve,
// above all in a virtual machine. So large arrays ask for huge pages.
const (
	hugePage  = 2 << 20
	leastHuge = hugePage / 2
)

// withSlack returns the size of memory that holds size bytes in whole pages.
func withSlack(size int) int { return (size+hugePage-1)/hugePage*hugePage + hugePage }

// onHugePages returns the aligned part of memory.
func onHugePages(memory []byte) unsafe.Pointer {
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%hugePage:][:len(memory)-hugePage]
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only a hint
	return unsafe.Pointer(&memory[0])
}

// allocate returns n zeros.
func allocate(n int) []float64 {
	if 8*n < leastHuge {
		return make([]float64, n)
	}
	return unsafe.Slice((*float64)(onHugePages(make([]byte, withSlack(8*n)))), n)
}

// borrow returns n zeros that last until release is called. They come from
// outside Go's heap, which might clear them, by small pages, before the hint.
func borrow(n int) (zeros []float32, release func()) {
	if 4*n >= leastHuge {
		memory, err := unix.Mmap(-1, 0, withSlack(4*n), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
		if err == nil {
			return unsafe.Slice((*float32)(onHugePages(memory)), n), func() { _ = unix.Munmap(memory) }
		}
	}
	return make([]float32, n), func() {}
}

// yield lets another thread run. The one that a spinning thread waits for may
// have been put on the same core.
func yield() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
