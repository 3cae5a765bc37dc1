package media

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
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
func (f VideoFormat) Padded() (width, height int) { return av.Format(f).Padded() }

// VideoOptions steer [OpenVideo]. The zero value works.
type VideoOptions struct {
	Gray   bool // read one channel instead of red, green and blue
	Limits Limits

	// Track picks one of a file's video tracks, counted from 1. Zero means the one
	// that players show, with a warning that names any others.
	Track int

	// TrackAdvice ends that warning, to tell the user how to pick another.
	TrackAdvice string
}

func (o VideoOptions) channels() int {
	if o.Gray {
		return 1
	}
	return 3
}

// A frameSource fetches frames by number, fastest in ascending order.
type frameSource interface {
	Read(n int, dst *pixel.Buffer) error
	Warnings() []string
	Close()
}

// A VideoReader streams the frames of a video file or a folder of images,
// upright and at 8 or 16 bits a sample. One goroutine at a time may use it.
type VideoReader struct {
	source   frameSource
	format   VideoFormat
	frames   int
	depth    int
	clock    av.Clock
	metadata Metadata
	leftOut  []string // warnings of tracks and files that are not read
	next     int
	closed   bool
}

// OpenVideo opens a video file, a TIFF stack, or a folder whose frames are its
// [ListImages] and their pages. The reader must be closed, and fails once ctx has ended.
//
// To count the frames of a file, OpenVideo reads through it once without
// decoding. Only a file whose timestamps do not identify its frames, such as a
// GIF or a raw H.264 stream, is decoded in full.
func OpenVideo(ctx context.Context, path string, options VideoOptions) (*VideoReader, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, fault.Read(path, err)
	case options.Track > 1 && (info.IsDir() || formatOf(path) == tiffFormat):
		return nil, fmt.Errorf("%s holds images, and has no video track %d", path, options.Track)
	case info.IsDir():
		return openFolder(ctx, path, options)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("cannot read %s: a video must be a regular file or a folder, not a pipe or a device", path)
	case info.Size() == 0:
		return nil, fmt.Errorf("%s is empty, so it is not a video", path)
	}
	if formatOf(path) == tiffFormat {
		pages, warnings, err := listPages(ctx, []string{path})
		switch {
		case err != nil:
			return nil, err
		case len(pages) > 1:
			return openPages(ctx, pages, warnings, options)
		case warnings != nil:
			return nil, errors.New(warnings[0])
		}
	}
	rules := options.Limits.rules()
	rules.Track = options.Track
	m, err := av.Open(ctx, path, options.channels(), rules)
	if err != nil {
		return nil, err
	}
	r := &VideoReader{source: m, format: VideoFormat(m.Format), frames: m.Frames, depth: m.Depth, clock: m.Clock}
	r.metadata = videoMetadata(r.format, m.Color)
	if others := m.OtherTracks(); others != "" && options.Track == 0 {
		r.leftOut = []string{strings.TrimSuffix(others+"; "+options.TrackAdvice, "; ")}
	}
	return r, nil
}

// rules are how av opens files under these limits.
func (l Limits) rules() av.Rules {
	return av.Rules{MaxPixels: l.maxPixels(), Check: l.Check, RefuseImage: func(path string) error {
		if !IsImage(path) {
			return nil
		}
		_, err := StatImage(path, l)
		return cmp.Or(err, fmt.Errorf("%s is one image, and a video needs several frames; give a video file, a TIFF stack or a folder of frames", path))
	}}
}

// Format describes the frames that Read delivers.
func (r *VideoReader) Format() VideoFormat { return r.format }

// Frames returns how many frames Read delivers in all. It is at least 1.
func (r *VideoReader) Frames() int { return r.frames }

// Depth returns 16 if the source has more than 8 bits a sample, which only
// [VideoReader.Read16] keeps, and otherwise 8. The first frame decides.
func (r *VideoReader) Depth() int { return r.depth }

// Time returns when frame n is shown, in seconds from where a player starts. That
// of frame 0 is 0 unless the sound begins earlier. Time(Frames()) is the end of the
// last frame, and later numbers go on at the format's rate.
func (r *VideoReader) Time(n int) float64 { return r.clock.Time(n) }

// Metadata returns what an image or a video needs to show a frame as a player
// does: the shape of its pixels, and the colours that its samples stand for.
// Samples are not converted, so those of HDR video look pale without it.
func (r *VideoReader) Metadata() Metadata { return r.metadata }

// Read fills dst, of [VideoFormat.FrameSize] bytes, with the next frame. After
// the last it returns [io.EOF].
func (r *VideoReader) Read(dst []uint8) error { return r.read(dst, nil) }

// Read16 is like [VideoReader.Read], with [VideoFormat.FrameSize] samples on a
// scale from 0 to 65535 whatever the source's depth. Sources of 16-bit grey or
// RGB come out exactly. Nothing is dithered.
func (r *VideoReader) Read16(dst []uint16) error {
	if err := av.Format(r.format).CheckFrame(len(dst), "samples"); err != nil {
		return err
	}
	return r.read(nil, dst)
}

func (r *VideoReader) read(pix []uint8, pix16 []uint16) error {
	if r.closed {
		return os.ErrClosed
	}
	if r.next == r.frames {
		return io.EOF
	}
	f := av.Format(r.format)
	if err := f.CheckFrame(len(pix), "bytes"); err != nil && pix16 == nil {
		return err
	}
	dst := &pixel.Buffer{Width: f.Width, Height: f.Height, Channels: f.Channels, Pix: pix, Pix16: pix16}
	if err := r.source.Read(r.next, dst); err != nil {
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
func (r *VideoReader) Warnings() []string { return slices.Concat(r.leftOut, r.source.Warnings()) }

// Close releases the reader. Closing it again does nothing.
func (r *VideoReader) Close() error {
	if !r.closed {
		r.closed = true
		r.source.Close()
	}
	return nil
}
