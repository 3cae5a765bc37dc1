package native

/*
#include <tiffio.h>

int64_t mediaStreamRead(uintptr_t, char *, int64_t);
int64_t mediaStreamWrite(uintptr_t, char *, int64_t);
int64_t mediaStreamSeek(uintptr_t, int64_t, int);
int64_t mediaStreamSize(uintptr_t);

static tmsize_t onRead(thandle_t h, void *to, tmsize_t n) { return mediaStreamRead((uintptr_t)h, to, n); }
static tmsize_t onWrite(thandle_t h, void *from, tmsize_t n) { return mediaStreamWrite((uintptr_t)h, from, n); }
static toff_t onSeek(thandle_t h, toff_t offset, int whence) { return mediaStreamSeek((uintptr_t)h, offset, whence); }
static toff_t onSize(thandle_t h) { return mediaStreamSize((uintptr_t)h); }
static int onClose(thandle_t h) { return 0; }
static int hush(TIFF *t, void *user, const char *module, const char *format, va_list args) { return 1; }

static TIFF *openStream(uintptr_t stream, int write, tmsize_t largestBlock) {
	TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
	if (!options) return NULL;
	TIFFOpenOptionsSetErrorHandlerExtR(options, hush, NULL);
	TIFFOpenOptionsSetWarningHandlerExtR(options, hush, NULL);
	TIFFOpenOptionsSetMaxSingleMemAlloc(options, largestBlock);
	TIFF *t = TIFFClientOpenExt("", write ? "w" : "rm", (thandle_t)stream, onRead, onWrite, onSeek, onClose, onSize, NULL, NULL, options);
	TIFFOpenOptionsFree(options);
	return t;
}

// cgo cannot call functions with a variable number of arguments.
static int shortField(TIFF *t, uint32_t tag) { uint16_t v = 0; TIFFGetFieldDefaulted(t, tag, &v); return v; }
static uint32_t longField(TIFF *t, uint32_t tag) { uint32_t v = 0; TIFFGetFieldDefaulted(t, tag, &v); return v; }
static int setField(TIFF *t, uint32_t tag, int v) { return TIFFSetField(t, tag, v); }
static int setExtraSamples(TIFF *t, int n, uint16_t kind) {
	uint16_t kinds[] = {kind, kind, kind};
	return TIFFSetField(t, TIFFTAG_EXTRASAMPLES, n, kinds);
}
*/
import "C"

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"runtime/cgo"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

const (
	// spareBytes is how much larger than its picture a strip or a tile may be. Tiles
	// of 1024 by 1024 are usual in files of any size.
	spareBytes = 64 << 20

	stripBytes   = 256 << 10
	deflateLevel = 3 // where more effort stops paying on photographs
)

// DecodeTIFF is a [still.Codecs] TIFF.
func DecodeTIFF(file *io.SectionReader, offset int64, dst *pixel.Buffer) error {
	handle := cgo.NewHandle(&stream{file: file})
	defer handle.Delete()
	largest := 4*len(samples(dst)) + spareBytes
	t := C.openStream(C.uintptr_t(handle), 0, C.tmsize_t(largest))
	if t == nil {
		return fault.ErrHeader
	}
	defer C.TIFFClose(t)
	if C.TIFFCurrentDirOffset(t) != C.uint64_t(offset) && C.TIFFSetSubDirectory(t, C.uint64_t(offset)) == 0 {
		return fault.ErrHeader
	}
	bits, compression := int(C.shortField(t, C.TIFFTAG_BITSPERSAMPLE)), C.shortField(t, C.TIFFTAG_COMPRESSION)
	planar := C.shortField(t, C.TIFFTAG_PLANARCONFIG) == C.PLANARCONFIG_SEPARATE
	switch {
	case int(C.longField(t, C.TIFFTAG_IMAGEWIDTH)) != dst.Width || int(C.longField(t, C.TIFFTAG_IMAGELENGTH)) != dst.Height ||
		int(C.shortField(t, C.TIFFTAG_SAMPLESPERPIXEL)) != dst.Channels || (bits+7)/8*8 != dst.Depth():
		return fault.ErrHeader
	case C.TIFFIsCODECConfigured(C.uint16_t(compression)) == 0:
		return fmt.Errorf("libtiff lacks its compression (number %d); save it with Deflate or LZW", compression)
	case C.shortField(t, C.TIFFTAG_PHOTOMETRIC) != C.PHOTOMETRIC_YCBCR:
	case compression == C.COMPRESSION_JPEG && !planar:
		C.setField(t, C.TIFFTAG_JPEGCOLORMODE, C.JPEGCOLORMODE_RGB)
	default:
		return decodeYCbCr(t, dst)
	}
	return decodeBlocks(t, dst, bits, planar, largest)
}

