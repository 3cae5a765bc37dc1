package av

// #include "libav.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"syscall"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// A muxer writes packets to a file whose first stream is a video.
type muxer struct {
	path    string
	file    *C.AVFormatContext
	packets int // of the video
}

// createMuxer starts a file in one of FFmpeg's formats, to which describe adds
// the streams.
func createMuxer(path, format string, describe func(*muxer) error) (*muxer, error) {
	var file *C.AVFormatContext
	if err := avError(C.avformat_alloc_output_context2(&file, nil, cString(format), fileURL(path))); err != nil {
		return nil, err
	}
	m := &muxer{path: path, file: file}
	// With the index in front, a browser can play before it has the whole file.
	options := avOptions("movflags", "+faststart", "fflags", "+bitexact")
	defer func() { C.av_dict_free(&options) }()
	err := describe(m)
	if err == nil {
		err = avError(C.avio_open(&file.pb, fileURL(path), C.AVIO_FLAG_WRITE))
	}
	if err == nil {
		err = avError(C.avformat_write_header(file, &options))
	}
	if err != nil {
		_ = m.free()
		return nil, err
	}
	return m, nil
}

// addStream asks for a unit of time, which the format may change.
func (m *muxer) addStream(tick C.AVRational) (*C.AVStream, error) {
	s := C.avformat_new_stream(m.file, nil)
	if s == nil {
		return nil, syscall.ENOMEM
	}
	s.time_base = tick
	return s, nil
}

// copyStream adds a stream that plays as from does.
func (m *muxer) copyStream(from *C.AVStream, tick C.AVRational) (*C.AVStream, error) {
	s, err := m.addStream(tick)
	if err != nil {
		return nil, err
	}
	err = avError(C.avcodec_parameters_copy(s.codecpar, from.codecpar))
	aspect := C.av_guess_sample_aspect_ratio(nil, from, nil)
	s.sample_aspect_ratio, s.codecpar.sample_aspect_ratio = aspect, aspect
	for _, kind := range []C.enum_AVPacketSideDataType{
		C.AV_PKT_DATA_DISPLAYMATRIX, C.AV_PKT_DATA_MASTERING_DISPLAY_METADATA, C.AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
		C.AV_PKT_DATA_ICC_PROFILE, C.AV_PKT_DATA_STEREO3D, C.AV_PKT_DATA_SPHERICAL,
	} {
		err = cmp.Or(err, setSideData(s, kind, sideData(from, kind)))
	}
	return s, err
}

// write adds a packet, whose times are in the given unit, to a stream.
func (m *muxer) write(stream int, p *C.AVPacket, tick C.AVRational) error {
	if stream == 0 {
		m.packets++
	}
	p.stream_index = C.int(stream)
	C.av_packet_rescale_ts(p, tick, streamsOf(m.file)[stream].time_base)
	return avError(C.av_interleaved_write_frame(m.file, p))
}

// finish completes the file, and reads it back to check that it is whole.
func (m *muxer) finish(rules Rules) error {
	if err := cmp.Or(avError(C.av_write_trailer(m.file)), m.free()); err != nil {
		return err
	}
	if m.packets == 0 {
		return fault.ErrNoFrames
	}
	found := 0
	rules.Track = 0
	if err := eachPacket(m.path, rules, func(*demuxer) error { found++; return nil }); err != nil {
		return fmt.Errorf("it does not read back: %w", err)
	}
	if found < m.packets {
		return fmt.Errorf("only %d of its %d frames read back", found, m.packets)
	}
	return nil
}

// free closes the file as it is. A nil muxer is closed already.
func (m *muxer) free() error {
	if m == nil || m.file == nil {
		return nil
	}
	err := avError(C.avio_closep(&m.file.pb))
	C.avformat_free_context(m.file)
	m.file = nil
	return err
}

// eachPacket visits the packets of a video, which must be whole.
func eachPacket(path string, rules Rules, visit func(*demuxer) error) error {
	d, err := openDemuxer(path, rules)
	if err != nil {
		return err
	}
	defer d.Close()
	for {
		switch p, err := d.next(); {
		case errors.Is(err, io.EOF) && !d.endsEarly(path):
			return nil
		case errors.Is(err, io.EOF) || p.corrupt:
			return fault.Read(path, fault.ErrCutOff)
		case err != nil:
			return fault.Read(path, err)
		}
		if err := visit(d); err != nil {
			return err
		}
	}
}
