package av

/*
#include "libav.h"

static int media_stopped(void *flag) { return __atomic_load_n((int *)flag, __ATOMIC_RELAXED); }

// media_stoppable returns a context whose waits end once *flag is set.
static AVFormatContext *media_stoppable(int *flag) {
	AVFormatContext *c = avformat_alloc_context();
	if (c) c->interrupt_callback = (AVIOInterruptCB){media_stopped, flag};
	return c;
}
*/
import "C"

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// What a stream may be. No protocol here opens a file, and no format a playlist.
const (
	networkProtocols = "http,https,tcp,tls,rtp,udp"
	streamFormats    = containers + ",rtsp,png_pipe,bmp_pipe,ppm_pipe,pgm_pipe"
)

// A Stream decodes the frames of a URL or a pipe once, in order.
type Stream struct {
	*decoder

	Format Format // of the frame decoded last, as are the next two
	Color  still.Color
	Depth  int

	orientation pixel.Orientation
	release     func()
}

// OpenStream opens a URL, or "pipe:" and a descriptor. Errors call it name, as a
// URL may hold a password. A wait for the network ends with ctx.
func OpenStream(ctx context.Context, url, name string, channels int, rules Rules) (*Stream, error) {
	flag, raised := (*C.int)(C.calloc(1, C.sizeof_int)), make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		atomic.StoreInt32((*int32)(unsafe.Pointer(flag)), 1)
		close(raised)
	})
	s := &Stream{Format: Format{Channels: channels}, release: sync.OnceFunc(func() {
		if !stop() {
			<-raised
		}
		C.free(unsafe.Pointer(flag))
	})}
	protocols := networkProtocols
	if strings.HasPrefix(url, "pipe:") {
		protocols = "pipe"
	}
	// Over UDP a busy machine loses packets. A second of the stream tells its rate.
	options := avOptions("protocol_whitelist", protocols, "format_whitelist", streamFormats,
		"rtsp_flags", "prefer_tcp", "allowed_media_types", "video", "analyzeduration", "1000000")
	defer func() { C.av_dict_free(&options) }()
	file := C.media_stoppable(flag)
	err := avError(C.avformat_open_input(&file, cString(url), nil, &options))
	if err != nil {
		s.release()
		if errors.Is(err, syscall.EINVAL) || strings.HasPrefix(err.Error(), "Invalid data") {
			err = errors.New("it is not a video stream in a known format")
		}
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	d := &demuxer{file: file, packet: C.av_packet_alloc()}
	if err = d.findStream(name, rules); err != nil {
		d.Close()
	} else {
		s.decoder, err = newDecoder(ctx, d, name, rules)
	}
	if err != nil {
		s.release()
		return nil, err
	}
	return s, nil
}

// Finite reports whether the stream is a file of a known size.
func (s *Stream) Finite() bool { return s.file.pb != nil && C.avio_size(s.file.pb) > 0 }

// Next decodes a frame, and returns its time in seconds, or NaN if it has none.
func (s *Stream) Next() (float64, error) {
	if err := s.decode(); err != nil {
		return 0, err
	}
	if s.Format.Width == 0 {
		s.orientation, s.Format.Rate = displayOrientation(s.statedMatrix()), s.statedRate()
	}
	width, height := s.orientation.Size(s.size())
	if width != s.Format.Width || height != s.Format.Height {
		if err := s.rules.Check(s.path, width, height, decodingBytes); err != nil {
			return 0, err
		}
		s.Format.Width, s.Format.Height, s.Format.PixelAspect = width, height, cmp.Or(s.pixelAspect(), 1)
		if s.orientation.SwapsAxes() {
			s.Format.PixelAspect = 1 / s.Format.PixelAspect
		}
		s.Color, s.Depth = s.color(), s.frame.depth()
		s.converted.free()
		s.converter.free()
		s.deep.free()
		s.deep = deepConverter{}
	}
	stamp := int64(s.frame.c.best_effort_timestamp)
	if stamp == noTimestamp || s.untimed() {
		return math.NaN(), nil
	}
	return float64(stamp) * s.tick(), nil
}

// Read converts the frame decoded last.
func (s *Stream) Read(dst *pixel.Buffer) error { return s.copyTo(dst, s.orientation) }

// Close releases the stream.
func (s *Stream) Close() {
	s.decoder.Close()
	s.release()
}

// CreateTimedMP4 is [CreateMP4] for frames that bring their times to WriteAt.
func CreateTimedMP4(path string, format Format, color still.Color, rules Rules) (*MP4Writer, error) {
	return CreateMP4(path, format, color, []float64{0, 0.5 / format.Rate}, rules) // any times that are not even
}

// WriteAt adds a frame that is shown from start up to end, or up to the next.
func (w *MP4Writer) WriteAt(pix []uint8, start, end float64) error {
	w.times = append(w.times[:w.frames], start, end)
	return w.Write(pix)
}
