package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"syscall"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// hdRows is the height from which browsers take untagged video for BT.709.
const hdRows = 720

// isYUV reports whether the frame has luma and chroma.
func (f avFrame) isYUV() bool {
	layout := C.av_pix_fmt_desc_get(int32(f.c.format))
	return layout != nil && layout.nb_components >= 3 && layout.flags&(C.AV_PIX_FMT_FLAG_RGB|C.AV_PIX_FMT_FLAG_PAL|C.AV_PIX_FMT_FLAG_BAYER) == 0
}

// guessMatrix gives a frame that states no matrix the one that players assume, and
// reports whether it had to.
func (f avFrame) guessMatrix() bool {
	if f.c.colorspace != C.AVCOL_SPC_UNSPECIFIED || !f.isYUV() {
		return false
	}
	switch primaries := f.c.color_primaries; {
	case primaries == C.AVCOL_PRI_BT2020:
		f.c.colorspace = C.AVCOL_SPC_BT2020_NCL
	case primaries == C.AVCOL_PRI_SMPTE170M || primaries == C.AVCOL_PRI_BT470BG:
		f.c.colorspace = C.AVCOL_SPC_SMPTE170M
	case primaries == C.AVCOL_PRI_BT709 || f.c.height >= hdRows:
		f.c.colorspace = C.AVCOL_SPC_BT709
	default:
		f.c.colorspace = C.AVCOL_SPC_SMPTE170M
	}
	return true
}

// color describes the decoder's frame.
func (d *decoder) color() still.Color {
	f := d.frame.c
	c := still.Color{
		Primaries: int(f.color_primaries), Transfer: int(f.color_trc),
		Mastering: cmp.Or(sideData(d.stream, C.AV_PKT_DATA_MASTERING_DISPLAY_METADATA), d.frame.sideData(C.AV_FRAME_DATA_MASTERING_DISPLAY_METADATA)),
		Light:     cmp.Or(sideData(d.stream, C.AV_PKT_DATA_CONTENT_LIGHT_LEVEL), d.frame.sideData(C.AV_FRAME_DATA_CONTENT_LIGHT_LEVEL)),
	}
	if d.frame.isYUV() {
		c.Matrix = int(f.colorspace)
	}
	// Chromium ignores tags that are incomplete, and FFmpeg does not. To look as the
	// input does in both, an output repeats those, if it is stored alike.
	if c.Matrix != 0 && !d.guessedMatrix && f.color_range != C.AVCOL_RANGE_JPEG && !displayOrientation(d.statedMatrix()).SwapsAxes() {
		return c
	}
	return completed(c)
}

func completed(c still.Color) still.Color {
	usual := still.BT709
	if c.Matrix == still.BT2020 || c.HDR() {
		usual = still.BT2020
	}
	if c.Primaries == 0 || c.Primaries == still.Unspecified {
		c.Primaries = usual
	}
	if c.Transfer == 0 || c.Transfer == still.Unspecified {
		c.Transfer = still.BT709
	}
	return c
}

// forEncoding gives frames that are to be encoded a matrix, unless they come from a
// video with a usual one.
func forEncoding(c still.Color) still.Color {
	switch c.Matrix {
	case C.AVCOL_SPC_BT709, C.AVCOL_SPC_BT470BG, C.AVCOL_SPC_SMPTE170M, C.AVCOL_SPC_SMPTE240M, C.AVCOL_SPC_BT2020_NCL:
		return c
	}
	c = completed(c)
	// BT.601 is right both for players that read the tag and for those, like
	// OpenCV, that assume it.
	if c.Matrix = still.BT601; c.Primaries == still.BT2020 {
		c.Matrix = still.BT2020
	}
	return c
}

// statedMatrix returns the display matrix of the decoder's frame, which may be in
// the stream itself, as H.264's SEI and a JPEG's EXIF are.
func (d *decoder) statedMatrix() string {
	return cmp.Or(d.frame.sideData(C.AV_FRAME_DATA_DISPLAYMATRIX), sideData(d.stream, C.AV_PKT_DATA_DISPLAYMATRIX))
}

func (f avFrame) sideData(kind C.enum_AVFrameSideDataType) string {
	if data := C.av_frame_get_side_data(f.c, kind); data != nil {
		return C.GoStringN((*C.char)(unsafe.Pointer(data.data)), C.int(data.size))
	}
	return ""
}

// sideData returns the bytes of something that a container says of a stream.
func sideData(s *C.AVStream, kind C.enum_AVPacketSideDataType) string {
	var size C.size_t
	data := C.media_side_data(s, kind, &size)
	return C.GoStringN((*C.char)(unsafe.Pointer(data)), C.int(size))
}

// setSideData does nothing if there are no bytes.
func setSideData(s *C.AVStream, kind C.enum_AVPacketSideDataType, data string) error {
	if data == "" {
		return nil
	}
	to := C.media_new_side_data(s, kind, C.size_t(len(data)))
	if to == nil {
		return syscall.ENOMEM
	}
	copy(unsafe.Slice((*byte)(to), len(data)), data)
	return nil
}
