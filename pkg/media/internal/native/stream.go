package native

// #include <stdint.h>
import "C"

import (
	"io"
	"runtime/cgo"
	"unsafe"
)

// A stream is the file that libtiff reads, or else the bytes that it writes.
type stream struct {
	file     *io.SectionReader
	written  []byte
	position int64
}

func streamOf(handle C.uintptr_t) *stream { return cgo.Handle(handle).Value().(*stream) }

//export mediaStreamRead
func mediaStreamRead(handle C.uintptr_t, to *C.char, size C.int64_t) C.int64_t {
	s := streamOf(handle)
	if s.file == nil {
		return 0
	}
	n, _ := s.file.ReadAt(unsafe.Slice((*byte)(unsafe.Pointer(to)), size), s.position) // libtiff sees that it is short
	s.position += int64(n)
	return C.int64_t(n)
}

//export mediaStreamWrite
func mediaStreamWrite(handle C.uintptr_t, from *C.char, size C.int64_t) C.int64_t {
	s := streamOf(handle)
	s.written = append(s.written, make([]byte, max(s.position+int64(size)-int64(len(s.written)), 0))...)
	s.position += int64(copy(s.written[s.position:], unsafe.Slice((*byte)(unsafe.Pointer(from)), size)))
	return size
}

//export mediaStreamSize
func mediaStreamSize(handle C.uintptr_t) C.int64_t {
	s := streamOf(handle)
	if s.file != nil {
		return C.int64_t(s.file.Size())
	}
	return C.int64_t(len(s.written))
}

//export mediaStreamSeek
func mediaStreamSeek(handle C.uintptr_t, offset C.int64_t, whence C.int) C.int64_t {
	s := streamOf(handle)
	switch whence {
	case io.SeekCurrent:
		offset += C.int64_t(s.position)
	case io.SeekEnd:
		offset += mediaStreamSize(handle)
	}
	s.position = int64(offset)
	return offset
}
