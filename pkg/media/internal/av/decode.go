package av

// #include "libav.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"syscall"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

const (
	// decodingBytes is the memory that decoding takes for each pixel of a frame:
	// about ten reference and pending frames, and the converted one.
	decodingBytes = 20

	// maxDecodingThreads is enough to outrun what is done with the frames, and
	// each thread holds another frame.
	maxDecodingThreads = 4

	// The codec's own limit on pixels guards against a size that changes midway.
	// It counts padding, so it is set well above ours.
	paddingPixels = 1 << 20
)

// A decoder turns a file's packets into frames, in the order of display.
type decoder struct {
	*demuxer

	ctx    context.Context
	path   string
	rules  Rules
	codecs *C.AVCodecContext

	frame   avFrame // the frame decoded last; it outlasts the end of the file
	spare   avFrame
	held    bool // the demuxer's packet has yet to be sent
	drained bool // the end of the file has been sent
	faults  int  // packets and frames that the codec found damaged

	guessedMatrix bool // the frame did not state its own
	numbering     bool // a frame's time is replaced by the number of its packet

	converter converter
	converted avFrame
	deep      deepConverter
}

func openDecoder(ctx context.Context, path string, rules Rules) (*decoder, error) {
	demuxer, err := openDemuxer(path, rules)
	if err != nil {
		return nil, err
	}
	return newDecoder(ctx, demuxer, path, rules)
}

// newDecoder takes over a demuxer.
func newDecoder(ctx context.Context, demuxer *demuxer, path string, rules Rules) (*decoder, error) {
	codec := C.avcodec_find_decoder(demuxer.stream.codecpar.codec_id)
	if codec == nil {
		defer demuxer.Close()
		return nil, fmt.Errorf("cannot read %s: FFmpeg has no decoder for its codec (%s)", path, demuxer.codec())
	}
	d := &decoder{
		demuxer: demuxer, ctx: ctx, path: path, rules: rules,
		codecs: C.avcodec_alloc_context3(codec), frame: avFrame{C.av_frame_alloc()}, spare: avFrame{C.av_frame_alloc()},
	}
	err := avError(C.avcodec_parameters_to_context(d.codecs, d.stream.codecpar))
	if err == nil {
		d.codecs.pkt_timebase = d.stream.time_base
		d.codecs.max_pixels = C.int64_t(min(2*float64(rules.MaxPixels)+paddingPixels, math.MaxInt32))
		d.codecs.thread_count = C.int(min(par.Workers(), maxDecodingThreads))
		err = avError(C.avcodec_open2(d.codecs, codec, nil))
	}
	if err != nil {
		d.Close()
		return nil, fault.Read(path, err)
	}
	return d, nil
}

// decode moves to the next frame, passing over packets that are damaged. It
// returns io.EOF after the last.
func (d *decoder) decode() error {
	for {
		if err := d.ctx.Err(); err != nil {
			return err
		}
		result := C.avcodec_receive_frame(d.codecs, d.spare.c)
		if result == C.MEDIA_AGAIN && !d.drained {
			packet, err := d.nextPacket()
			if err != nil {
				return fault.Read(d.path, err)
			}
			if result = C.avcodec_send_packet(d.codecs, packet); result >= 0 {
				continue
			}
		}
		switch {
		case result >= 0:
			d.frame, d.spare = d.spare, d.frame
			d.guessedMatrix = d.frame.guessMatrix()
			if d.frame.c.decode_error_flags != 0 || d.frame.c.flags&C.AV_FRAME_FLAG_CORRUPT != 0 {
				d.faults++
			}
			return nil
		case result == C.MEDIA_EOF || result == C.MEDIA_AGAIN:
			return io.EOF
		case result == C.MEDIA_NO_MEMORY:
			return fault.Read(d.path, syscall.ENOMEM)
		}
		d.faults++
	}
}

// nextPacket returns nil at the end of the file, which tells the codec to give
// up the frames that it holds back.
func (d *decoder) nextPacket() (*C.AVPacket, error) {
	if d.held {
		d.held = false
		return d.packet, nil
	}
	_, err := d.next()
	if errors.Is(err, io.EOF) || errors.Is(err, fault.ErrCutOff) {
		d.drained = true
		return nil, nil
	}
	if d.numbering {
		d.packet.pts = C.int64_t(d.count - 1)
	}
	return d.packet, err
}

// time returns when the current frame is shown.
func (d *decoder) time() int64 { return int64(d.frame.c.pts) }

func (d *decoder) size() (width, height int) { return int(d.frame.c.width), int(d.frame.c.height) }

func (d *decoder) mayReorder() bool { return d.codecs.has_b_frames > 0 }

// rewind starts again from the beginning. Only reopening does so in every
// container.
func (d *decoder) rewind() error {
	demuxer, err := openDemuxer(d.path, d.rules)
	if err != nil {
		return err
	}
	d.demuxer.Close()
	d.demuxer, d.held, d.drained = demuxer, false, false
	C.avcodec_flush_buffers(d.codecs)
	return nil
}

// jump continues decoding at a keyframe. If the container's seek misses it, it
// is found by reading from the start, which still decodes nothing.
func (d *decoder) jump(key packetInfo) error {
	C.avcodec_flush_buffers(d.codecs)
	d.held, d.drained = false, false
	if d.seekBefore(key) && d.skipTo(key) {
		return nil
	}
	if err := d.rewind(); err != nil {
		return err
	}
	if !d.skipTo(key) && d.ctx.Err() == nil {
		return d.changedError()
	}
	return d.ctx.Err()
}

func (d *decoder) changedError() error {
	return fmt.Errorf("cannot read %s: it changed while it was being read", d.path)
}

func (d *decoder) skipTo(key packetInfo) bool {
	d.held = d.skipToKey(d.ctx, key, true)
	return d.held
}

// copyTo writes the current frame to dst, at its size, channels and depth.
func (d *decoder) copyTo(dst *pixel.Buffer, o pixel.Orientation) (err error) {
	width, height := o.Size(dst.Width, dst.Height)
	if dst.Depth() == 16 && d.frame.depth() == 16 {
		stored, err := d.deep.convert(d.frame, width, height, dst.Channels)
		if err == nil {
			stored.CopyTo(dst, o, nil)
		}
		return err
	}
	// FFmpeg's vector code writes past the end of a row, so not into dst.
	if d.converted.c == nil {
		if d.converted, err = newAVFrame(width, height, packedFormat(dst.Channels, 8)); err != nil {
			return err
		}
	}
	if err := d.converter.convert(d.frame.c, d.converted); err != nil {
		return err
	}
	stored := d.converted.view(dst.Channels, 8)
	if dst.Depth() == 8 {
		stored.CopyTo(dst, o, nil)
		return nil
	}
	for i, v := range stored.Oriented(o, nil).Pix {
		dst.Pix16[i] = pixel.Widen * uint16(v)
	}
	return nil
}

// Close releases the file and the codec.
func (d *decoder) Close() {
	codecs := d.codecs
	C.avcodec_free_context(&codecs)
	d.frame.free()
	d.spare.free()
	d.converted.free()
	d.converter.free()
	d.deep.free()
	d.demuxer.Close()
}
