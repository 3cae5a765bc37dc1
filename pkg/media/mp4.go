package media

// #include "libav.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"os"
)

const (
	// h264Quality is x264's rate factor at which losses are hard to see.
	h264Quality = "20"

	// h264Options win back a fifth of the fastest preset's size for a tenth more
	// time, and keep the headers of all files alike so that they can be joined.
	h264Options = "cabac=1:deblock=1:stitchable=1"

	// keyframeSeconds bounds how much a player decodes after a seek.
	keyframeSeconds = 5

	// maxRateTerm keeps 30000/1001 and its kin exact as fractions.
	maxRateTerm = 120_000

	// h264MaxSide is x264's limit.
	h264MaxSide = 16384
)

// limitedRange maps grey to video's luma, in which black is 16 and white 235.
var limitedRange = func() (table [256]uint8) {
	for v := range table {
		table[v] = uint8(16 + (v*219+127)/255)
	}
	return table
}()

type mp4Writer struct {
	path   string
	format VideoFormat
	muxer  *muxer
	codecs *C.AVCodecContext
	packet *C.AVPacket
	frames int
	err    error // the first failure, after which nothing more is written

	rgb, yuv  avFrame
	converter converter
}

// CreateMP4 starts an H.264 video that browsers play, from frames of 1 or 3
// channels. An odd width or height is padded by repeating the last column or
// row. The encoder uses one core, so its output is the same on every run. Close
// checks that all frames read back.
func CreateMP4(path string, format VideoFormat) (FrameWriter, error) {
	if err := format.check(h264MaxSide, 1, 3); err != nil {
		return nil, writeError(path, err)
	}
	w := &mp4Writer{path: path, format: format, packet: C.av_packet_alloc()}
	if err := w.open(); err != nil {
		w.free()
		return nil, writeError(path, err)
	}
	return w, nil
}

func (w *mp4Writer) open() (err error) {
	codec := C.avcodec_find_encoder_by_name(cString("libx264"))
	if codec == nil {
		return errors.New("this FFmpeg has no H.264 encoder (libx264)")
	}
	width, height := w.format.Padded()
	c := C.avcodec_alloc_context3(codec)
	w.codecs = c
	c.width, c.height, c.pix_fmt = C.int(width), C.int(height), C.AV_PIX_FMT_YUV420P
	c.framerate = C.av_d2q(C.double(w.format.rate()), maxRateTerm)
	c.time_base = C.AVRational{c.framerate.den, c.framerate.num}
	c.sample_aspect_ratio = C.av_d2q(C.double(cmp.Or(w.format.PixelAspect, 1)), 1<<12)
	c.gop_size = C.int(max(keyframeSeconds*w.format.rate(), DefaultRate))
	c.max_b_frames, c.thread_count = 0, 1
	c.flags |= C.AV_CODEC_FLAG_GLOBAL_HEADER
	// BT.601 is right both for players that read the tag and for those, like
	// OpenCV, that assume it.
	c.colorspace, c.color_range = C.AVCOL_SPC_SMPTE170M, C.AVCOL_RANGE_MPEG
	c.color_primaries, c.color_trc = C.AVCOL_PRI_BT709, C.AVCOL_TRC_BT709

	options := avOptions("preset", "ultrafast", "crf", h264Quality, "x264-params", h264Options)
	defer func() { C.av_dict_free(&options) }()
	if err := avError(C.avcodec_open2(c, codec, &options)); err != nil {
		return fmt.Errorf("the H.264 encoder does not start: %w", err)
	}
	if w.yuv, err = newAVFrame(width, height, C.AV_PIX_FMT_YUV420P); err != nil {
		return err
	}
	if w.format.Channels == 3 {
		if w.rgb, err = newAVFrame(width, height, C.AV_PIX_FMT_RGB24); err != nil {
			return err
		}
	}
	for plane := 1; plane <= 2; plane++ { // grey frames leave the chroma neutral
		chroma, _ := w.yuv.plane(plane, height/2)
		for i := range chroma {
			chroma[i] = 128
		}
	}
	w.muxer, err = createMuxer(w.path, c.time_base, func(p *C.AVCodecParameters) C.int { return C.avcodec_parameters_from_context(p, c) })
	return err
}

func (w *mp4Writer) Write(pix []uint8) error {
	if w.err == nil {
		w.err = w.load(pix)
	}
	if w.err == nil {
		w.yuv.c.pts = C.int64_t(w.frames)
		w.frames++
		w.err = w.encode(w.yuv.c)
	}
	if w.err != nil {
		return writeError(w.path, w.err)
	}
	return nil
}

// load pads a frame and converts it into w.yuv.
func (w *mp4Writer) load(pix []uint8) error {
	if err := cmp.Or(w.format.checkFrame(pix), avError(C.av_frame_make_writable(w.yuv.c))); err != nil {
		return err
	}
	f, target := w.format, w.yuv
	if f.Channels == 3 {
		target = w.rgb
	}
	width, height := f.Padded()
	plane, stride := target.plane(0, height)
	n := f.Width * f.Channels
	for y := range height {
		from, to := pix[min(y, f.Height-1)*n:][:n], plane[y*stride:][:width*f.Channels]
		if f.Channels == 3 {
			copy(to, from)
		} else {
			for x, v := range from {
				to[x] = limitedRange[v]
			}
		}
		copy(to[n:], to[n-f.Channels:n])
	}
	if f.Channels == 3 {
		return w.converter.convert(w.rgb.c, w.yuv)
	}
	return nil
}

// encode sends a frame, or nil for the end, and writes what the encoder yields.
func (w *mp4Writer) encode(frame *C.AVFrame) error {
	err := avError(C.avcodec_send_frame(w.codecs, frame))
	for err == nil {
		result := C.avcodec_receive_packet(w.codecs, w.packet)
		if result == C.MEDIA_AGAIN || result == C.MEDIA_EOF {
			break
		}
		if err = avError(result); err == nil {
			err = w.muxer.write(w.packet)
		}
	}
	return err
}

func (w *mp4Writer) Close() error {
	if errors.Is(w.err, os.ErrClosed) {
		return nil
	}
	defer w.free()
	err := w.err
	w.err = os.ErrClosed
	if err == nil {
		err = w.encode(nil)
	}
	if err == nil && w.muxer.packets != w.frames {
		err = fmt.Errorf("the encoder returned %d of %d frames", w.muxer.packets, w.frames)
	}
	if err == nil {
		err = w.muxer.finish()
	}
	if err != nil {
		return writeError(w.path, err)
	}
	return nil
}

func (w *mp4Writer) free() {
	if w.muxer != nil {
		_ = w.muxer.free()
	}
	codecs, packet := w.codecs, w.packet
	C.avcodec_free_context(&codecs)
	C.av_packet_free(&packet)
	w.rgb.free()
	w.yuv.free()
	w.converter.free()
}
