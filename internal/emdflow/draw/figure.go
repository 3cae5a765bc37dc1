// Package draw shows a transport: as a figure in PNG, SVG or PDF, or as a film in
// MP4 or GIF.
package draw

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/proxproj/proxproj/internal/raster"
)

// Style is the way in which the flux is shown.
type Style string

// The styles.
const (
	Arrows      Style = "arrows"
	Streamlines Style = "streamlines"
	Magnitude   Style = "magnitude"
)

// A Figure is everything that a picture shows.
type Figure struct {
	Transport

	Style   Style
	Density int // arrows or streamlines along the longer side

	Title, Subtitle        string
	SourceName, TargetName string
}

// The layout, in points. The map's longer side is 1024 pixels in a PNG, so that
// the cells of the usual grids fall on whole pixels.
const (
	pixelsPerPoint = 2
	mapPixels      = 1024
	margin         = 16
	header, footer = 52, 40
	leastWidth     = mapPixels / pixelsPerPoint // the legend needs it
)

var (
	paper = color.RGBA{0xFF, 0xFF, 0xFF, 0xFF}
	ink   = color.RGBA{0x14, 0x14, 0x14, 0xFF}
	faint = color.RGBA{0x66, 0x66, 0x66, 0xFF}
)

// CheckFigureName reports whether WriteFigure knows the extension of path.
func CheckFigureName(path string) error {
	_, err := newCanvas(path, 1, 1)
	return err
}

func newCanvas(path string, width, height vg.Length) (vg.CanvasWriterTo, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(72*pixelsPerPoint))}, nil
	case ".svg":
		return vgsvg.New(width, height), nil
	case ".pdf":
		// Without a clock or a map's order in it, the file is the same on every run.
		fpdf.SetDefaultCreationDate(time.Unix(0, 0).UTC())
		fpdf.SetDefaultModificationDate(time.Unix(0, 0).UTC())
		fpdf.SetDefaultCatalogSort(true)
		return vgpdf.New(width, height), nil
	}
	return nil, fmt.Errorf("%s must end in .png, .svg or .pdf", path)
}

// A sheet is a canvas with the map's place on it.
type sheet struct {
	vg.Canvas

	area       vg.Rectangle
	rows, cols int // the map's pixels
}

func (s sheet) isPDF() bool {
	_, pdf := s.Canvas.(*vgpdf.Canvas)
	return pdf
}

// WriteFigure draws the figure in the format that the extension of path names.
func WriteFigure(path string, f Figure) error {
	rows, cols := fit(f.Source, mapPixels)
	size := vg.Point{X: vg.Length(cols) / pixelsPerPoint, Y: vg.Length(rows) / pixelsPerPoint}
	page := vg.Point{X: leastWidth + 2*margin, Y: size.Y + header + footer}
	canvas, err := newCanvas(path, page.X, page.Y)
	if err != nil {
		return err
	}
	corner := vg.Point{X: vg.Length(int(page.X-size.X) / 2), Y: footer}
	s := sheet{canvas, vg.Rectangle{Min: corner, Max: corner.Add(size)}, rows, cols}
	s.fill(paper, vg.Rectangle{Max: page}.Path())
	s.text(vg.Point{X: margin, Y: page.Y - 25}, titleSize, ink, f.Title)
	s.text(vg.Point{X: margin, Y: page.Y - 42}, labelSize, faint, f.Subtitle)

	x, y := f.centred()
	if f.Style == Magnitude {
		s.magnitude(x, y)
	} else {
		s.masses(f.Source, f.Target)
		if f.Style == Streamlines {
			s.streamlines(x, y, f.Density)
		} else {
			s.arrows(x, y, f.Density)
		}
		s.legend(f.SourceName, f.TargetName)
	}
	s.stroke(faint, 0.5, s.area.Path())

	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	if _, svg := canvas.(*vgsvg.Canvas); svg {
		return os.WriteFile(path, []byte(svgRepairs.Replace(file.String())), 0o666)
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}

// svgRepairs mends vgsvg's output. It calls its PNG images JPEG, which librsvg
// then drops, and names one font, with no others of the same widths. Quotes are
// escaped in text, so no label can match.
var svgRepairs = strings.NewReplacer(
	`"data:image/jpg;`, `"data:image/png;`,
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
)

// masses paints both grids, each relative to its own peak.
func (s sheet) masses(source, target raster.Plane[float64]) {
	a, b := source.Resize(s.cols, s.rows), target.Resize(s.cols, s.rows)
	peakA, peakB := peakOf(a), peakOf(b)
	s.paint(s.area, s.rows, s.cols, func(at int) color.RGBA {
		from, to := min(a.Pix[at]/peakA, 1), min(b.Pix[at]/peakB, 1)
		both := min(from, to)
		return mix(paper,
			tint{SourceColour, from - both},
			tint{TargetColour, to - both},
			tint{OverlapColour, both})
	})
}

func (s sheet) paint(area vg.Rectangle, rows, cols int, colour func(at int) color.RGBA) {
	img := image.NewRGBA(image.Rect(0, 0, cols, rows))
	for at := range rows * cols {
		y := at / cols
		if s.isPDF() { // vgpdf draws images upside down
			y = rows - 1 - y
		}
		img.SetRGBA(at%cols, y, colour(at))
	}
	s.DrawImage(area, img)
}

// place returns the point of the map at (x, y) in the cells of g.
func (s sheet) place(g raster.Plane[float64], x, y float64) vg.Point {
	size := s.area.Size()
	return vg.Point{X: s.area.Min.X + size.X*vg.Length(x/float64(g.W)), Y: s.area.Max.Y - size.Y*vg.Length(y/float64(g.H))}
}

func (s sheet) fill(c color.Color, path vg.Path) {
	s.SetColor(c)
	s.Fill(path)
}

func (s sheet) stroke(c color.Color, width vg.Length, path vg.Path) {
	s.SetColor(c)
	s.SetLineWidth(width)
	s.Stroke(path)
}

func polyline(points ...vg.Point) vg.Path {
	var path vg.Path
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	return path
}
