package tiled

import (
	"os"
	"unsafe"

	"github.com/x448/float16"
	"golang.org/x/sys/unix"
)

// allocate returns n zeros, in huge pages if there are many. Faulting in small
// pages would take as long as several iterations.
func allocate(n int) []float16.Float16 {
	x := make([]float16.Float16, n)
	const worthwhile = 8 << 20
	if bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 2*n); len(bytes) >= worthwhile {
		skip := -uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize())
		_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only advice
	}
	return x
}
