package inpaint

import (
	"image"
	"image/color"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"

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
	backdrop  = image.NewUniform(color.Gray{Y: 200}) // shows through transparent pixels
)

// A panel is a picture at the size at which it is shown.
type panel struct {
	caption string
	picture *image.RGBA
}

// newPanel takes a snapshot of m. Pixels that are marked, row after row, are
// highlighted; marked may be nil.
func newPanel(caption string, m *media.Image, marked []bool) panel {
	// Whole factors keep pixels crisp when enlarging, and average them evenly
	// when reducing.
	longest := max(m.Width, m.Height)
	zoom, shrink := (minSide+longest-1)/longest, (longest+maxSide-1)/maxSide
	small := image.NewRGBA(image.Rect(0, 0, (m.Width+shrink-1)/shrink, (m.Height+shrink-1)/shrink))
	for y := range small.Rect.Dy() {
		for x := range small.Rect.Dx() {
			block := image.Rect(x*shrink, y*shrink, (x+1)*shrink, (y+1)*shrink)
			small.SetRGBA64(x, y, mean(m, marked, block.Intersect(m.Bounds())))
		}
	}
	shown := image.NewRGBA(image.Rectangle{Max: small.Rect.Max.Mul(zoom)})
	draw.Draw(shown, shown.Rect, backdrop, image.Point{}, draw.Src)
	draw.NearestNeighbor.Scale(shown, shown.Rect, small, small.Rect, draw.Over, nil)
	return panel{caption, shown}
}

func mean(m *media.Image, marked []bool, block image.Rectangle) color.RGBA64 {
	var red, green, blue, alpha uint64
	for y := block.Min.Y; y < block.Max.Y; y++ {
		for x := block.Min.X; x < block.Max.X; x++ {
			c := m.NRGBA64At(x, y)
			if marked != nil && marked[y*m.Width+x] {
				c = highlight
			}
			r, g, b, a := c.RGBA()
			red, green, blue, alpha = red+uint64(r), green+uint64(g), blue+uint64(b), alpha+uint64(a)
		}
	}
	n := uint64(block.Dx() * block.Dy())
	return color.RGBA64{R: uint16(red / n), G: uint16(green / n), B: uint16(blue / n), A: uint16(alpha / n)}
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
	page := image.NewRGBA(image.Rect(0, 0, columns*cell.X+gutter, len(panels)/columns*cell.Y+gutter))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	for i, panel := range panels {
		baseline := image.Pt(i%columns*cell.X+gutter, i/columns*cell.Y+gutter+textSize)
		pen := font.Drawer{Dst: page, Src: image.Black, Face: face, Dot: fixed.P(baseline.X, baseline.Y)}
		pen.DrawString(panel.caption)
		draw.Draw(page, panel.picture.Rect.Add(baseline.Add(image.Pt(0, gutter))), panel.picture, image.Point{}, draw.Src)
	}
	return media.WriteImage(path, media.FromImage(page))
}
