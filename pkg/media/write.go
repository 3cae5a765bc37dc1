package media

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/gif"
	"github.com/proxproj/proxproj/pkg/media/internal/jpeg"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/png"
	"github.com/proxproj/proxproj/pkg/media/internal/pnm"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
	"github.com/proxproj/proxproj/pkg/media/internal/tiff"
)

const (
	jpegQuality = 95 // high enough that saving a camera's JPEG again does not show
	gifMaxSide  = 1<<16 - 1
)

// An imageEncoder writes one format, and says what the format can hold.
type imageEncoder struct {
	name    string
	encode  func(io.Writer, *pixel.Buffer, still.Metadata) error
	alpha   bool
	bands   bool // channels that are neither colour nor alpha
	deep    bool // 16 bits a sample
	colors  int  // 1 or 3, if it holds only grey or only RGB
	maxSide int
	lossy   string // how it changes pixels, if it does
	holds   capacity
}

func encoderFor(path string) (imageEncoder, error) {
	usual := capacity{profile: true, resolution: true, exif: unbounded, xmp: unbounded}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return imageEncoder{name: "PNG", encode: png.Encode, alpha: true, deep: true, holds: usual}, nil
	case ".jpg", ".jpeg", ".jpe", ".jfif":
		usual.exif, usual.xmp, usual.captions = jpeg.MaxEXIF, jpeg.MaxXMP, true
		return imageEncoder{name: "JPEG", encode: encodeJPEG, maxSide: 65500, lossy: "JPEG compression changes every pixel slightly", holds: usual}, nil
	case ".tif", ".tiff":
		usual.captions, usual.place = true, true
		return imageEncoder{name: "TIFF", encode: encodeTIFF, alpha: true, bands: true, deep: true, holds: usual}, nil
	case ".webp":
		return imageEncoder{name: "WebP", encode: native.EncodeWebP, alpha: true, colors: 3, maxSide: 16383, holds: usual}, nil
	case ".bmp":
		return imageEncoder{name: "BMP", encode: encodeBMP, holds: capacity{profile: true, resolution: true}}, nil
	case ".gif":
		return imageEncoder{name: "GIF", encode: withoutMetadata(gif.Encode), colors: 3, maxSide: gifMaxSide, lossy: "GIF holds at most 256 colours"}, nil
	case ".pnm":
		return imageEncoder{name: "PNM", encode: withoutMetadata(pnm.Encode), deep: true}, nil
	case ".ppm":
		return imageEncoder{name: "PPM", encode: withoutMetadata(pnm.Encode), deep: true, colors: 3}, nil
	case ".pgm":
		return imageEncoder{name: "PGM", encode: withoutMetadata(pnm.Encode), deep: true, colors: 1}, nil
	}
	return imageEncoder{}, fmt.Errorf("cannot write %s: the name must end in .png, .jpg, .tif, .webp, .bmp, .gif, .ppm or .pgm", path)
}

func withoutMetadata(encode func(io.Writer, *pixel.Buffer) error) func(io.Writer, *pixel.Buffer, still.Metadata) error {
	return func(w io.Writer, m *pixel.Buffer, _ still.Metadata) error { return encode(w, m) }
}

func encodeTIFF(w io.Writer, m *pixel.Buffer, d still.Metadata) error {
	file, err := native.EncodeTIFF(m, d.Bands)
	if err == nil {
		_, err = w.Write(tiff.WithMetadata(file, d))
	}
	return err
}

// channels returns how many of them m is written with.
func (e imageEncoder) channels(m *Image) int {
	if e.bands {
		return m.Channels
	}
	channels := cmp.Or(e.colors, m.Channels-1+m.Channels%2)
	if e.alpha && m.HasAlpha() {
		channels++
	}
	return channels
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
	if m.hasOddBand() && !e.bands {
		losses = append(losses, e.name+" cannot hold a band that is neither colour nor alpha, so the last is dropped; TIFF can")
	}
	if e.colors == 1 && !m.buffer().Colorless() {
		losses = append(losses, e.name+" cannot hold colour, so the picture becomes grey")
	}
	_, lost := e.fit(m.metadata(), e.channels(m))
	losses = append(losses, lost...)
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
	channels, depth := e.channels(m), m.Depth()
	if !e.deep {
		depth = 8
	}
	f, err := os.Create(path)
	if err != nil {
		return fault.Write(path, err)
	}
	d, _ := e.fit(m.metadata(), channels)
	err = e.encode(f, m.Convert(channels, depth).buffer(), d)
	return fault.Write(path, cmp.Or(err, f.Close()))
}
