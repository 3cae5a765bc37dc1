package media

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// ErrNotImage is wrapped by the error for a file in no image format known here.
var ErrNotImage = errors.New("not an image")

var errCutOff = errors.New("it is cut off")

// A header is what is known of an image before its pixels are decoded.
type header struct {
	width, height   int // as stored
	channels, depth int // of the result, or a bound on them
	orientation     orientation
	metadata        Metadata
	lossy           bool

	decode func() (*Image, error)
}

// An imageFormat is recognised by the first bytes of a file.
type imageFormat struct {
	name  string
	magic []string // '?' matches any byte
	parse func(data []byte) (*header, error)
}

var imageFormats = []imageFormat{
	{"PNG", []string{pngSignature}, parsePNG},
	{"JPEG", []string{"\xff\xd8\xff"}, parseJPEG},
	{"TIFF", []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, parseTIFF},
	{"WebP", []string{"RIFF????WEBP"}, parseWebP},
	{"BMP", []string{"BM?????????????\x00\x00\x00"}, parseBMP},
	{"GIF", []string{"GIF87a", "GIF89a"}, parseGIF},
	{"PNM", pnmMagic(), parsePNM},

	// Known only so that the error can say what to do.
	{"HEIC", []string{"????ftyphei", "????ftypmif1"}, nil},
	{"AVIF", []string{"????ftypavif"}, nil},
	{"JPEG XL", []string{"\xff\x0a", "\x00\x00\x00\x0cJXL "}, nil},
	{"JPEG 2000", []string{"\x00\x00\x00\x0cjP  "}, nil},
	{"OpenEXR", []string{"\x76\x2f\x31\x01"}, nil},
	{"Photoshop", []string{"8BPS\x00"}, nil},
}

// magicLength is enough bytes to recognise every format.
const magicLength = 18

func sniff(head []byte) *imageFormat {
	for i, format := range imageFormats {
	nextMagic:
		for _, magic := range format.magic {
			if len(head) < len(magic) {
				continue
			}
			for k := range len(magic) {
				if magic[k] != '?' && magic[k] != head[k] {
					continue nextMagic
				}
			}
			return &imageFormats[i]
		}
	}
	return nil
}

// IsImage reports whether path is a regular file that begins like an image.
func IsImage(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head := make([]byte, magicLength)
	n, _ := io.ReadFull(f, head)
	return sniff(head[:n]) != nil
}

// ImageInfo describes an image as [ReadImage] would return it. Channels and
// Depth may be overestimates.
type ImageInfo struct {
	Width, Height, Channels, Depth int
}

// StatImage describes an image without decoding it, so that a job can be refused
// at once. It fails as [ReadImage] does on an image past the limits.
func StatImage(path string, limits Limits) (ImageInfo, error) {
	h, err := readHeader(path, limits)
	if err != nil {
		return ImageInfo{}, err
	}
	width, height := h.orientation.size(h.width, h.height)
	return ImageInfo{width, height, h.channels, h.depth}, nil
}

// ReadImage reads a PNG, JPEG, TIFF, WebP, BMP, GIF or PNM file, which it tells
// apart by content. The image is turned as a viewer would show it, and keeps
// its channels and depth; palettes, CMYK and depths under 8 bits are expanded.
// Of an animation or a document it is the first frame or page.
func ReadImage(path string, limits Limits) (*Image, error) {
	h, err := readHeader(path, limits)
	if err != nil {
		return nil, err
	}
	return h.image(path)
}

func (h *header) image(path string) (*Image, error) {
	m, err := h.decode()
	if err != nil {
		return nil, readError(path, err)
	}
	m.Metadata = h.metadata
	m.Metadata.gray = m.Channels < 3
	return m, nil
}

func readHeader(path string, limits Limits) (*header, error) {
	data, format, err := readImageFile(path, limits)
	if err != nil {
		return nil, err
	}
	return format.header(path, data, limits)
}

func (format *imageFormat) header(path string, data []byte, limits Limits) (*header, error) {
	h, err := format.parse(data)
	if h != nil {
		// An absurd size is the better explanation of a file that is also cut
		// off. The pixels exist twice while they are copied from the decoder.
		pixels := max(float64(h.width)*float64(h.height), 1)
		cost := float64(2*h.channels*h.depth/8) + float64(len(data))/pixels
		if err := limits.Check(path, h.width, h.height, cost); err != nil {
			return nil, err
		}
	}
	if err == nil && (h.width < 1 || h.height < 1) {
		err = fmt.Errorf("its size is %dx%d", h.width, h.height)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the %s file %s: %w", format.name, path, err)
	}
	return h, nil
}

// readImageFile reads the whole of a file, once its start shows it is an image.
func readImageFile(path string, limits Limits) ([]byte, *imageFormat, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, readError(path, err)
	}
	defer f.Close()
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(f, magicLength)); err != nil {
		return nil, nil, readError(path, err)
	}
	format := sniff(data.Bytes())
	switch {
	case data.Len() == 0:
		return nil, nil, fmt.Errorf("%s is empty, so it is %w", path, ErrNotImage)
	case format == nil:
		return nil, nil, fmt.Errorf("%s is %w (%s)", path, ErrNotImage, readableFormats())
	case format.parse == nil:
		return nil, nil, fmt.Errorf("%s is in the %s format, which cannot be read; convert it to PNG or JPEG", path, format.name)
	}
	if info, err := f.Stat(); err == nil {
		if limits.Bytes > 0 && info.Size() > limits.Bytes {
			return nil, nil, fmt.Errorf("%s is a file of %d MiB, %w of %d MiB", path, info.Size()>>20, ErrMemoryLimit, limits.Bytes>>20)
		}
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(f); err != nil {
		return nil, nil, readError(path, err)
	}
	return data.Bytes(), format, nil
}

func readableFormats() string {
	var names []string
	for _, format := range imageFormats {
		if format.parse != nil {
			names = append(names, format.name)
		}
	}
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

func readError(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w", path, withoutPath(err))
}

func writeError(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
