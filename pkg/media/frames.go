package media

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/gif"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// A FrameWriter takes the frames of a video in order. One goroutine at a time
// may use it.
type FrameWriter interface {
	// Write adds a frame of [VideoFormat.FrameSize] bytes, and does not keep pix.
	Write(pix []uint8) error

	// Close completes the output, which is whole only if this and every Write
	// succeeded. Closing again does nothing.
	Close() error
}

// Frame rates lie between one an hour and a high-speed camera's.
const (
	minRate = 1.0 / 3600
	maxRate = 100_000
)

func (f VideoFormat) rate() float64 { return cmp.Or(f.Rate, DefaultRate) }

// check reports whether a writer with these limits can take the format.
func (f VideoFormat) check(maxSide int, channels ...int) error {
	switch {
	case min(f.Width, f.Height) < 1 || max(f.Width, f.Height) > maxSide:
		return fmt.Errorf("frames are %dx%d, and a side must be between 1 and %d", f.Width, f.Height, maxSide)
	case !slices.Contains(channels, f.Channels):
		return fmt.Errorf("frames have %d channels, and must have one of %v", f.Channels, channels)
	case !(f.rate() >= minRate && f.rate() <= maxRate):
		return fmt.Errorf("a rate of %v frames a second is out of range", f.Rate)
	}
	return nil
}

// image wraps a frame without copying it.
func (f VideoFormat) image(pix []uint8) *Image {
	return &Image{Width: f.Width, Height: f.Height, Channels: f.Channels, Pix: pix, Metadata: videoMetadata(f, still.Color{})}
}

type pngWriter struct {
	dir          string
	format       VideoFormat
	next, digits int
}

// CreatePNGs writes frames of 1 to 4 channels into dir, which it creates if need
// be, as 000000.png and so on. The files are numbered from first. So that they
// sort in order, the names have at least as many digits as last, the largest
// number that the folder will hold.
func CreatePNGs(dir string, format VideoFormat, first, last int) (FrameWriter, error) {
	const minDigits = 6
	if err := format.check(openCVMaxSide, 1, 2, 3, 4); err != nil {
		return nil, fault.Write(dir, err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fault.Write(dir, err)
	}
	return &pngWriter{dir: dir, format: format, next: first, digits: max(len(strconv.Itoa(last)), minDigits)}, nil
}

func (w *pngWriter) Write(pix []uint8) error {
	path := filepath.Join(w.dir, fmt.Sprintf("%0*d.png", w.digits, w.next))
	w.next++
	return WriteImage(path, w.format.image(pix))
}

func (w *pngWriter) Close() error { return nil }

type gifWriter struct {
	file      *os.File
	format    VideoFormat
	animation gif.Animation
}

// CreateGIF starts a looping GIF from frames of 1 or 3 channels. Each frame
// stores the rectangle that changed, with a palette of its own. They are held in
// memory until Close, so this suits short clips.
func CreateGIF(path string, format VideoFormat) (FrameWriter, error) {
	if err := format.check(gifMaxSide, 1, 3); err != nil {
		return nil, fault.Write(path, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fault.Write(path, err)
	}
	return &gifWriter{file: file, format: format, animation: gif.Animation{Rate: format.rate()}}, nil
}

func (w *gifWriter) Write(pix []uint8) error {
	if w.file == nil {
		return os.ErrClosed
	}
	if err := av.Format(w.format).CheckFrame(len(pix), "bytes"); err != nil {
		return fault.Write(w.file.Name(), err)
	}
	w.animation.Add(w.format.image(pix).Convert(3, 8).Clone().buffer())
	return nil
}

func (w *gifWriter) Close() error {
	file := w.file
	if file == nil {
		return nil
	}
	w.file = nil
	return fault.Write(file.Name(), cmp.Or(w.animation.Encode(file), file.Close()))
}
