package editor

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/pkg/media"
)

// The page shows the original whole, and over it the tiles that fills have changed.
// Tiles overlap, or the original would show through their seams when scaled.
// Both are multiples of JPEG's block, so what a fill leaves alone looks the same.
const tileSide, tileOverlap = 512, 32

func tileRect(tile image.Point, bounds image.Rectangle) image.Rectangle {
	corner := tile.Mul(tileSide)
	return image.Rectangle{corner, corner.Add(image.Pt(tileSide, tileSide))}.Inset(-tileOverlap).Intersect(bounds)
}

// markTiles adds the tiles that show any of r.
func markTiles(tiles map[image.Point]bool, bounds, r image.Rectangle) {
	r = r.Inset(-tileOverlap).Intersect(bounds)
	for y := r.Min.Y / tileSide; y*tileSide < r.Max.Y; y++ {
		for x := r.Min.X / tileSide; x*tileSide < r.Max.X; x++ {
			tiles[image.Pt(x, y)] = true
		}
	}
}

// A previewer turns parts of a picture into files that a browser shows.
type previewer struct {
	extension string // that of the picture's own format, if it can be: the colour profile then goes along
	low, span int    // the 16-bit samples that show as black to white
}

func newPreviewer(name string, m *media.Image) previewer {
	p := previewer{".png", 0, math.MaxUint16}
	if e := strings.ToLower(filepath.Ext(name)); (e == ".jpg" || e == ".jpeg") && !m.HasAlpha() {
		p.extension = ".jpg"
	}
	// A sensor's 12 or 14 bits would look black.
	if m.Depth() == 16 && !m.HasAlpha() {
		if low, high := int(slices.Min(m.Pix16)), int(slices.Max(m.Pix16)); high > low && high-low <= math.MaxUint16/4 {
			p.low, p.span = low, high-low
		}
	}
	return p
}

// crop copies a part of m at 8 bits.
func (p previewer) crop(m *media.Image, r image.Rectangle) *media.Image {
	part := media.NewImage(r.Dx(), r.Dy(), m.Channels, 8)
	part.Metadata = m.Metadata
	n := r.Dx() * m.Channels
	for y := range r.Dy() {
		row, from := part.Pix[y*n:][:n], ((r.Min.Y+y)*m.Width+r.Min.X)*m.Channels
		if m.Depth() == 8 {
			copy(row, m.Pix[from:])
			continue
		}
		for i, v := range m.Pix16[from:][:n] {
			row[i] = uint8((255*min(max(int(v)-p.low, 0), p.span) + p.span/2) / p.span)
		}
	}
	return part
}

func (p previewer) encode(part *media.Image) ([]byte, error) {
	dir, err := os.MkdirTemp("", "proxproj-") // which only this user can read
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "preview"+p.extension)
	if err := media.WriteImage(path, part); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// encodeMarks returns a PNG file that is opaque only where marked.
func encodeMarks(marked []bool, bounds image.Rectangle) ([]byte, error) {
	layer := image.NewPaletted(bounds, color.Palette{color.Transparent, color.White})
	for i, mark := range marked {
		if mark {
			layer.Pix[i] = 1
		}
	}
	var file bytes.Buffer
	err := png.Encode(&file, layer)
	return file.Bytes(), err
}
