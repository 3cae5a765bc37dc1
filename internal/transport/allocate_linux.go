package transport

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// allocate is make, with a request for huge pages. Faulting in small ones takes
// as long as the whole solve.
func allocate[T float32 | float64](n int) []T {
	const hugePage = 2 << 20
	size := int(unsafe.Sizeof(T(0)))
	if n*size < hugePage/4 {
		return make([]T, n)
	}
	pages := (n*size + hugePage - 1) / hugePage
	memory := make([]T, (pages+1)*hugePage/size)
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%hugePage/uintptr(size):]
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&memory[0])), pages*hugePage), unix.MADV_HUGEPAGE) // only a hint
	return memory[:n:n]
}
