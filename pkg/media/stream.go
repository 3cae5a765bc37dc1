package media

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// A Stream delivers the frames of a camera or a pipe as they come. One goroutine
// at a time may use it.
type Stream struct {
	source streamSource
	name   string
	frame  VideoFormat // of the one that Next has reached
	closed bool
}

// A StreamFrame describes the frame that a [Stream] has reached. Its format may
// differ from that of the frame before.
type StreamFrame struct {
	Format   VideoFormat // with a Rate of zero if the stream states none
	Depth    int         // 8 or 16
	Metadata Metadata
	Time     float64 // in seconds from any origin; NaN if the stream does not say
}

type streamSource interface {
	next() (StreamFrame, error)
	Read(dst *pixel.Buffer) error
	Finite() bool
	Close()
}

// OpenStream opens an RTSP or HTTP URL, or a V4L2 device. Its errors show no more
// of a URL than [StreamName] does. It stops waiting, then or later, once ctx ends.
func OpenStream(ctx context.Context, source string, options VideoOptions) (*Stream, error) {
	name := StreamName(source)
	if !strings.Contains(source, "://") {
		d, err := openDevice(ctx, source, options)
		if err != nil {
			return nil, err
		}
		return &Stream{source: d, name: name}, nil
	}
	u, err := url.Parse(source)
	if err != nil {
		return nil, fmt.Errorf("%s is not well formed; write a password's / ? # and %% as %%2F %%3F %%23 and %%25", name)
	}
	if !slices.Contains([]string{"rtsp", "rtsps", "http", "https"}, u.Scheme) {
		return nil, fmt.Errorf("%s is not an RTSP or HTTP stream", name)
	}
	return openDecoded(ctx, u.Scheme+source[len(u.Scheme):], name, options, func() {})
}

// NewStream reads a video, in a container that needs no seeking, from r. Errors
// call it name.
func NewStream(ctx context.Context, r io.Reader, name string, options VideoOptions) (*Stream, error) {
	// FFmpeg cannot be woken from a read, but its pipe can be closed.
	out, in, err := os.Pipe()
	if err != nil {
		return nil, fault.Read(name, err)
	}
	go func() {
		defer context.AfterFunc(ctx, func() { in.Close() })()
		_, _ = io.Copy(in, r) // a failure is the end of the stream
		in.Close()
	}()
	return openDecoded(ctx, fmt.Sprint("pipe:", out.Fd()), name, options, func() { out.Close() })
}

// StreamName returns what is safe to show of a source. Of a URL that is only the
// server, since cameras also take passwords in the path and the query.
func StreamName(source string) string {
	if !strings.Contains(source, "://") {
		return source
	}
	// A / in a password makes a host of what is before it.
	u, err := url.Parse(source)
	if err != nil || u.User == nil && strings.Contains(source, "@") || strings.Contains(u.RequestURI()+u.Fragment, "@") {
		return "the stream's URL"
	}
	return u.Scheme + "://" + u.Host
}

type decodedSource struct {
	*av.Stream

	done func()
}

func openDecoded(ctx context.Context, url, name string, options VideoOptions, done func()) (*Stream, error) {
	rules := options.Limits.rules()
	rules.Track = options.Track
	s, err := av.OpenStream(ctx, url, name, options.channels(), rules)
	if err != nil {
		done()
		return nil, err
	}
	return &Stream{source: decodedSource{s, done}, name: name}, nil
}

func (d decodedSource) next() (StreamFrame, error) {
	time, err := d.Next()
	format := VideoFormat(d.Format)
	return StreamFrame{format, d.Depth, videoMetadata(format, d.Color), time}, err
}

func (d decodedSource) Close() {
	d.Stream.Close()
	d.done()
}

// Finite reports whether the source is a file on a server, which waits for its
// reader and has an end.
func (s *Stream) Finite() bool { return !s.closed && s.source.Finite() }

// Next waits for a frame. It returns [io.EOF] if the stream has ended or broken.
func (s *Stream) Next() (StreamFrame, error) {
	if s.closed {
		return StreamFrame{}, os.ErrClosed
	}
	frame, err := s.source.next()
	if s.frame = frame.Format; err != nil {
		s.frame = VideoFormat{}
	}
	return frame, err
}

// Read fills dst, of any depth, with the frame that Next has reached. A frame that
// is not read is not converted, which is the cheap way to skip it.
func (s *Stream) Read(dst *Image) error {
	f := s.frame
	if s.closed || f.Width == 0 {
		return errors.New("the stream is at no frame")
	}
	if dst.Width != f.Width || dst.Height != f.Height || dst.Channels != f.Channels || len(dst.Pix)+len(dst.Pix16) != f.FrameSize() {
		return fmt.Errorf("%s has frames of %dx%d with %d channels, and the buffer differs", s.name, f.Width, f.Height, f.Channels)
	}
	return fault.Read(s.name, s.source.Read(dst.buffer()))
}

// Close releases the stream. Closing it again does nothing.
func (s *Stream) Close() error {
	if !s.closed {
		s.closed = true
		s.source.Close()
	}
	return nil
}

// A TimedWriter writes an H.264 video whose frames' times are not known ahead.
type TimedWriter struct{ mp4 *av.MP4Writer }

// CreateTimedMP4 is like [CreateMP4], for samples that metadata describes.
func CreateTimedMP4(path string, format VideoFormat, metadata Metadata) (*TimedWriter, error) {
	if err := format.check(h264MaxSide, 1, 3); err != nil {
		return nil, fault.Write(path, err)
	}
	format.Rate = format.rate()
	w, err := av.CreateTimedMP4(path, av.Format(format), metadata.file.Color, ownFiles)
	if err != nil {
		return nil, err
	}
	return &TimedWriter{w}, nil
}

// Write adds a frame that is shown from start seconds up to the next frame, or to
// end if it is the last.
func (w *TimedWriter) Write(pix []uint8, start, end float64) error {
	return w.mp4.WriteAt(pix, start, end)
}

// Close completes the file. Closing again does nothing.
func (w *TimedWriter) Close() error { return w.mp4.Close() }
