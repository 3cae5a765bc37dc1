// Package native binds the C libraries for still images that OpenCV links but
// hides too much of: libjpeg, libtiff, libheif, libwebp and Little CMS.
package native

// #cgo pkg-config: libjpeg libtiff-4 libheif libwebp libwebpmux lcms2
import "C"

import (
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// samples returns the memory of a buffer.
func samples(m *pixel.Buffer) []byte {
	if m.Pix16 == nil {
		return m.Pix
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&m.Pix16[0])), 2*len(m.Pix16))
}

// pointer returns data for a C function that does not keep it.
func pointer(data []byte) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(data)) }
