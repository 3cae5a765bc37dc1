package tiff

import (
	"regexp"
	"slices"

	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// placeTags are GeoTIFF's scale, tie points, matrix and keys; GDAL's metadata and
// nodata value; and a satellite's polynomials.
var placeTags = []int{33550, 33922, 34264, 34735, 34736, 34737, exif.TagGDALMetadata, 42113, 50844}

// statistics are GDAL's, which change with the pixels.
var statistics = regexp.MustCompile(`\s*<Item name="STATISTICS_[^<]*</Item>`)

func readMetadata(h *still.Header, d exif.Directory) {
	m := &h.Metadata
	tags := slices.DeleteFunc(d.Descriptive(), func(t exif.Tag) bool {
		return t.ID == exif.TagDescription && h.Pages > 1 // where stacks state their shape
	})
	m.EXIF, m.XMP, m.Photoshop = exif.Add(nil, tags), d.Bytes(exif.TagXMP), d.Bytes(exif.TagPhotoshop)
	m.SetIPTC(d.Bytes(exif.TagIPTC))
	m.Place = d.Tags(placeTags...)
	for i, t := range m.Place {
		if t.ID == exif.TagGDALMetadata && t.Type == exif.ASCII {
			m.Place[i].Data = statistics.ReplaceAll(t.Data, nil)
		}
	}
	if m.Placed() && h.Orientation.Turns() {
		m.Place, m.Warnings = nil, append(m.Warnings, "is turned as its orientation says, so its georeferencing no longer fits and is dropped")
	}
}

// WithMetadata adds d to a file, which it may reuse.
func WithMetadata(file []byte, d still.Metadata) []byte {
	tags := slices.Concat(exif.FirstDirectory(d.EXIF).Descriptive(), d.Resolution.Tags(), d.Place)
	for _, t := range []exif.Tag{
		{ID: exif.TagXMP, Type: exif.Byte, Data: d.XMP}, {ID: exif.TagIPTC, Type: exif.Undefined, Data: d.IPTC()},
		{ID: exif.TagPhotoshop, Type: exif.Byte, Data: d.Photoshop}, {ID: exif.TagProfile, Type: exif.Undefined, Data: d.Profile},
	} {
		if len(t.Data) > 0 {
			tags = append(tags, t)
		}
	}
	return exif.Add(file, tags)
}
