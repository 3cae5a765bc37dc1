// Package still describes an image file as the parser of each format finds it.
package still

import (
	"slices"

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

	Decode func(Codecs) (*pixel.Buffer, error) // gives the pixels as displayed
}

// Size returns the size as displayed.
func (h *Header) Size() (width, height int) { return h.Orientation.Size(h.Width, h.Height) }

// Codecs are the decoders that need cgo, passed in so that the parsers do not.
// They apply the header's orientation, and give at most its channels.
type Codecs struct {
	OpenCV func(data []byte, h *Header) (*pixel.Buffer, error)
	FFmpeg func(codec string, data []byte, h *Header) (*pixel.Buffer, error)
}

// Metadata is what a file says besides its pixels.
type Metadata struct {
	Format     string // "PNG", "JPEG", "TIFF" or "WebP"
	Gray       bool   // whether the image was grey, as its colour profile then is
	HasProfile bool   // whether the file had an ICC profile
	Color      Color
	Blocks     []Block // in the file's order
}

// A Block is a PNG chunk or a JPEG segment.
type Block struct {
	Kind    string // a chunk's type, or a segment's marker byte
	Data    []byte
	Profile bool // it describes the colours
}

// BlocksFor returns the blocks that still apply to an output.
func (d Metadata) BlocksFor(format string, channels int) []Block {
	return slices.DeleteFunc(slices.Clone(d.Blocks), func(b Block) bool {
		return d.Format != format || b.Profile && d.Gray != (channels < 3)
	})
}
