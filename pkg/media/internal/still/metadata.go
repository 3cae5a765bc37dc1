package still

import (
	"bytes"
	"math"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/pixel"
)

// Metadata is what a file says besides its pixels, apart from how its format
// stores that.
type Metadata struct {
	Profile    []byte // ICC
	Color      Color
	Resolution Resolution

	EXIF, XMP []byte
	Photoshop []byte     // image resources, of which IPTC's captions are one
	Place     []exif.Tag // GeoTIFF's

	// Bands is how many of the last channels are neither colour nor alpha, as a
	// satellite's infrared is.
	Bands int

	Blocks []Block // what only the file's own format can hold, in the file's order
	Format string  // that format: "PNG" or "JPEG"

	// Attachments says that a phone has put a gain map, a depth map or a film with
	// the picture. They would show it as it was before any change.
	Attachments bool

	Warnings []string // of what the file holds and the image does not
}

// A Block is a PNG chunk or a JPEG segment.
type Block struct {
	Kind string // a chunk's type, or a segment's marker byte
	Data []byte
}

// BlocksFor returns the blocks if the format is theirs.
func (d Metadata) BlocksFor(format string) []Block {
	if d.Format != format {
		return nil
	}
	return d.Blocks
}

// SetEXIF keeps a copy of a block, unless there is one already, and returns the
// orientation that the one kept states.
func (d *Metadata) SetEXIF(block []byte) pixel.Orientation {
	if d.EXIF == nil {
		d.EXIF = slices.Clone(bytes.TrimPrefix(block, []byte(exif.Prefix)))
	}
	return exif.FirstDirectory(d.EXIF).Orientation()
}

// Placed reports whether there is georeferencing or a nodata value, and not only
// GDAL's remarks.
func (d Metadata) Placed() bool {
	return slices.ContainsFunc(d.Place, func(t exif.Tag) bool { return t.ID != exif.TagGDALMetadata })
}

// Settle makes d describe the picture once o has turned it upright, and removes
// the previews, which would show it as it was before any change.
func (d *Metadata) Settle(o pixel.Orientation) {
	if stated := ResolutionOf(exif.FirstDirectory(d.EXIF)); !d.Resolution.PerInch && stated.X > 0 && (stated.PerInch || d.Resolution.Square()) {
		d.Resolution = stated
	}
	if o.SwapsAxes() {
		d.Resolution.X, d.Resolution.Y = d.Resolution.Y, d.Resolution.X
	}
	exif.Clean(d.EXIF, o)
	d.Attachments = d.Attachments || xmpAttachment.Match(d.XMP)
	d.XMP, d.Photoshop = cleanXMP(d.XMP, o), cleanResources(d.Photoshop, o)
}

// ProfileSpace returns "RGB ", "GRAY" or "CMYK", or nothing if there is no profile.
func (d Metadata) ProfileSpace() string {
	if len(d.Profile) < 20 {
		return ""
	}
	return string(d.Profile[16:20])
}

// A Resolution is in pixels an inch, or else gives only their proportion. The zero
// value is unknown.
type Resolution struct {
	X, Y    float64
	PerInch bool
}

// Metric lengths in an inch.
const (
	Centimetres = 2.54
	Metres      = 0.0254
)

// NewResolution takes pixels for each of a unit, of which there are so many in an
// inch, or 0 if there is none. A whole number of dots an inch is got back from
// the rounding of pixels a metre.
func NewResolution(x, y, unitsPerInch float64) Resolution {
	if !(x > 0 && y > 0) || unitsPerInch == 0 && x == y {
		return Resolution{}
	}
	if unitsPerInch == 0 {
		return Resolution{X: x, Y: y}
	}
	convert := func(v float64) float64 {
		if whole := math.Round(v * unitsPerInch); whole > 0 && math.Abs(whole-v*unitsPerInch) <= Metres/2 && unitsPerInch != 1 {
			return whole
		}
		return v * unitsPerInch
	}
	return Resolution{convert(x), convert(y), true}
}

// ResolutionOf reads a directory's.
func ResolutionOf(d exif.Directory) Resolution {
	unit := map[int]float64{2: 1, 3: Centimetres}[d.Get(exif.TagResolutionUnit, 2)]
	return NewResolution(d.Fraction(exif.TagXResolution), d.Fraction(exif.TagYResolution), unit)
}

// Square reports whether pixels are as wide as they are high.
func (r Resolution) Square() bool { return r.X == r.Y }

// Whole returns numbers from 1 to limit for a format that has only those: pixels
// for each of a unit, as in [NewResolution]. If they cannot hold that, or there is
// no unit, they give only the proportion.
func (r Resolution) Whole(unitsPerInch, limit float64) (x, y uint32, absolute bool) {
	a, b := math.Round(r.X/unitsPerInch), math.Round(r.Y/unitsPerInch)
	if r.PerInch && min(a, b) >= 1 && max(a, b) <= limit {
		return uint32(a), uint32(b), true
	}
	if a, b = r.X, r.Y; a != math.Round(a) || b != math.Round(b) || max(a, b) > limit {
		a, b = math.Round(a/max(r.X, r.Y)*limit), math.Round(b/max(r.X, r.Y)*limit)
	}
	return uint32(max(a, 1)), uint32(max(b, 1)), false
}

// Tags returns the resolution as TIFF and EXIF state it.
func (r Resolution) Tags() []exif.Tag {
	if r.X == 0 {
		return nil
	}
	unit := 1
	if r.PerInch {
		unit = 2
	}
	return []exif.Tag{exif.NewFraction(exif.TagXResolution, r.X), exif.NewFraction(exif.TagYResolution, r.Y), exif.NewShort(exif.TagResolutionUnit, unit)}
}
