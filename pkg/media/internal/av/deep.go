package av

// #include "libav.h"
import "C"

import (
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// libswscale changes the layout of deep samples exactly, but not their colour
// model: in FFmpeg 5.1 YUV's white comes out near 65280, and 16-bit RGB that is
// turned into grey is off by up to 6. So it only unpacks a frame within its own
// model, and the arithmetic is done here.

// depth returns 16 if the frame has more than 8 bits a sample, and otherwise 8.
func (f avFrame) depth() int {
	layout := C.av_pix_fmt_desc_get(int32(f.c.format))
	bits := layout.comp[0].depth
	if layout.flags&C.AV_PIX_FMT_FLAG_BAYER != 0 { // whose components share one sample's bits
		bits = C.av_get_bits_per_pixel(layout)
	}
	if bits > 8 {
		return 16
	}
	return 8
}

// A deepConverter turns frames into 16-bit grey or RGB.
type deepConverter struct {
	converter converter
	unpacked  avFrame
	result    *pixel.Buffer
}

// convert returns the frame at the given size. The size and the channels never
// change, and the result is valid until the next call.
func (c *deepConverter) convert(from avFrame, width, height, channels int) (_ *pixel.Buffer, err error) {
	layout := C.av_pix_fmt_desc_get(int32(from.c.format))
	format, stored := C.int(C.AV_PIX_FMT_YUV444P16), 0
	switch {
	case layout.flags&(C.AV_PIX_FMT_FLAG_RGB|C.AV_PIX_FMT_FLAG_PAL|C.AV_PIX_FMT_FLAG_BAYER) != 0:
		format, stored = C.AV_PIX_FMT_RGB48, 3
	case layout.nb_components < 3:
		format, stored = C.AV_PIX_FMT_GRAY16, 1
	case channels == 1: // chroma is not used, and mostly has this size already
		format = C.AV_PIX_FMT_YUV420P16
	}
	if c.unpacked.c == nil || c.unpacked.c.format != format {
		c.free()
		if c.unpacked, err = newAVFrame(width, height, format); err != nil {
			return nil, err
		}
	}
	source := *from.c
	source.color_range = C.AVCOL_RANGE_MPEG // as the result's, so that YUV samples are only shifted
	if err := c.converter.convert(&source, c.unpacked); err != nil {
		return nil, err
	}
	first := c.unpacked.view(max(stored, 1), 16)
	if stored == channels {
		return first, nil
	}
	if c.result == nil {
		c.result = pixel.New(width, height, channels, 16)
	}
	switch stored {
	case 1:
		first.CopyTo(c.result, pixel.Upright, []int{0, 0, 0})
	case 3:
		for y := range height {
			for x := range width {
				p := first.Pix16[y*(3*width+first.Padding)+3*x:][:3]
				c.result.Pix16[y*width+x] = pixel.Luma(p[0], p[1], p[2])
			}
		}
	default:
		c.fromYUV(c.result, from.c, int(layout.comp[0].depth))
	}
	return c.result, nil
}

// fromYUV fills r from the unpacked planes, by ITU-T H.273 with the matrix and
// range that the source is tagged with. Its samples had the given bits, and are
// now shifted to the top of 16.
func (c *deepConverter) fromYUV(r *pixel.Buffer, source *C.AVFrame, bits int) {
	black, lumaSpan, chromaSpan := float32(16<<8), float32(219<<8), float32(224<<8)
	if source.color_range == C.AVCOL_RANGE_JPEG {
		span := float32(int(1<<16) - 1<<(16-bits))
		black, lumaSpan, chromaSpan = 0, span, span
	}
	// FFmpeg's coefficients are in 1/65536, and take 224 steps of chroma to 255.
	k := unsafe.Slice(C.sws_getCoefficients(C.int(source.colorspace)), 4)
	gain, unit := 0xffff/lumaSpan, 0xffff/chromaSpan*224/255/65536
	redV, blueU, greenU, greenV := unit*float32(k[0]), unit*float32(k[1]), unit*float32(k[2]), unit*float32(k[3])
	round := func(v float32) uint16 { return uint16(min(max(int32(v+0.5), 0), 0xffff)) }
	row := func(plane, y int) []uint16 {
		pix, stride := c.unpacked.plane(plane, y+1)
		return pixel.View(pix[y*stride:], stride, r.Width, 1, 1, 16).Pix16[:r.Width]
	}
	for y := range r.Height {
		out, lumas := r.Pix16[y*r.Width*r.Channels:], row(0, y)
		if r.Channels == 1 {
			for x, l := range lumas {
				out[x] = round(gain * (float32(l) - black))
			}
			continue
		}
		us, vs := row(1, y), row(2, y)
		for x, l := range lumas {
			gray, u, v := gain*(float32(l)-black), float32(us[x])-1<<15, float32(vs[x])-1<<15
			out[3*x], out[3*x+1], out[3*x+2] = round(gray+redV*v), round(gray-greenU*u-greenV*v), round(gray+blueU*u)
		}
	}
}

func (c *deepConverter) free() {
	c.converter.free()
	c.unpacked.free()
}
