package media

// #include "libav.h"
import "C"

import (
	"math"
	"syscall"
	"unsafe"
)

// stillFormats name the pixel formats of an Image, by depth and channels. Without
// a suffix, those of 16 bits have the processor's byte order.
var stillFormats = map[int][5]string{
	8:  {1: "gray", 2: "ya8", 3: "rgb24", 4: "rgba"},
	16: {1: "gray16", 2: "ya16", 3: "rgb48", 4: "rgba64"},
}

// decodeWithFFmpeg decodes the kinds of BMP and TIFF that OpenCV 4.6 misreads. The
// result has no more channels than h allows.
func decodeWithFFmpeg(codec string, data []byte, h *header) (*Image, error) {
	frame, err := decodePacket(codec, data)
	if err != nil {
		return nil, err
	}
	defer frame.free()
	if int(frame.c.width) != h.width || int(frame.c.height) != h.height {
		return nil, errDamaged
	}
	layout := C.av_pix_fmt_desc_get(int32(frame.c.format))
	channels, palette := min(int(layout.nb_components), h.channels), layout.flags&C.AV_PIX_FMT_FLAG_PAL != 0
	if palette {
		channels = 3
	}
	plain, err := newAVFrame(h.width, h.height, C.int(C.av_get_pix_fmt(cString(stillFormats[h.depth][channels]))))
	if err != nil {
		return nil, err
	}
	defer plain.free()
	var c converter
	defer c.free()
	if err := c.convert(frame.c, plain); err != nil {
		return nil, err
	}
	frame.free()

	width, height := h.orientation.size(h.width, h.height)
	m := NewImage(width, height, channels, h.depth)
	if pix, stride := plain.plane(0, h.height); h.depth == 16 {
		wide := unsafe.Slice((*uint16)(unsafe.Pointer(&pix[0])), len(pix)/2)
		raster[uint16]{wide, h.width, h.height, channels, stride / 2}.copyTo(m.Pix16, h.orientation, nil)
	} else {
		raster[uint8]{pix, h.width, h.height, channels, stride}.copyTo(m.Pix, h.orientation, nil)
	}
	if palette && m.colorless() {
		m = m.Convert(1, h.depth)
	}
	return m, nil
}

func decodePacket(codecName string, data []byte) (avFrame, error) {
	codec := C.avcodec_find_decoder_by_name(cString(codecName))
	if codec == nil || len(data) > math.MaxInt32/2 {
		return avFrame{}, errDamaged
	}
	codecs, packet := C.avcodec_alloc_context3(codec), C.av_packet_alloc()
	defer func() {
		C.av_packet_free(&packet)
		C.avcodec_free_context(&codecs)
	}()
	codecs.err_recognition = C.AV_EF_EXPLODE // or a strip that fails is left blank
	if C.avcodec_open2(codecs, codec, nil) < 0 || C.av_new_packet(packet, C.int(len(data))) < 0 {
		return avFrame{}, syscall.ENOMEM
	}
	copy(unsafe.Slice((*byte)(packet.data), len(data)), data)
	frame := avFrame{C.av_frame_alloc()}
	if C.avcodec_send_packet(codecs, packet) < 0 || C.avcodec_receive_frame(codecs, frame.c) < 0 {
		frame.free()
		return frame, errDamaged
	}
	return frame, nil
}
