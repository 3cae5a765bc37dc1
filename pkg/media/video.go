package media

import (
	"context"
	"fmt"
	"io"
	"os"
)

// DefaultRate is the frame rate of a folder, or of a file that states none.
const DefaultRate = 25

// A VideoFormat describes the frames of a video. A frame is laid out as the Pix
// of an 8-bit [Image].
type VideoFormat struct {
	Width, Height, Channels int

	// Rate is in frames a second. Of a file whose rate varies it is the mean, so
	// that the frames at this rate last as long as the file. Zero means
	// DefaultRate.
	Rate float64

	// PixelAspect is a pixel's displayed width over its height. Zero means 1.
	PixelAspect float64
}

// FrameSize returns the number of bytes in a frame.
func (f VideoFormat) FrameSize() int { return f.Width * f.Height * f.Channels }

// Padded returns the size at which [CreateMP4] stores such frames: browsers play
// only even sizes.
func (f VideoFormat) Padded() (width, height int) { return f.Width + f.Width%2, f.Height + f.Height%2 }

func (f VideoFormat) checkFrame(pix []uint8) error {
	if len(pix) != f.FrameSize() {
		return fmt.Errorf("a frame of %dx%d with %d channels has %d bytes, not %d", f.Width, f.Height, f.Channels, f.FrameSize(), len(pix))
	}
	return nil
}

// VideoOptions steer [OpenVideo]. The zero value works.
type VideoOptions struct {
	Gray   bool // read one channel instead of red, green and blue
	Limits Limits
}

func (o VideoOptions) channels() int {
	if o.Gray {
		return 1
	}
	return 3
}

// A frameSource fetches frames by number, fastest in ascending order.
type frameSource interface {
	read(n int, dst *Image) error
	warnings() []string
	close()
}

// A VideoReader streams the frames of a video file or a folder of images,
// upright and at 8 or 16 bits a sample. One goroutine at a time may use it.
type VideoReader struct {
	source frameSource
	format VideoFormat
	frames int
	depth  int
	next   int
	closed bool
}

// OpenVideo opens a video file, or a folder whose frames are its [ListImages].
// The reader must be closed, and fails once ctx has ended.
//
// To count the frames of a file, OpenVideo reads through it once without
// decoding. Only a file whose timestamps do not identify its frames, such as a
// GIF or a raw H.264 stream, is decoded in full.
func OpenVideo(ctx context.Context, path string, options VideoOptions) (*VideoReader, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, readError(path, err)
	case info.IsDir():
		return openFolder(ctx, path, options)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("cannot read %s: a video must be a regular file or a folder, not a pipe or a device", path)
	case info.Size() == 0:
		return nil, fmt.Errorf("%s is empty, so it is not a video", path)
	}
	return openMovie(ctx, path, options)
}

// Format describes the frames that Read delivers.
func (r *VideoReader) Format() VideoFormat { return r.format }

// Frames returns how many frames Read delivers in all. It is at least 1.
func (r *VideoReader) Frames() int { return r.frames }

// Depth returns 16 if the source has more than 8 bits a sample, which only
// [VideoReader.Read16] keeps, and otherwise 8. The first frame decides.
func (r *VideoReader) Depth() int { return r.depth }

// Read fills dst, of [VideoFormat.FrameSize] bytes, with the next frame. After
// the last it returns [io.EOF].
func (r *VideoReader) Read(dst []uint8) error { return r.read(r.format.image(dst)) }

// Read16 is like [VideoReader.Read], with [VideoFormat.FrameSize] samples on a
// scale from 0 to 65535 whatever the source's depth. Sources of 16-bit grey or
// RGB come out exactly. Nothing is dithered.
func (r *VideoReader) Read16(dst []uint16) error {
	if len(dst) != r.format.FrameSize() {
		f := r.format
		return fmt.Errorf("a frame of %dx%d with %d channels has %d samples, not %d", f.Width, f.Height, f.Channels, f.FrameSize(), len(dst))
	}
	return r.read(&Image{Pix16: dst})
}

func (r *VideoReader) read(dst *Image) error {
	if r.closed {
		return os.ErrClosed
	}
	if r.next == r.frames {
		return io.EOF
	}
	if err := r.format.checkFrame(dst.Pix); err != nil && dst.Pix16 == nil {
		return err
	}
	if err := r.source.read(r.next, dst); err != nil {
		return err
	}
	r.next++
	return nil
}

// SeekFrame makes frame n, counted from 0, the next to be read. It is the frame
// that reading from the start would give. Read then decodes no more than it
// must, so this is also the cheap way to skip frames.
func (r *VideoReader) SeekFrame(n int) error {
	if n < 0 || n > r.frames {
		return fmt.Errorf("there is no frame %d among %d", n, r.frames)
	}
	r.next = n
	return nil
}

// Warnings describes the faults found so far, such as a recording that is cut
// off. Some show only when their frames are read.
func (r *VideoReader) Warnings() []string { return r.source.warnings() }

// Close releases the reader. Closing it again does nothing.
func (r *VideoReader) Close() error {
	if !r.closed {
		r.closed = true
		r.source.close()
	}
	return nil
}
