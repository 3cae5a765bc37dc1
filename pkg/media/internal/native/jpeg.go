package native

/*
#include <setjmp.h>
#include <stdio.h>
#include <jpeglib.h>
#include <jerror.h>

enum outcome { failed, whole, damaged };

struct errors {
	struct jpeg_error_mgr manager;
	jmp_buf back;
	enum outcome outcome;
};

static void fail(j_common_ptr jpeg) { longjmp(((struct errors *)jpeg->err)->back, 1); }

// remark heeds only the warnings after which libjpeg makes up pixels.
static void remark(j_common_ptr jpeg, int level) {
	int code = jpeg->err->msg_code;
	if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC) ((struct errors *)jpeg->err)->outcome = damaged;
}

static enum outcome decodeJPEG(const unsigned char *data, size_t size, unsigned char *pix, unsigned width, unsigned height, int channels) {
	struct errors errors = {.outcome = whole};
	struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&errors.manager)};
	errors.manager.error_exit = fail;
	errors.manager.emit_message = remark;
	if (setjmp(errors.back)) {
		jpeg_destroy_decompress(&jpeg);
		return failed;
	}
	jpeg_create_decompress(&jpeg);
	jpeg_mem_src(&jpeg, data, size);
	jpeg_read_header(&jpeg, TRUE);
	if (jpeg.image_width != width || jpeg.image_height != height || jpeg.num_components != channels) fail((j_common_ptr)&jpeg);
	jpeg_start_decompress(&jpeg);
	while (jpeg.output_scanline < height) {
		JSAMPROW row = pix + (size_t)jpeg.output_scanline * width * channels;
		jpeg_read_scanlines(&jpeg, &row, 1);
	}
	jpeg_destroy_decompress(&jpeg);
	return errors.outcome;
}
*/
import "C"

import (
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// DecodeJPEG decodes a grey or colour JPEG file, which h describes. OpenCV gives
// the same pixels, but takes three times as long to reorder their channels twice,
// and does not tell its caller of damage.
func DecodeJPEG(data []byte, h *still.Header) (*pixel.Buffer, error) {
	m := pixel.New(h.Width, h.Height, h.Channels, 8)
	switch C.decodeJPEG((*C.uchar)(pointer(data)), C.size_t(len(data)), (*C.uchar)(pointer(m.Pix)), C.uint(m.Width), C.uint(m.Height), C.int(m.Channels)) {
	case C.failed:
		return nil, fault.ErrPixels
	case C.damaged:
		h.Metadata.Warnings = append(h.Metadata.Warnings, "is damaged, and some of its pixels are made up")
	}
	if h.Orientation.Turns() {
		m = m.Oriented(h.Orientation, nil)
	}
	return m, nil
}
