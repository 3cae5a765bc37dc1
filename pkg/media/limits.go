package media

import (
	"errors"
	"fmt"
)

// DefaultMaxPixels is above the largest camera sensors, of 200 megapixels.
const DefaultMaxPixels = 250_000_000

// Limits bound what is read. They are checked against a file's header, before
// anything of that size is allocated. The zero value works.
type Limits struct {
	Pixels int64 // of one image or frame; zero means DefaultMaxPixels
	Bytes  int64 // of memory to decode one; zero means no limit
}

// An error for an input past its [Limits] wraps one of these.
var (
	ErrPixelLimit  = errors.New("over the pixel limit")
	ErrMemoryLimit = errors.New("over the memory limit")
)

// Check returns an error, which names the input, if width x height pixels that
// take bytesPerPixel each are past the limits.
func (l Limits) Check(name string, width, height int, bytesPerPixel float64) error {
	pixels := float64(width) * float64(height)
	if pixels > float64(l.maxPixels()) {
		return fmt.Errorf("%s is %dx%d, %w of %d", name, width, height, ErrPixelLimit, l.maxPixels())
	}
	if need := pixels * bytesPerPixel; l.Bytes > 0 && need > float64(l.Bytes) {
		return fmt.Errorf("%s is %dx%d and needs %.0f MiB to read, %w of %d MiB",
			name, width, height, need/(1<<20), ErrMemoryLimit, l.Bytes>>20)
	}
	return nil
}

func (l Limits) maxPixels() int64 {
	if l.Pixels <= 0 {
		return DefaultMaxPixels
	}
	return l.Pixels
}
