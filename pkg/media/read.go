package media

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/bmp"
	"github.com/proxproj/proxproj/pkg/media/internal/fault"
	"github.com/proxproj/proxproj/pkg/media/internal/gif"
	"github.com/proxproj/proxproj/pkg/media/internal/jpeg"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
	"github.com/proxproj/proxproj/pkg/media/internal/png"
	"github.com/proxproj/proxproj/pkg/media/internal/pnm"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
	"github.com/proxproj/proxproj/pkg/media/internal/tiff"
	"github.com/proxproj/proxproj/pkg/media/internal/webp"
)

// ErrNotImage is wrapped by the error for a file in no image format known here.
var ErrNotImage = errors.New("not an image")

// An emptyError does not say "image" of a file that may have been meant as another thing.
type emptyError string

func (path emptyError) Error() string { return string(path) + " is empty" }
func (emptyError) Unwrap() error      { return ErrNotImage }

// An imageFormat is recognised by the first bytes of a file.
type imageFormat struct {
	name  string
	magic []string // '?' matches any byte
	parse func(data []byte) (*still.Header, error)
}

var tiffFormat = &imageFormat{"TIFF", []string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, tiff.Parse}

var imageFormats = []*imageFormat{
	{"PNG", []string{png.Signature}, png.Parse},
	{"JPEG", []string{"\xff\xd8\xff"}, jpeg.Parse},
	tiffFormat,
	{"HEIC", []string{"????ftyphei", "????ftypmif1"}, native.ParseHEIF},
	{"AVIF", []string{"????ftypavif"}, native.ParseHEIF},
	{"WebP", []string{"RIFF????WEBP"}, webp.Parse},
	{"BMP", []string{"BM?????????????\x00\x00\x00"}, bmp.Parse},
	{"GIF", []string{"GIF87a", "GIF89a"}, gif.Parse},
	{"PNM", pnm.Magic(), pnm.Parse},

	// Known only so that the error can say what to do.
	{"JPEG XL", []string{"\xff\x0a", "\x00\x00\x00\x0cJXL "}, nil},
	{"JPEG 2000", []string{"\x00\x00\x00\x0cjP  "}, nil},
	{"OpenEXR", []string{"\x76\x2f\x31\x01"}, nil},
	{"Photoshop", []string{"8BPS\x00"}, nil},
}

// magicLength is enough bytes to recognise every format.
const magicLength = 18

func sniff(head []byte) *imageFormat {
	for _, format := range imageFormats {
		for _, magic := range format.magic {
			if len(head) >= len(magic) && slices.EqualFunc([]byte(magic), head[:len(magic)], func(m, b byte) bool { return m == b || m == '?' }) {
				return format
			}
		}
	}
	return nil
}

// IsImage reports whether path is a regular file that begins like an image.
func IsImage(path string) bool { return formatOf(path) != nil }

func formatOf(path string) *imageFormat {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	head := make([]byte, magicLength)
	n, _ := io.ReadFull(f, head)
	return sniff(head[:n])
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
	width, height := h.Size()
	return ImageInfo{width, height, h.Channels, h.Depth}, nil
}

// ReadImage reads a PNG, JPEG, TIFF, HEIC, AVIF, WebP, BMP, GIF or PNM file, which it
// tells apart by content. The image is turned as a viewer would show it, and keeps
// its channels and depth; palettes, CMYK and depths under 8 bits are expanded.
// Of an animation or a document it is the first frame or page; see [Image.Warnings].
func ReadImage(path string, limits Limits) (*Image, error) {
	h, err := readHeader(path, limits)
	if err != nil {
		return nil, err
	}
	return decode(path, h)
}

func decode(path string, h *still.Header) (*Image, error) {
	pixels, err := h.Decode(still.Codecs{OpenCV: decodeWithOpenCV, JPEG: native.DecodeJPEG, FFmpeg: av.DecodeStill, TIFF: native.DecodeTIFF, FromInks: native.FromInks})
	if err != nil {
		return nil, fault.Read(path, err)
	}
	d := h.Metadata
	if d.ProfileSpace() == "CMYK" { // it has been applied
		d.Profile = nil
	}
	d.Warnings = nil
	if h.Pages > 1 {
		d.Warnings = []string{fmt.Sprintf("%s holds %d pages or frames, of which only the first is read", path, h.Pages)}
	}
	for _, w := range h.Metadata.Warnings {
		d.Warnings = append(d.Warnings, path+" "+w)
	}
	return fromBuffer(pixels, Metadata{d}), nil
}

func readHeader(path string, limits Limits) (*still.Header, error) {
	data, format, err := readImageFile(path, limits)
	if err != nil {
		return nil, err
	}
	return format.header(path, data, limits)
}

func (format *imageFormat) header(path string, data []byte, limits Limits) (*still.Header, error) {
	h, err := format.parse(data)
	return h, format.vet(path, h, err, len(data), limits)
}

// vet takes what a parser returned for a file of which so many bytes are in
// memory. It checks the limits, and settles the metadata.
func (format *imageFormat) vet(path string, h *still.Header, err error, held int, limits Limits) error {
	if h != nil {
		// An absurd size is the better explanation of a file that is also cut
		// off. The pixels exist twice while they are copied from the decoder.
		pixels := max(float64(h.Width)*float64(h.Height), 1)
		cost := float64(2*h.Channels*h.Depth/8) + float64(held)/pixels
		if err := limits.Check(path, h.Width, h.Height, cost); err != nil {
			return err
		}
	}
	if err == nil && (h.Width < 1 || h.Height < 1) {
		err = fmt.Errorf("its size is %dx%d", h.Width, h.Height)
	}
	if err != nil {
		return fmt.Errorf("cannot read the %s file %s: %w", format.name, path, err)
	}
	h.Metadata.Settle(h.Orientation)
	return nil
}

// readImageFile reads the whole of a file, once its start shows it is an image.
func readImageFile(path string, limits Limits) ([]byte, *imageFormat, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, fault.Read(path, err)
	}
	defer f.Close()
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(f, magicLength)); err != nil {
		return nil, nil, fault.Read(path, err)
	}
	format := sniff(data.Bytes())
	switch {
	case data.Len() == 0:
		return nil, nil, emptyError(path)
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
		return nil, nil, fault.Read(path, err)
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
