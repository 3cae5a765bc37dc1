package native

/*
#include <webp/encode.h>
#include <webp/mux.h>

// encodeExactly is WebPEncodeLossless, but keeps the colours of transparent pixels.
static int encodeExactly(const uint8_t *pix, int width, int height, int channels, WebPMemoryWriter *out) {
	WebPConfig config;
	WebPPicture picture;
	WebPMemoryWriterInit(out);
	if (!WebPConfigInit(&config) || !WebPPictureInit(&picture)) return 0;
	config.lossless = config.exact = picture.use_argb = 1;
	picture.width = width;
	picture.height = height;
	picture.writer = WebPMemoryWrite;
	picture.custom_ptr = out;
	int ok = (channels == 4 ? WebPPictureImportRGBA : WebPPictureImportRGB)(&picture, pix, width * channels) && WebPEncode(&config, &picture);
	WebPPictureFree(&picture);
	return ok;
}

static WebPMux *parse(const WebPMemoryWriter *file) { return WebPMuxCreate(&(WebPData){file->mem, file->size}, 1); }

static int setChunk(WebPMux *mux, const char *kind, const uint8_t *data, size_t size) {
	return !size || WebPMuxSetChunk(mux, kind, &(WebPData){data, size}, 1) == WEBP_MUX_OK;
}
*/
import "C"

import (
	"errors"
	"io"
	"slices"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// EncodeWebP writes 8-bit RGB or RGBA without loss.
func EncodeWebP(w io.Writer, m *pixel.Buffer, d still.Metadata) error {
	failed := errors.New("libwebp cannot encode it; use PNG")
	var plain C.WebPMemoryWriter
	defer C.WebPMemoryWriterClear(&plain)
	if C.encodeExactly((*C.uint8_t)(pointer(m.Pix)), C.int(m.Width), C.int(m.Height), C.int(m.Channels), &plain) == 0 {
		return failed
	}
	mux := C.parse(&plain)
	if mux == nil {
		return failed
	}
	defer C.WebPMuxDelete(mux)
	if still.ResolutionOf(exif.FirstDirectory(d.EXIF)) != d.Resolution { // which has no chunk of its own
		d.EXIF = exif.Add(slices.Clone(d.EXIF), d.Resolution.Tags())
	}
	for i, data := range [][]byte{d.Profile, d.EXIF, d.XMP} {
		kind := []byte("ICCPEXIFXMP ")[4*i:]
		if C.setChunk(mux, (*C.char)(pointer(kind)), (*C.uint8_t)(pointer(data)), C.size_t(len(data))) == 0 {
			return failed
		}
	}
	var file C.WebPData
	if C.WebPMuxAssemble(mux, &file) != C.WEBP_MUX_OK {
		return failed
	}
	defer C.WebPDataClear(&file)
	_, err := w.Write(unsafe.Slice((*byte)(file.bytes), file.size))
	return err
}
