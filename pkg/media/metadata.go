package media

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/exif"
	"github.com/proxproj/proxproj/pkg/media/internal/native"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Metadata is what a file says besides its pixels: colour profile, resolution,
// EXIF, XMP, captions and georeferencing. It is written to any format that can
// hold it, with the orientation reset to upright and without thumbnails.
type Metadata struct {
	file still.Metadata
}

// Geometry returns only what gives the pixels their size and shape. It suits a
// mask or a map that belongs to the picture.
func (d Metadata) Geometry() Metadata { return Metadata{still.Metadata{Resolution: d.file.Resolution}} }

// White returns the 8-bit sample that shows as white paper or text. It is 255
// but in HDR, where that would be as bright as the screen can be.
func (d Metadata) White() uint8 { return d.file.Color.White() }

// videoMetadata describes the frames of a video.
func videoMetadata(f VideoFormat, color still.Color) Metadata {
	d := still.Metadata{Color: color}
	if f.PixelAspect > 0 && f.PixelAspect != 1 {
		width, height := av.Fraction(f.PixelAspect)
		d.Resolution = still.NewResolution(float64(height), float64(width), 0)
	}
	return Metadata{d}
}

// profileFor returns the profile, or one made from what else is known of the
// colours, if it is for grey or for RGB as asked.
func profileFor(d still.Metadata, gray bool) []byte {
	switch space := d.ProfileSpace(); {
	case space == "GRAY" && gray, space == "RGB " && !gray:
		return d.Profile
	case d.Color.NeedsProfile():
		return madeProfile(d.Color, gray)
	}
	return nil
}

// lastProfiles spare the frames of a video from making the same one each.
var lastProfiles struct {
	sync.Mutex

	color  still.Color
	byGray map[bool][]byte
}

func madeProfile(c still.Color, gray bool) []byte {
	last := &lastProfiles
	last.Lock()
	defer last.Unlock()
	if last.color != c || last.byGray == nil {
		last.color, last.byGray = c, map[bool][]byte{false: native.Profile(c, false), true: native.Profile(c, true)}
	}
	return last.byGray[gray]
}

// A capacity is the metadata that a format can hold.
type capacity struct {
	profile, resolution, captions, place bool
	exif, xmp                            int // bytes
}

const unbounded = math.MaxInt32

// fit returns d as e writes it for an image of the given channels, and says what
// is lost.
func (e imageEncoder) fit(d still.Metadata, channels int) (_ still.Metadata, losses []string) {
	if !e.bands {
		d.Bands = 0
	}
	gray, had := channels-d.Bands < 3, d.Profile != nil
	if had || d.Format != e.name { // or its own blocks say it all
		d.Profile = profileFor(d, gray)
	}
	if (had || d.Color.NeedsProfile() && d.Format != e.name) && (!e.holds.profile || d.Profile == nil) {
		losses = append(losses, "the colour profile is not carried to "+e.name+" output, so colours may look different")
	}
	if len(d.EXIF) > e.holds.exif { // which may be mostly the maker's note and the erased thumbnail
		d.EXIF = exif.Add(nil, exif.FirstDirectory(d.EXIF).Descriptive())
	}
	if d.Attachments {
		losses = append(losses, "the photo's HDR gain map, depth map or film is left out, as it shows the picture unchanged")
	}
	r := d.Resolution
	screen := !r.PerInch || slices.Contains([]float64{72, 96}, r.X) // what programs write when they know none
	for _, kind := range []struct {
		name string
		lost bool
	}{
		{"resolution", !e.holds.resolution && (!screen || !r.Square())},
		{"EXIF", len(d.EXIF) > e.holds.exif}, {"XMP", len(d.XMP) > e.holds.xmp},
		{"IPTC captions", !e.holds.captions && d.IPTC() != nil},
		{"georeferencing or nodata value", !e.holds.place && d.Placed()},
	} {
		if kind.lost {
			losses = append(losses, fmt.Sprintf("%s output cannot hold the %s; TIFF can", e.name, kind.name))
		}
	}
	return d, losses
}
