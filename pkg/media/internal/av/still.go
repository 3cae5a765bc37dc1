package av

// #include "libav.h"
import "C"

import (
	"math"
	"syscall"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// DecodeStill decodes BMP, some kinds of which OpenCV 4.6 misreads. The
// result has no more channels than h allows.
func DecodeStill(codec string, data []byte, h *still.Header) (*pixel.Buffer, error) {
	frame, err := decodePacket(codec, data)
	if err != nil {
		return nil, err
	}
	defer frame.free()
	if int(frame.c.width) != h.Width || int(frame.c.height) != h.Height {
		return nil, fault.ErrPixels
	}
	layout := C.av_pix_fmt_desc_get(int32(frame.c.format))
	channels, palette := min(int(layout.nb_components), h.Channels), layout.flags&C.AV_PIX_FMT_FLAG_PAL != 0
	if palette {
		channels = 3
	}
	packed, err := newAVFrame(h.Width, h.Height, packedFormat(channels, h.Depth))
	if err != nil {
		return nil, err
	}
	defer packed.free()
	var c converter
	defer c.free()
	if err := c.convert(frame.c, packed); err != nil {
		return nil, err
	}
	frame.free()

	m := packed.view(channels, h.Depth).Oriented(h.Orientation, nil)
	if palette && m.Colorless() {
		m = m.Convert(1, h.Depth)
	}
	return m, nil
}

func decodePacket(codecName string, data []byte) (avFrame, error) {
	codec := C.avcodec_find_decoder_by_name(cString(codecName))
	if codec == nil || len(data) > math.MaxInt32/2 {
		return avFrame{}, fault.ErrPixels
	}
	codecs, packet := C.avcodec_alloc_context3(codec), C.av_packet_alloc()
	defer func() {
		C.av_packet_free(&packet)
		C.avcodec_free_context(&codecs)
	}()
	codecs.err_recognition = C.AV_EF_EXPLODE // or a part that fails is left blank
	if C.avcodec_open2(codecs, codec, nil) < 0 || C.av_new_packet(packet, C.int(len(data))) < 0 {
		return avFrame{}, syscall.ENOMEM
	}
	copy(unsafe.Slice((*byte)(packet.data), len(data)), data)
	frame := avFrame{C.av_frame_alloc()}
	if C.avcodec_send_packet(codecs, packet) < 0 || C.avcodec_receive_frame(codecs, frame.c) < 0 {
		frame.free()
		return frame, fault.ErrPixels
	}
	return frame, nil
}
