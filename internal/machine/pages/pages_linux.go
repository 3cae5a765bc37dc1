package pages

import (
	"runtime"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// Make returns n zeros.
func Make[T Number](n int) []T {
	if size := padded[T](n); size > 0 {
		return advise[T](make([]byte, size), n)
	}
	return make([]T, n)
}

// Borrow returns n zeros that last until release is called. They come from
// outside Go's heap, which might clear them by small pages before the advice,
// and would not give them back at once.
func Borrow[T Number](n int) (zeros []T, release func()) {
	if size := padded[T](n); size > 0 {
		memory, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
		if err == nil {
			return advise[T](memory, n), func() { _ = unix.Munmap(memory) }
		}
	}
	return make([]T, n), func() {}
}

// Expect asks for huge pages for the next size bytes by which the heap grows, in
// pieces of any size. The advice stays with a block's addresses once it is collected.
// Only the first call counts, since a heap that has been used would be cleared.
func Expect(size int) {
	expected.Do(func() {
		Make[float32](size / 4)
		runtime.GC()
	})
}

var expected sync.Once

// padded returns how many bytes hold n elements in whole, aligned huge pages,
// or 0 if they would not fill half of one.
func padded[T Number](n int) int {
	size := n * int(unsafe.Sizeof(T(0)))
	if size < hugePage/2 {
		return 0
	}
	return (size+hugePage-1)/hugePage*hugePage + hugePage
}

// advise returns n elements from the aligned part of memory.
func advise[T Number](memory []byte, n int) []T {
	memory = memory[-uintptr(unsafe.Pointer(&memory[0]))%hugePage:][:len(memory)-hugePage]
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // only advice
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), n)
}