// decodeBlocks reads strips or tiles, of one channel each if they are planar.
func decodeBlocks(t *C.TIFF, dst *pixel.Buffer, bits int, planar bool, largest int) error {
	tiled := C.TIFFIsTiled(t) != 0
	width, height := dst.Width, min(int(C.longField(t, C.TIFFTAG_ROWSPERSTRIP)), dst.Height)
	if tiled {
		width, height = int(C.longField(t, C.TIFFTAG_TILEWIDTH)), int(C.longField(t, C.TIFFTAG_TILELENGTH))
	}
	planes, channels := 1, dst.Channels
	if planar {
		planes, channels = channels, planes
	}
	stride := (width*channels*bits + 7) / 8
	if stride < 1 || height < 1 || stride > largest/height {
		return fault.ErrHeader
	}
	block, all := make([]byte, stride*height), samples(dst)
	for plane := range planes {
		for top := 0; top < dst.Height; top += height {
			for left := 0; left < dst.Width; left += width {
				rows := min(height, dst.Height-top)
				var read C.tmsize_t
				if tiled {
					read = C.TIFFReadEncodedTile(t, C.TIFFComputeTile(t, C.uint32_t(left), C.uint32_t(top), 0, C.uint16_t(plane)), pointer(block), C.tmsize_t(len(block)))
				} else {
					read = C.TIFFReadEncodedStrip(t, C.TIFFComputeStrip(t, C.uint32_t(top), C.uint16_t(plane)), pointer(block), C.tmsize_t(len(block)))
				}
				if int(read) < rows*stride {
					return fault.ErrPixels
				}
				n := min(width, dst.Width-left) * channels
				for y := range rows {
					row, first := block[y*stride:], ((top+y)*dst.Width+left)*dst.Channels+plane
					if bits == dst.Depth() && planes == 1 {
						copy(all[first*bits/8:], row[:n*bits/8])
					} else {
						unpack(dst, first, planes, row, n, bits)
					}
				}
			}
		}
	}
	return nil
}

// unpack puts n samples from a row at every step-th place from first. libtiff
// gives those of 16 bits in the processor's order, and others from the highest bit.
func unpack(dst *pixel.Buffer, first, step int, row []byte, n, bits int) {
	held, count := 0, 0
	for i := range n {
		var v int
		if bits == 16 {
			v = int(binary.NativeEndian.Uint16(row[2*i:]))
		} else {
			for ; count < bits; count += 8 {
				held, row = held<<8|int(row[0]), row[1:]
			}
			count -= bits
			v, held = held>>count, held&(1<<count-1)
		}
		if dst.Pix16 != nil {
			dst.Pix16[first+i*step] = uint16(v)
		} else {
			dst.Pix[first+i*step] = uint8(v)
		}
	}
}

// decodeYCbCr leaves subsampled chroma to libtiff's own conversion.
func decodeYCbCr(t *C.TIFF, dst *pixel.Buffer) error {
	packed := make([]C.uint32_t, dst.Width*dst.Height)
	asStored := C.shortField(t, C.TIFFTAG_ORIENTATION)
	if dst.Channels != 3 || dst.Depth() != 8 || C.TIFFReadRGBAImageOriented(t, C.uint32_t(dst.Width), C.uint32_t(dst.Height), &packed[0], asStored, 1) == 0 {
		return fault.ErrPixels
	}
	for i, v := range packed {
		dst.Pix[3*i], dst.Pix[3*i+1], dst.Pix[3*i+2] = uint8(v), uint8(v>>8), uint8(v>>16)
	}
	return nil
}

// EncodeTIFF returns a file without metadata. The given number of last channels
// are neither colour nor alpha.
func EncodeTIFF(m *pixel.Buffer, bands int) ([]byte, error) {
	out := &stream{}
	handle := cgo.NewHandle(out)
	defer handle.Delete()
	t := C.openStream(C.uintptr_t(handle), 1, 0)
	if t == nil {
		return nil, errors.New("libtiff does not start")
	}
	defer C.TIFFClose(t)
	extra, kind, model := bands, C.EXTRASAMPLE_UNSPECIFIED, C.PHOTOMETRIC_MINISBLACK
	if bands == 0 && m.HasAlpha() {
		extra, kind = 1, C.EXTRASAMPLE_UNASSALPHA
	}
	if m.Channels-extra == 3 {
		model = C.PHOTOMETRIC_RGB
	}
	all := samples(m)
	stride := len(all) / m.Height
	rows, ok := max(stripBytes/stride, 1), true
	for _, field := range [][2]int{
		{C.TIFFTAG_IMAGEWIDTH, m.Width}, {C.TIFFTAG_IMAGELENGTH, m.Height}, {C.TIFFTAG_ROWSPERSTRIP, rows},
		{C.TIFFTAG_BITSPERSAMPLE, m.Depth()}, {C.TIFFTAG_SAMPLESPERPIXEL, m.Channels}, {C.TIFFTAG_PHOTOMETRIC, model}, {C.TIFFTAG_PLANARCONFIG, C.PLANARCONFIG_CONTIG},
		{C.TIFFTAG_COMPRESSION, C.COMPRESSION_ADOBE_DEFLATE}, {C.TIFFTAG_ZIPQUALITY, deflateLevel}, {C.TIFFTAG_PREDICTOR, C.PREDICTOR_HORIZONTAL},
	} {
		ok = ok && C.setField(t, C.uint32_t(field[0]), C.int(field[1])) != 0
	}
	ok = ok && (extra == 0 || C.setExtraSamples(t, C.int(extra), C.uint16_t(kind)) != 0)
	var strip []byte // a copy, since libtiff may change what it is given
	for top := 0; top < m.Height && ok; top += rows {
		strip = append(strip[:0], all[top*stride:min(top+rows, m.Height)*stride]...)
		ok = C.TIFFWriteEncodedStrip(t, C.uint32_t(top/rows), pointer(strip), C.tmsize_t(len(strip))) >= 0
	}
	if !ok || C.TIFFWriteDirectory(t) == 0 {
		return nil, errors.New("libtiff cannot encode it, as happens past 4 GB; use PNG")
	}
	return out.written, nil
}
