package trace

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/proxproj/proxproj/pkg/pp"
)

const (
	panelWidth   = 4.6 * vg.Inch
	panelHeight  = 3.6 * vg.Inch
	legendHeight = 0.35 * vg.Inch

	// roundoff is where a logarithmic axis draws an exact zero.
	roundoff = 1e-17
)

var (
	sans = font.Font{Typeface: "Liberation", Variant: "Sans"}

	// colors are Okabe and Ito's, which colour-blind readers can tell apart.
	colors = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {0, 0, 0, 255}, {86, 180, 233, 255},
	}
	dashes = [][]vg.Length{nil, {6, 2}, {2, 2}, {6, 2, 2, 2}}
)

// CheckPlotName reports whether [WritePlot] knows the extension of path.
func CheckPlotName(path string) error {
	if !slices.Contains([]string{"png", "svg", "pdf"}, plotFormat(path)) {
		return fmt.Errorf("%s must end in .png, .svg or .pdf", path)
	}
	return nil
}

func plotFormat(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// WritePlot draws violation, objective and residual by iteration, side by
// side, with a line for each series. The extension of path chooses PNG, SVG or
// PDF.
func WritePlot(path string, series ...Series) error {
	if err := CheckPlotName(path); err != nil {
		return err
	}
	panels := []*plot.Plot{
		panel("Violation", series, true, func(r pp.Record) float64 { return r.Violation }),
		panel("Objective", series, false, func(r pp.Record) float64 { return r.Objective }),
		panel("Residual", series, true, func(r pp.Record) float64 { return r.Residual }),
	}
	var footer vg.Length
	if len(series) > 0 && series[0].Name != "" {
		footer = legendHeight
	}
	page, err := draw.NewFormattedCanvas(3*panelWidth, panelHeight+footer, plotFormat(path))
	if err != nil {
		return err
	}
	const pad = 3 * vg.Millimeter
	tiles := draw.Tiles{Rows: 1, Cols: 3, PadX: 2 * pad, PadTop: pad, PadBottom: pad + footer, PadLeft: pad, PadRight: 2 * pad}
	for i, canvas := range plot.Align([][]*plot.Plot{panels}, tiles, draw.New(page))[0] {
		panels[i].Draw(canvas)
	}
	if footer > 0 {
		drawLegend(draw.New(page), series, panels[0].X.Label.TextStyle)
	}
	var file bytes.Buffer
	if _, err := page.WriteTo(&file); err != nil {
		return err
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}

func lineStyle(i int) draw.LineStyle {
	return draw.LineStyle{Color: colors[i%len(colors)], Width: 1.5, Dashes: dashes[i%len(dashes)]}
}

// panel plots one measure. Values that are not finite are left out.
func panel(title string, series []Series, logarithmic bool, measure func(pp.Record) float64) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = title, "iteration"
	p.Title.TextStyle.Font, p.X.Label.TextStyle.Font = font.From(sans, 13), font.From(sans, 11)
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font = font.From(sans, 10), font.From(sans, 10)
	rule := draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.5}
	p.Add(&plotter.Grid{Vertical: rule, Horizontal: rule})

	for i, s := range series {
		var points plotter.XYs
		for _, r := range s.Records {
			y := measure(r)
			if logarithmic {
				y = math.Log10(max(y, roundoff))
			}
			if !math.IsNaN(y) && !math.IsInf(y, 0) {
				points = append(points, plotter.XY{X: float64(r.Iteration), Y: y})
			}
		}
		if len(points) == 1 {
			dot := draw.GlyphStyle{Color: lineStyle(i).Color, Radius: 2.5, Shape: draw.CircleGlyph{}}
			p.Add(&plotter.Scatter{XYs: points, GlyphStyle: dot})
		} else if len(points) > 1 {
			p.Add(&plotter.Line{XYs: points, LineStyle: lineStyle(i)})
		}
	}
	if p.X.Min > p.X.Max { // nothing to draw
		p.X.Max, p.Y.Min, p.Y.Max = 1, 0, 0
	}
	p.X.Min = 0
	p.X.Tick.Marker = ticker{smallest: 1}
	p.Y.Tick.Marker = ticker{}
	if logarithmic {
		p.Y.Min, p.Y.Max = math.Floor(p.Y.Min), math.Floor(p.Y.Max)+1
		p.Y.Tick.Marker = ticker{smallest: 1, exponents: true}
	} else {
		margin := max(0.03*(p.Y.Max-p.Y.Min), 1e-6*math.Abs(p.Y.Max))
		p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	}
	return p
}

// ticker marks an axis at multiples of 1, 2 or 5 times a power of ten.
type ticker struct {
	smallest  float64 // the smallest step
	exponents bool    // the values are logarithms, to be labelled as powers of ten
}

func (t ticker) Ticks(low, high float64) []plot.Tick {
	const most = 7
	step := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(factor*step) <= most {
			step = max(factor*step, t.smallest)
			break
		}
	}
	var ticks []plot.Tick
	for k := int(math.Ceil(low / step)); float64(k)*step <= high && len(ticks) <= most; k++ {
		v := float64(k) * step
		label := fmt.Sprintf("%.8g", v)
		if t.exponents {
			label = "1e" + label
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label})
	}
	return ticks
}

// drawLegend names the series in one centred row below the panels, where it
// hides no line.
func drawLegend(c draw.Canvas, series []Series, style draw.TextStyle) {
	const sample, gap, space = vg.Length(28), vg.Length(5), vg.Length(20)
	style.XAlign, style.YAlign = draw.XLeft, draw.YCenter
	width := -space
	for _, s := range series {
		width += sample + gap + style.Width(s.Name) + space
	}
	x, y := c.Center().X-width/2, c.Min.Y+legendHeight*0.6
	for i, s := range series {
		c.StrokeLine2(lineStyle(i), x, y, x+sample, y)
		c.FillText(style, vg.Point{X: x + sample + gap, Y: y}, s.Name)
		x += sample + gap + style.Width(s.Name) + space
	}
}
