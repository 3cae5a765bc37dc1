// Package still describes an image file as the parser of each format finds it.
package still

import (
	"io"

	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// A Header is what is known of an image before its pixels are decoded. A parser
// that fails still returns one if it found the size, for checking against limits.
type Header struct {
	Width, Height   int // as stored
	Channels, Depth int // of the result, or a bound on them
	Orientation     pixel.Orientation
	Metadata        Metadata
	Lossy           bool
	Pages           int // or frames, of which the first is decoded; 0 means 1

	Decode func(Codecs) (*pixel.Buffer, error) // gives the pixels as displayed
}

// Size returns the size as displayed.
func (h *Header) Size() (width, height int) { return h.Orientation.Size(h.Width, h.Height) }

// Codecs are the decoders that need cgo, passed in so that the parsers do not.
type Codecs struct {
	// These apply the header's orientation, and give at most its channels.
	OpenCV func(data []byte, h *Header) (*pixel.Buffer, error)
	JPEG   func(data []byte, h *Header) (*pixel.Buffer, error) // but not CMYK
	FFmpeg func(codec string, data []byte, h *Header) (*pixel.Buffer, error)

	// TIFF fills dst with the samples of the directory at an offset, as they are
	// stored: not turned, and not scaled to dst's depth. YCbCr becomes RGB.
	TIFF func(file *io.SectionReader, offset int64, dst *pixel.Buffer) error

	// FromInks converts CMYK to sRGB by a profile, which may be nil.
	FromInks func(inks *pixel.Buffer, profile []byte) *pixel.Buffer
}
