package media

import (
	"encoding/binary"

	"github.com/proxproj/proxproj/pkg/media/internal/av"
	"github.com/proxproj/proxproj/pkg/media/internal/still"
)

// Metadata is what a PNG or JPEG file says besides its pixels: colour profile,
// EXIF, XMP, resolution and text. It is written back when the output has the
// format that it came from, with the orientation reset to upright.
type Metadata struct {
	file still.Metadata
}

// Geometry returns only what gives the pixels their size and place. It suits a
// mask or a map that belongs to the picture.
func (d Metadata) Geometry() Metadata {
	g := still.Metadata{Format: d.file.Format}
	for _, b := range d.file.Blocks {
		if b.Kind == "pHYs" {
			g.Blocks = append(g.Blocks, b)
		}
	}
	return Metadata{g}
}

// White returns the 8-bit sample that shows as white paper or text. It is 255
// but in HDR, where that would be as bright as the screen can be.
func (d Metadata) White() uint8 { return d.file.Color.White() }

func videoMetadata(f VideoFormat, color still.Color) Metadata {
	d := still.Metadata{Format: "PNG", Color: color}
	if f.PixelAspect != 0 && f.PixelAspect != 1 {
		width, height := av.Fraction(f.PixelAspect)
		size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(height)), uint32(width))
		d.Blocks = append(d.Blocks, still.Block{Kind: "pHYs", Data: append(size, 0)})
	}
	if color.Wide() {
		d.Blocks = append(d.Blocks, still.Block{Kind: "cICP", Data: []byte{byte(color.Primaries), byte(color.Transfer), 0, 1}})
	}
	return Metadata{d}
}
