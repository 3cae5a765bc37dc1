// Package av binds FFmpeg's libraries: it demuxes, decodes, encodes and muxes.
package av

// #cgo pkg-config: libavformat libavcodec libswscale libavutil
// #include "libav.h"
import "C"

import (
	"errors"
	"math"
	"sync"
	"syscall"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	noTimestamp = math.MinInt64

	// maxErrno separates the system's error numbers from FFmpeg's own, which are
	// four letters.
	maxErrno = 4096
)

// Version returns FFmpeg's.
func Version() string { return C.GoString(C.av_version_info()) }

// Silence stops all C code in the process from printing.
var Silence = sync.OnceFunc(func() {
	C.av_log_set_level(C.AV_LOG_QUIET)
	C.media_silence()
})

// avError returns the error for a negative result of an FFmpeg function, or nil.
func avError(result C.int) error {
	switch {
	case result >= 0:
		return nil
	case result > -maxErrno:
		return syscall.Errno(-result)
	}
	var text [C.AV_ERROR_MAX_STRING_SIZE]C.char
	C.av_strerror(result, &text[0], C.size_t(len(text)))
	return errors.New(C.GoString(&text[0]))
}

// isRefusal tells FFmpeg's objections to a request from the system's failures.
func isRefusal(err error) bool {
	errno, ok := errors.AsType[syscall.Errno](err)
	return !ok || errno == syscall.EINVAL || errno == syscall.EPERM || errno == syscall.ENOSYS
}

// avOptions returns a dictionary of alternating keys and values, to be freed
// with av_dict_free.
func avOptions(pairs ...string) *C.AVDictionary {
	var options *C.AVDictionary
	for i := 0; i < len(pairs); i += 2 {
		C.av_dict_set(&options, cString(pairs[i]), cString(pairs[i+1]), 0)
	}
	return options
}

// cString returns s for a C function that does not keep the pointer.
func cString(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s + "\x00"))) }

// fileURL keeps FFmpeg from taking the start of a path for a protocol.
func fileURL(path string) *C.char { return cString("file:" + path) }

func rationalValue(r C.AVRational) float64 {
	if r.num <= 0 || r.den <= 0 {
		return 0
	}
	return float64(r.num) / float64(r.den)
}

// Fraction returns a pixel aspect ratio in small whole numbers.
func Fraction(aspect float64) (width, height int) {
	r := C.av_d2q(C.double(aspect), maxAspectTerm)
	return int(r.num), int(r.den)
}

// An avFrame owns a picture in FFmpeg's memory.
type avFrame struct{ c *C.AVFrame }

func newAVFrame(width, height int, format C.int) (avFrame, error) {
	f := avFrame{C.av_frame_alloc()}
	if f.c == nil {
		return f, syscall.ENOMEM
	}
	f.c.width, f.c.height, f.c.format = C.int(width), C.int(height), format
	if err := avError(C.av_frame_get_buffer(f.c, 0)); err != nil {
		f.free()
		return f, err
	}
	return f, nil
}

func (f *avFrame) free() {
	c := f.c
	C.av_frame_free(&c)
	f.c = nil
}

// plane returns the first rows of a plane, and the distance between them.
func (f avFrame) plane(i, rows int) (pix []uint8, stride int) {
	stride = int(f.c.linesize[i])
	return unsafe.Slice((*uint8)(f.c.data[i]), rows*stride), stride
}

// view returns the first plane, which holds all the channels.
func (f avFrame) view(channels, depth int) *pixel.Buffer {
	pix, stride := f.plane(0, int(f.c.height))
	return pixel.View(pix, stride, int(f.c.width), int(f.c.height), channels, depth)
}

// A converter changes the pixel format of frames, and their size if need be.
type converter struct {
	context *C.struct_SwsContext
	source  [5]C.int // what the context was made for
}

// convert fills to, whose size and format never change, from a frame. The
// source's tags choose the colour matrix and range. A YUV result has limited
// range, and from RGB the matrix that it is tagged with.
func (c *converter) convert(from *C.AVFrame, to avFrame) error {
	source := [...]C.int{from.width, from.height, from.format, C.int(from.colorspace), C.int(from.color_range)}
	if c.context == nil || source != c.source {
		c.free()
		c.source = source
		flags := C.int(C.SWS_BICUBIC)
		if (still.Color{Transfer: int(from.color_trc)}).HDR() { // whose steep curves show the fast code's bias of two levels
			flags |= C.SWS_ACCURATE_RND | C.SWS_FULL_CHR_H_INT
		}
		c.context = C.sws_getContext(from.width, from.height, int32(from.format),
			to.c.width, to.c.height, int32(to.c.format), flags, nil, nil, nil)
		if c.context == nil {
			return errors.New("its pixel format cannot be converted")
		}
		var matrix, toMatrix *C.int
		var full, toFull, brightness, contrast, saturation C.int
		C.sws_getColorspaceDetails(c.context, &matrix, &full, &toMatrix, &toFull, &brightness, &contrast, &saturation)
		if from.color_range == C.AVCOL_RANGE_JPEG {
			full = 1
		}
		if to.c.format == C.AV_PIX_FMT_RGB24 {
			matrix = C.sws_getCoefficients(C.int(from.colorspace))
		} else if from.format == C.AV_PIX_FMT_RGB24 && to.isYUV() {
			toMatrix = C.sws_getCoefficients(C.int(to.c.colorspace))
		}
		C.sws_setColorspaceDetails(c.context, matrix, full, toMatrix, toFull, brightness, contrast, saturation)
	}
	return avError(C.media_scale(c.context, from, to.c))
}

func (c *converter) free() {
	C.sws_freeContext(c.context)
	c.context = nil
}

// packedFormat returns the pixel format that is laid out as a pixel.Buffer. Without
// a suffix, those of 16 bits have the processor's byte order.
func packedFormat(channels, depth int) C.int {
	names := map[int][]string{8: {"gray", "ya8", "rgb24", "rgba"}, 16: {"gray16", "ya16", "rgb48", "rgba64"}}
	return C.int(C.av_get_pix_fmt(cString(names[depth][channels-1])))
}
