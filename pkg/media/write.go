package media

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/gif"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/png"
	"github.com/proxproj/proxproj/pkg/media/internal/pnm"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

const (
	jpegQuality = 95 // high enough that saving a camera's JPEG again does not show
	gifMaxSide  = 1<<16 - 1
)

// An imageEncoder writes one format, and says what the format can hold.
type imageEncoder struct {
	name     string
	encode   func(io.Writer, *pixel.Buffer, []still.Block) error
	alpha    bool
	deep     bool // 16 bits a sample
	channels int  // if it holds only one number of them
	maxSide  int
	lossy    string // how it changes pixels, if it does
}

func encoderFor(path string) (imageEncoder, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return imageEncoder{name: "PNG", encode: png.Encode, alpha: true, deep: true}, nil
	case ".jpg", ".jpeg", ".jpe", ".jfif":
		return imageEncoder{name: "JPEG", encode: encodeJPEG, maxSide: 65500, lossy: "JPEG compression changes every pixel slightly"}, nil
	case ".tif", ".tiff":
		return imageEncoder{name: "TIFF", encode: withoutMetadata(encodeTIFF), alpha: true, deep: true}, nil
	case ".webp":
		return imageEncoder{name: "WebP", encode: withoutMetadata(encodeWebP), alpha: true, maxSide: 16383}, nil
	case ".bmp":
		return imageEncoder{name: "BMP", encode: withoutMetadata(encodeBMP)}, nil
	case ".gif":
		return imageEncoder{name: "GIF", encode: withoutMetadata(gif.Encode), channels: 3, maxSide: gifMaxSide, lossy: "GIF holds at most 256 colours"}, nil
	case ".pnm":
		return imageEncoder{name: "PNM", encode: withoutMetadata(pnm.Encode), deep: true}, nil
	case ".ppm":
		return imageEncoder{name: "PPM", encode: withoutMetadata(pnm.Encode), deep: true, channels: 3}, nil
	case ".pgm":
		return imageEncoder{name: "PGM", encode: withoutMetadata(pnm.Encode), deep: true, channels: 1}, nil
	}
	return imageEncoder{}, fmt.Errorf("cannot write %s: the name must end in .png, .jpg, .tif, .webp, .bmp, .gif, .ppm or .pgm", path)
}

func withoutMetadata(encode func(io.Writer, *pixel.Buffer) error) func(io.Writer, *pixel.Buffer, []still.Block) error {
	return func(w io.Writer, m *pixel.Buffer, _ []still.Block) error { return encode(w, m) }
}

// CheckWrite says, before any work is done, what [WriteImage] would lose of m,
// in sentences fit for a warning. It fails if the extension of path is unknown
// or its format cannot hold m at all. With a nil m it checks only the extension.
func CheckWrite(path string, m *Image) (losses []string, err error) {
	e, err := encoderFor(path)
	if err != nil || m == nil {
		return nil, err
	}
	if err := e.accepts(m); err != nil {
		return nil, fault.Write(path, err)
	}
	if e.lossy != "" {
		losses = append(losses, e.lossy)
	}
	if m.Depth() == 16 && !e.deep {
		losses = append(losses, e.name+" cannot hold 16 bits a sample, so they are rounded to 8")
	}
	if !e.alpha && !m.Opaque() {
		losses = append(losses, e.name+" output cannot hold transparency, so the alpha channel is dropped")
	}
	if e.channels == 1 && !m.buffer().Colorless() {
		losses = append(losses, e.name+" cannot hold colour, so the picture becomes grey")
	}
	if d := m.Metadata.file; d.HasProfile && !slices.ContainsFunc(d.BlocksFor(e.name, m.Channels), func(b still.Block) bool { return b.Profile }) {
		losses = append(losses, fmt.Sprintf("the colour profile of the %s input is not carried to %s output, so colours may look different", d.Format, e.name))
	}
	return losses, nil
}

func (e imageEncoder) accepts(m *Image) error {
	if e.maxSide > 0 && max(m.Width, m.Height) > e.maxSide {
		return fmt.Errorf("%s holds at most %d pixels a side, and the image is %dx%d; use PNG", e.name, e.maxSide, m.Width, m.Height)
	}
	return m.buffer().Check()
}

// WriteImage writes m in the format that the extension of path names: .png,
// .jpg, .tif, .webp (lossless), .bmp, .gif, .ppm, .pgm or .pnm. It reduces the
// image to what the format can hold; see [CheckWrite].
func WriteImage(path string, m *Image) error {
	e, err := encoderFor(path)
	if err != nil {
		return err
	}
	if err := e.accepts(m); err != nil {
		return fault.Write(path, err)
	}
	channels, depth := m.Channels, m.Depth()
	if m.HasAlpha() && !e.alpha {
		channels--
	}
	channels = cmp.Or(e.channels, channels)
	if !e.deep {
		depth = 8
	}
	f, err := os.Create(path)
	if err != nil {
		return fault.Write(path, err)
	}
	err = e.encode(f, m.buffer().Convert(channels, depth), m.Metadata.file.BlocksFor(e.name, channels))
	return fault.Write(path, cmp.Or(err, f.Close()))
}
