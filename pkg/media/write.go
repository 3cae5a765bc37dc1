package media

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gocv.io/x/gocv"
)

// An imageEncoder writes one format, and says what the format can hold.
type imageEncoder struct {
	name    string
	encode  func(io.Writer, *Image) error
	alpha   bool
	deep    bool // 16 bits a sample
	gray    bool // no colour
	maxSide int
	lossy   string // how it changes pixels, if it does
}

func encoderFor(path string) (imageEncoder, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return imageEncoder{name: "PNG", encode: encodePNG, alpha: true, deep: true}, nil
	case ".jpg", ".jpeg", ".jpe", ".jfif":
		return imageEncoder{name: "JPEG", encode: encodeJPEG, maxSide: 65500, lossy: "JPEG compression changes every pixel slightly"}, nil
	case ".tif", ".tiff":
		return imageEncoder{name: "TIFF", encode: encodeTIFF, alpha: true, deep: true}, nil
	case ".webp":
		return imageEncoder{name: "WebP", encode: encodeWebP, alpha: true, maxSide: 16383}, nil
	case ".bmp":
		return imageEncoder{name: "BMP", encode: openCVEncoder(".bmp")}, nil
	case ".gif":
		return imageEncoder{name: "GIF", encode: encodeGIF, maxSide: 65535, lossy: "GIF holds at most 256 colours"}, nil
	case ".pnm":
		return imageEncoder{name: "PNM", encode: encodePNM, deep: true}, nil
	case ".ppm":
		return imageEncoder{name: "PPM", encode: encodePPM, deep: true}, nil
	case ".pgm":
		return imageEncoder{name: "PGM", encode: encodePNM, deep: true, gray: true}, nil
	}
	return imageEncoder{}, fmt.Errorf("cannot write %s: the name must end in .png, .jpg, .tif, .webp, .bmp, .gif, .ppm or .pgm", path)
}

func openCVEncoder(ext gocv.FileExt) func(io.Writer, *Image) error {
	return func(w io.Writer, m *Image) error {
		return encodeWithOpenCV(m, ext, nil, func(data []byte) error {
			_, err := w.Write(data)
			return err
		})
	}
}

// encodeWebP is lossless, which is OpenCV's default.
func encodeWebP(w io.Writer, m *Image) error {
	if m.Channels == 2 {
		m = m.Convert(4, 8)
	}
	return openCVEncoder(".webp")(w, m)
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
		return nil, writeError(path, err)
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
	if e.gray && !m.colorless() {
		losses = append(losses, e.name+" cannot hold colour, so the picture becomes grey")
	}
	if d := m.Metadata; d.hasProfile && !slices.ContainsFunc(d.blocksFor(e.name, m), func(b block) bool { return b.profile }) {
		losses = append(losses, fmt.Sprintf("the colour profile of the %s input is not carried to %s output, so colours may look different", d.format, e.name))
	}
	return losses, nil
}

func (e imageEncoder) accepts(m *Image) error {
	if e.maxSide > 0 && max(m.Width, m.Height) > e.maxSide {
		return fmt.Errorf("%s holds at most %d pixels a side, and the image is %dx%d; use PNG", e.name, e.maxSide, m.Width, m.Height)
	}
	return m.check()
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
		return writeError(path, err)
	}
	channels, depth := m.Channels, m.Depth()
	if m.HasAlpha() && !e.alpha {
		channels--
	}
	if e.gray {
		channels = 1
	}
	if !e.deep {
		depth = 8
	}
	f, err := os.Create(path)
	if err != nil {
		return writeError(path, err)
	}
	err = e.encode(f, m.Convert(channels, depth))
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return writeError(path, err)
	}
	return nil
}
