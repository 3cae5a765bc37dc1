// Package tiff reads what the tags of a TIFF file say, and gives meaning to the
// samples that libtiff decodes.
package tiff

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Values of TIFF tags.
const (
	whiteIsZero = 0 // of TagPhotometric
	blackIsZero = 1
	rgb         = 2
	palette     = 3
	cmyk        = 5
	yCbCr       = 6

	unspecified   = 0 // of TagExtraSamples
	premultiplied = 1

	unsigned = 1 // of TagSampleFormat

	previewOrMask = 1 | 4 // bits of TagSubfileType
)

var colorChannels = map[int]int{whiteIsZero: 1, blackIsZero: 1, rgb: 3, palette: 1, cmyk: 4, yCbCr: 3}

// Pages lists the pages of a file, which previews and masks are not.
type Pages struct {
	Offsets []int64

	// Warning, which follows the file's name, says that it should have more.
	Warning string
}

// imageJCount is how ImageJ counts pages. Past 4 GB it lists only the first.
var imageJCount = regexp.MustCompile(`(?s)^ImageJ=.*?\nimages=(\d+)`)

// ListPages follows the chain of directories. It finds at least one page, if only
// a damaged one.
func ListPages(file *io.SectionReader) (p Pages) {
	first := exif.Open(file, file.Size())
	seen := map[int64]bool{0: true}
	for d := first; !seen[d.Offset]; d = d.At(d.NextOffset()) {
		seen[d.Offset] = true
		if !d.Has(exif.TagWidth) {
			p.Warning = fmt.Sprintf("is cut off or damaged after page %d", len(p.Offsets))
			break
		}
		if d.Get(exif.TagSubfileType, 0)&previewOrMask == 0 {
			p.Offsets = append(p.Offsets, d.Offset)
		}
	}
	if p.Offsets == nil {
		p.Offsets = []int64{first.Offset}
	}
	if found := imageJCount.FindSubmatch(first.Bytes(exif.TagDescription)); found != nil && len(p.Offsets) == 1 {
		if n, _ := strconv.Atoi(string(found[1])); n > 1 {
			p.Warning = fmt.Sprintf("lists only the first of its %d pages, as ImageJ's largest stacks do; save it as an image sequence", n)
		}
	}
	return p
}

// Parse reads the header of the first page of a TIFF file.
func Parse(data []byte) (*still.Header, error) {
	file := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	pages := ListPages(file)
	h, err := ParsePage(file, pages.Offsets[0])
	if err != nil {
		return h, err
	}
	if h.Pages = len(pages.Offsets); pages.Warning != "" {
		h.Metadata.Warnings = append(h.Metadata.Warnings, pages.Warning)
	}
	readMetadata(h, exif.FirstDirectory(data).At(pages.Offsets[0]))
	return h, nil
}

// A layout says what a page's samples mean.
type layout struct {
	model, bits, samples int
	multiplied           bool  // colour by alpha
	colorMap             []int // all reds, then greens, then blues
	profile              []byte
}

// ParsePage reads the header of the page at an offset, with only the metadata that
// is needed to show it.
func ParsePage(file *io.SectionReader, offset int64) (*still.Header, error) {
	d := exif.Open(file, file.Size()).At(offset)
	h := &still.Header{
		Width: d.Get(exif.TagWidth, 0), Height: d.Get(exif.TagHeight, 0), Channels: 3, Depth: 8, Orientation: d.Orientation(),
		Metadata: still.Metadata{Profile: d.Bytes(exif.TagProfile), Resolution: still.ResolutionOf(d)},
	}
	l := layout{
		model: d.Get(exif.TagPhotometric, blackIsZero), bits: d.Get(exif.TagBitsPerSample, 1), samples: d.Get(exif.TagSamplesPerPixel, 1),
		colorMap: d.List(exif.TagColorMap), profile: h.Metadata.Profile,
	}
	// OpenCV writes alpha without saying what it is.
	extra, kinds := l.samples-colorChannels[l.model], d.List(exif.TagExtraSamples)
	alpha := slices.ContainsFunc(kinds, func(kind int) bool { return kind != unspecified }) || kinds == nil && extra == 1
	if l.model <= blackIsZero {
		h.Channels = 1
	}
	h.Channels += extra
	switch {
	case h.Width == 0:
		return nil, errors.New("it is cut off or has no header")
	case l.bits < 1 || l.bits > 16 || d.Get(exif.TagSampleFormat, unsigned) != unsigned:
		return h, fmt.Errorf("its samples are signed, floating-point or over 16 bits (%d); save it with 16-bit unsigned samples, or as .npy", l.bits)
	case colorChannels[l.model] == 0 || extra < 0:
		return h, fmt.Errorf("its %d channels are not grey, RGB or CMYK; convert it to RGB", l.samples)
	case h.Channels > 4 || alpha && extra > 1:
		return h, fmt.Errorf("it has %d channels, and a picture has at most four, or colour and alpha; take some out with gdal_translate -b", l.samples)
	case l.model == palette && len(l.colorMap) != 3<<l.bits:
		return h, errors.New("its palette is damaged")
	}
	if l.bits > 8 {
		h.Depth = 16
	}
	if l.multiplied = alpha && extra == 1 && slices.Contains(kinds, premultiplied); !alpha {
		h.Metadata.Bands = extra
	}
	const oldJPEG, newJPEG = 6, 7
	h.Lossy = slices.Contains([]int{oldJPEG, newJPEG}, d.Get(exif.TagCompression, 1))

	h.Decode = func(c still.Codecs) (*pixel.Buffer, error) {
		m := pixel.New(h.Width, h.Height, l.samples, h.Depth)
		if err := c.TIFF(file, offset, m); err != nil {
			return nil, err
		}
		if m = l.interpret(m, c); h.Orientation.Turns() {
			m = m.Oriented(h.Orientation, nil)
		}
		return m, nil
	}
	return h, nil
}
