package inpaint

import (
	"image"
	"image/color"

	"github.com/disintegration/imaging"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/media"
)

const (
	// A panel's longer side is kept within these, so that a sheet suits a screen.
	minSide, maxSide = 256, 1024

	minWidth = 80 // of a panel's column: room for its caption
	gutter   = 8
	textSize = 18
)

var (
	highlight = color.NRGBA64{R: 0xffff, B: 0xffff, A: 0xffff}
	backdrop  = color.Gray{Y: 200} // shows through transparent pixels
)

// A panel is a picture at the size at which it is shown.
type panel struct {
	caption string
	picture *image.NRGBA
}

// highlighted is a picture whose marked pixels, listed row after row, are painted.
type highlighted struct {
	*media.Image

	marked []bool
}

func (h highlighted) At(x, y int) color.Color {
	if h.marked[y*h.Width+x] {
		return highlight
	}
	return h.Image.At(x, y)
}

// newPanel takes an 8-bit snapshot of m.
func newPanel(caption string, m image.Image) panel {
	// Whole factors keep pixels crisp when enlarging, and average them evenly
	// when reducing.
	size := m.Bounds().Size()
	longest := max(size.X, size.Y)
	zoom, shrink := (minSide+longest-1)/longest, (longest+maxSide-1)/maxSide
	width, height := zoom*raster.Shrunk(size.X, shrink), zoom*raster.Shrunk(size.Y, shrink)
	shown := imaging.Resize(m, width, height, imaging.Box)
	return panel{caption, imaging.Overlay(imaging.New(width, height, backdrop), shown, image.Point{}, 1)}
}

// writeSheet saves panels of one size as an image: in a row, or two by two if there
// are four and they are wider than tall.
func writeSheet(path string, panels []panel) error {
	regular, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(regular, &opentype.FaceOptions{Size: textSize, DPI: 72})
	if err != nil {
		return err
	}
	size, columns := panels[0].picture.Rect.Size(), len(panels)
	if columns == 4 && size.X > size.Y {
		columns = 2
	}
	cell := image.Pt(max(size.X, minWidth)+gutter, size.Y+textSize+2*gutter)
	page := imaging.New(columns*cell.X+gutter, len(panels)/columns*cell.Y+gutter, color.White)
	for i, p := range panels {
		baseline := image.Pt(i%columns*cell.X+gutter, i/columns*cell.Y+gutter+textSize)
		pen := font.Drawer{Dst: page, Src: image.Black, Face: face, Dot: fixed.P(baseline.X, baseline.Y)}
		pen.DrawString(p.caption)
		page = imaging.Paste(page, p.picture, baseline.Add(image.Pt(0, gutter)))
	}
	return media.WriteImage(path, media.FromImage(page))
}
