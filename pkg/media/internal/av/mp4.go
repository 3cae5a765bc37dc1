package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	// h264Preset and h264Quality, which is x264's usual rate factor, make files a
	// third the size of the fastest preset's at 20, in no more time.
	h264Preset, h264Quality = "superfast", "23"

	// h264Options look a few frames ahead, to spend bits on what stays in view, as
	// a background does. They also make the same file on every processor, and keep
	// the headers of all files alike so that they can be joined.
	h264Options = "mbtree=1:rc-lookahead=4:cpu-independent=1:stitchable=1"

	// keyframeSeconds bounds how much a player decodes after a seek. At a low
	// rate, minKeyframeInterval frames keep the file from being mostly keyframes.
	keyframeSeconds, minKeyframeInterval = 5, 25

	// maxRateTerm keeps 30000/1001 and its kin exact as fractions.
	maxRateTerm = 120_000

	// maxAspectTerm does so for pixel aspect ratios, within H.264's 16 bits.
	maxAspectTerm = 1 << 12

	// Uneven times are counted in these ticks a second. The first divides most
	// files' own, and the second lets MP4's 31 bits span a pause of three weeks.
	fineTimescale, coarseTimescale = 90_000, 1000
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
	path     string
	format   Format
	color    still.Color
	rules    Rules
	muxer    *muxer
	codecs   *C.AVCodecContext
	packet   *C.AVPacket
	frames   int
	tick     C.AVRational
	times    []float64 // nil if frames are evenly spaced
	earliest C.int64_t // the least time that the next frame can have
	first    float64   // the time of the first, in that case
	err      error     // the first failure, after which nothing more is written

	rgb, yuv  avFrame
	converter converter
}

// CreateMP4 starts a file. The times, unless nil, are those of each frame and
// of the last one's end. The rules are those for reading it back.
func CreateMP4(path string, format Format, color still.Color, times []float64, rules Rules) (*MP4Writer, error) {
	w := &MP4Writer{path: path, format: format, color: forEncoding(color), times: times, rules: rules, packet: C.av_packet_alloc()}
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
	c.colorspace, c.color_range = uint32(w.color.Matrix), C.AVCOL_RANGE_MPEG
	c.color_primaries, c.color_trc = uint32(w.color.Primaries), uint32(w.color.Transfer)

	options := avOptions("preset", h264Preset, "crf", h264Quality, "x264-params", h264Options)
	defer func() { C.av_dict_free(&options) }()
	if err := avError(C.avcodec_open2(c, codec, &options)); err != nil {
		return fmt.Errorf("the H.264 encoder does not start: %w", err)
	}
	if w.yuv, err = newAVFrame(width, height, C.AV_PIX_FMT_YUV420P); err != nil {
		return err
	}
	w.yuv.c.colorspace = c.colorspace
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
	w.chooseTick()
	w.muxer, err = createMuxer(w.path, "mp4", func(m *muxer) error {
		s, err := m.addStream(w.tick)
		if err != nil {
			return err
		}
		s.sample_aspect_ratio = c.sample_aspect_ratio
		return cmp.Or(avError(C.avcodec_parameters_from_context(s.codecpar, c)),
			setSideData(s, C.AV_PKT_DATA_MASTERING_DISPLAY_METADATA, w.color.Mastering), setSideData(s, C.AV_PKT_DATA_CONTENT_LIGHT_LEVEL, w.color.Light))
	})
	if err == nil {
		w.tick = streamsOf(w.muxer.file)[0].time_base
	}
	return err
}

// chooseTick keeps an even rate exact, whatever fraction it is.
func (w *MP4Writer) chooseTick() {
	const slack = 1e-6 // seconds; far above the rounding of a week's times
	even, longest := true, 0.0
	for n := 1; n < len(w.times); n++ {
		even = even && math.Abs(w.times[n]-w.times[0]-float64(n)/w.format.Rate) < slack
		longest = max(longest, w.times[n]-w.times[n-1])
	}
	switch {
	case even && len(w.times) > 0:
		w.first, w.times = w.times[0], nil
		fallthrough
	case even:
		w.tick = w.codecs.time_base
	case longest < math.MaxInt32/fineTimescale:
		w.tick = C.AVRational{1, fineTimescale}
	default:
		w.tick = C.AVRational{1, coarseTimescale}
	}
}

// ticks returns the time of frame n.
func (w *MP4Writer) ticks(n int) C.int64_t {
	round := func(seconds float64) C.int64_t { return C.int64_t(math.Round(seconds / rationalValue(w.tick))) }
	if w.times == nil {
		return round(w.first) + C.av_rescale_q(C.int64_t(n), w.codecs.time_base, w.tick)
	}
	return round(w.times[n])
}

// Write adds a frame.
func (w *MP4Writer) Write(pix []uint8) error {
	if w.err == nil && w.frames == len(w.times)-1 {
		w.err = fmt.Errorf("there are times for only %d frames", w.frames)
	}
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
			// Frames are never reordered, so the count says which this is. Two that
			// are less than a tick apart are moved apart.
			p, n := w.packet, w.muxer.packets
			p.pts = max(w.ticks(n), w.earliest)
			p.dts, p.duration, w.earliest = p.pts, max(w.ticks(n+1)-p.pts, 1), p.pts+1
			err = w.muxer.write(0, p, w.tick)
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
	_ = w.muxer.free()
	codecs, packet := w.codecs, w.packet
	C.avcodec_free_context(&codecs)
	C.av_packet_free(&packet)
	w.rgb.free()
	w.yuv.free()
	w.converter.free()
}
