package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

const (
	// h264Quality is x264's rate factor at which losses are hard to see.
	h264Quality = "20"

	// h264Options win back a fifth of the fastest preset's size for a tenth more
	// time, and keep the headers of all files alike so that they can be joined.
	h264Options = "cabac=1:deblock=1:stitchable=1"

	// keyframeSeconds bounds how much a player decodes after a seek. At a low
	// rate, minKeyframeInterval frames keep the file from being mostly keyframes.
	keyframeSeconds, minKeyframeInterval = 5, 25

	// maxRateTerm keeps 30000/1001 and its kin exact as fractions.
	maxRateTerm = 120_000

	// maxAspectTerm does so for pixel aspect ratios, within H.264's 16 bits.
	maxAspectTerm = 1 << 12
)

// limitedRange maps grey to video's luma, in which black is 16 and white 235.
var limitedRange = func() (table [256]uint8) {
	for v := range table {
		table[v] = uint8(16 + (v*219+127)/255)
	}
	return table
}()

// An MP4Writer encodes frames of 1 or 3 channels as H.264.
type MP4Writer struct {
	path   string
	format Format
	rules  Rules
	muxer  *muxer
	codecs *C.AVCodecContext
	packet *C.AVPacket
	frames int
	err    error // the first failure, after which nothing more is written

	rgb, yuv  avFrame
	converter converter
}

// CreateMP4 starts a file. The rules are those for reading it back.
func CreateMP4(path string, format Format, rules Rules) (*MP4Writer, error) {
	w := &MP4Writer{path: path, format: format, rules: rules, packet: C.av_packet_alloc()}
	if err := w.open(); err != nil {
		w.free()
		return nil, fault.Write(path, err)
	}
	return w, nil
}

func (w *MP4Writer) open() (err error) {
	codec := C.avcodec_find_encoder_by_name(cString("libx264"))
	if codec == nil {
		return errors.New("this FFmpeg has no H.264 encoder (libx264)")
	}
	width, height := w.format.Padded()
	c := C.avcodec_alloc_context3(codec)
	w.codecs = c
	c.width, c.height, c.pix_fmt = C.int(width), C.int(height), C.AV_PIX_FMT_YUV420P
	c.framerate = C.av_d2q(C.double(w.format.Rate), maxRateTerm)
	c.time_base = C.AVRational{c.framerate.den, c.framerate.num}
	c.sample_aspect_ratio = C.av_d2q(C.double(cmp.Or(w.format.PixelAspect, 1)), maxAspectTerm)
	c.gop_size = C.int(max(keyframeSeconds*w.format.Rate, minKeyframeInterval))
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

// Write adds a frame.
func (w *MP4Writer) Write(pix []uint8) error {
	if w.err == nil {
		w.err = w.load(pix)
	}
	if w.err == nil {
		w.yuv.c.pts = C.int64_t(w.frames)
		w.frames++
		w.err = w.encode(w.yuv.c)
	}
	return fault.Write(w.path, w.err)
}

// load pads a frame and converts it into w.yuv.
func (w *MP4Writer) load(pix []uint8) error {
	if err := cmp.Or(w.format.CheckFrame(len(pix), "bytes"), avError(C.av_frame_make_writable(w.yuv.c))); err != nil {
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
func (w *MP4Writer) encode(frame *C.AVFrame) error {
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

// Close completes the file. Closing again does nothing.
func (w *MP4Writer) Close() error {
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
		err = w.muxer.finish(w.rules)
	}
	return fault.Write(w.path, err)
}

func (w *MP4Writer) free() {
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
