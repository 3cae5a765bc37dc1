package tiled

import (
	"unsafe"

	"github.com/x448/float16"
	"golang.org/x/sys/unix"
)

// allocate returns n zeros and the function that frees them. Many are mapped
// outside Go's heap: they then come in huge pages, which are quicker to fault
// in, and go back to the system at once.
func allocate(n int) (x []float16.Float16, free func()) {
	const worthwhile = 4 << 20
	if n >= worthwhile {
		if memory, err := unix.Mmap(-1, 0, 2*n, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON); err == nil {
			_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only advice
			return unsafe.Slice((*float16.Float16)(unsafe.Pointer(&memory[0])), n), func() { _ = unix.Munmap(memory) }
		}
	}
	return make([]float16.Float16, n), func() {}
}
