package av

// #include "libav.h"
import "C"

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"unsafe"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
)

// A muxer writes the packets of one video stream to an MP4 file.
type muxer struct {
	path    string
	file    *C.AVFormatContext
	stream  *C.AVStream
	period  C.AVRational // of one frame, in seconds
	packets int
}

// createMuxer starts a file. describe fills in the stream's codec parameters.
func createMuxer(path string, period C.AVRational, describe func(*C.AVCodecParameters) C.int) (*muxer, error) {
	var file *C.AVFormatContext
	if err := avError(C.avformat_alloc_output_context2(&file, nil, cString("mp4"), fileURL(path))); err != nil {
		return nil, err
	}
	m := &muxer{path: path, file: file, stream: C.avformat_new_stream(file, nil), period: period}
	m.stream.time_base = period
	// With the index in front, a browser can play before it has the whole file.
	options := avOptions("movflags", "+faststart", "fflags", "+bitexact")
	defer func() { C.av_dict_free(&options) }()
	err := avError(describe(m.stream.codecpar))
	if err == nil {
		m.stream.sample_aspect_ratio = m.stream.codecpar.sample_aspect_ratio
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

// write adds the packet of the next frame. Frames are never reordered, so the
// count is the time.
func (m *muxer) write(p *C.AVPacket) error {
	p.stream_index, p.pts, p.dts, p.duration = 0, C.int64_t(m.packets), C.int64_t(m.packets), 1
	C.av_packet_rescale_ts(p, m.period, m.stream.time_base)
	m.packets++
	return avError(C.av_write_frame(m.file, p))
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
	if err := eachPacket(m.path, rules, func(*demuxer) error { found++; return nil }); err != nil {
		return fmt.Errorf("it does not read back: %w", err)
	}
	if found != m.packets {
		return fmt.Errorf("only %d of its %d frames read back", found, m.packets)
	}
	return nil
}

func (m *muxer) free() error {
	if m.file == nil {
		return nil
	}
	err := avError(C.avio_closep(&m.file.pb))
	C.avformat_free_context(m.file)
	m.file = nil
	return err
}

// eachPacket visits the packets of an MP4 file, which must be whole.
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

// JoinMP4 concatenates the packets of files that an [MP4Writer] wrote.
func JoinMP4(ctx context.Context, path string, parts []string, rules Rules) error {
	var out *muxer
	var setup []byte // H.264's parameter sets, which hold size, rate and profile
	for _, part := range parts {
		err := eachPacket(part, rules, func(d *demuxer) (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			parameters := d.stream.codecpar
			own := unsafe.Slice((*byte)(parameters.extradata), parameters.extradata_size)
			if out == nil {
				setup = bytes.Clone(own)
				period := C.av_mul_q(d.stream.time_base, C.AVRational{C.int(d.packet.duration), 1})
				out, err = createMuxer(path, period, func(to *C.AVCodecParameters) C.int { return C.avcodec_parameters_copy(to, parameters) })
			}
			if !bytes.Equal(own, setup) || parameters.video_delay != 0 {
				return fmt.Errorf("cannot join %s to %s: their size, rate or encoding differs", part, parts[0])
			}
			if err == nil {
				err = out.write(d.packet)
			}
			return fault.Write(path, err)
		})
		if err != nil {
			if out != nil {
				_ = out.free()
			}
			return err
		}
	}
	if out == nil {
		return fault.Write(path, fault.ErrNoFrames)
	}
	return fault.Write(path, out.finish(rules))
}
