package emdflow

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/table"
)

// Layout says what a table of numbers is.
type Layout string

// The layouts.
const (
	AutoLayout Layout = "auto"
	Grid       Layout = "grid"      // every number is a mass, and a cell is a pixel
	Histogram  Layout = "histogram" // bins stand beside the masses
)

const (
	// A headerless table is suspected of listing points from fewPoints rows on. Noise
	// that is two cells wide and over manyPoints long is taken for nothing else.
	fewPoints, manyPoints = 4, 128

	// A vector of this length is long enough to tell samples from counts.
	fewSamples = 32

	// Masses are often 0, and coordinates seldom: less than this share of them.
	zeroShare = 0.25

	// Neighbouring masses are alike. Samples correlate less than this.
	neighbourCorrelation = 0.3
)

// word returns a test of whether a column's name holds one of the alternatives
// as a word.
func word(alternatives string) func(name string) bool {
	pattern := regexp.MustCompile(`(?i)(^|[^\pL])(` + alternatives + `)($|[^\pL])`)
	// The first test spares the second a header of many thousand numbers.
	return func(name string) bool { return hasLetter(name) && pattern.MatchString(name) }
}

func hasLetter(name string) bool { return strings.ContainsFunc(name, unicode.IsLetter) }

var (
	eastName  = word(`x|lon|lng|long|longitude|easting|col|column`)
	northName = word(`y|lat|latitude|northing|row`)
)

// A column is a line of a table along its longer side.
type column struct {
	name   string
	values []float64
}

func (j *Job) openTable(name string, env *cli.Env) (*input, error) {
	g, err := table.Read(name, env.Limits)
	if err != nil {
		return nil, err
	}
	in := &input{name: name, Plane: raster.Plane[float64]{W: g.Cols, H: g.Rows, Pix: g.Data}}
	if j.Layout == Grid {
		env.Warn(g.Warnings...)
		return in, g.CheckMass(name)
	}
	s := newSheet(g)
	h, err := s.histogram(j.Layout == Histogram)
	if err == nil && h == nil {
		err = s.checkGrid()
		in.doubtful = len(s.doubts) > 0
	}
	if err != nil {
		return nil, fmt.Errorf("%s %w", name, err)
	}
	for _, w := range g.Warnings {
		// Bins are found whether they were taken for labels or for data.
		if h == nil || !strings.Contains(w, "pandas") && !strings.Contains(w, "read as data") {
			env.Warn(w)
		}
	}
	for _, doubt := range s.doubts {
		env.Warnf("%s %s", name, doubt)
	}
	if h == nil {
		return in, g.CheckMass(name)
	}
	in.bins, in.Plane = h.bins, raster.Plane[float64]{W: 1, H: len(h.bins), Pix: h.masses}
	return in, nil
}

// A sheet is a table seen as columns. One that lies on its side is turned.
type sheet struct {
	table.Margins

	columns []column
	turned  bool
	doubts  []string // each completes a sentence that starts with the file's name
}

// widestList is the most columns that a list has: two edges or coordinates, and a mass.
const widestList = 3

func newSheet(g *table.Grid) *sheet {
	s := &sheet{Margins: g.Margins()}
	count, length, across, along := g.Cols, g.Rows, 1, g.Cols
	named := slices.ContainsFunc(s.Header, massName) || slices.ContainsFunc(s.Header, lowerName)
	if g.Rows <= widestList && g.Cols > g.Rows && !named {
		count, length, across, along = g.Rows, g.Cols, g.Cols, 1
		s.Header, s.Labels, s.turned = s.Labels, s.Header, true
	}
	s.columns = make([]column, count)
	for k := range s.columns {
		c := &s.columns[k]
		if s.Header != nil {
			c.name = s.Header[k]
		}
		if k <= widestList { // of the others the names tell enough
			for i := range length {
				c.values = append(c.values, g.Data[k*across+i*along])
			}
		}
	}
	if s.Header == nil && g.Cols == 2 && g.Rows > 2 && math.IsNaN(g.Data[0]) && g.Data[1] == 0 { // as pandas heads a series without a name
		s.columns = []column{{"bin", s.columns[0].values[1:]}, {"", s.columns[1].values[1:]}}
	}
	return s
}

// find returns the indices of the columns whose names match.
func (s *sheet) find(matches func(name string) bool) (found []int) {
	for k, c := range s.columns {
		if matches(c.name) {
			found = append(found, k)
		}
	}
	return found
}

func (s *sheet) doubtf(format string, args ...any) {
	s.doubts = append(s.doubts, fmt.Sprintf(format, args...))
}

// checkGrid refuses a list of points, and notes a grid that might be one.
func (s *sheet) checkGrid() error {
	const wayOut = "count the points into a grid first, as numpy.histogram2d does, or give --layout grid if every number is a mass"
	if east, north := s.find(eastName), s.find(northName); len(east) == 1 && len(north) == 1 && east[0] != north[0] {
		return fmt.Errorf("is a list of points, with the coordinates %q and %q; %s", s.columns[east[0]].name, s.columns[north[0]].name, wayOut)
	}
	x := s.columns[0].values
	if len(s.columns) == 1 {
		if len(x) >= fewSamples && isDense(x) && isScattered(x) {
			s.doubtf("is read as masses one cell apart, but looks like samples; count those into bins first, or confirm with --layout grid")
		}
		return nil
	}
	y := s.columns[1].values
	if len(s.columns) > widestList || len(x) < fewPoints {
		return nil
	}
	switch {
	case isLattice(x, y) && len(s.columns) == widestList && len(x) > fewPoints:
		return fmt.Errorf("lists the coordinates of each cell; save the masses as a matrix, or give --layout grid if every number is a mass")
	case !isDense(x) || !isDense(y):
		return nil
	case isScattered(x) && isScattered(y) && (len(x) > manyPoints || min(floats.Min(x), floats.Min(y)) < 0):
		return fmt.Errorf("looks like a list of %d points; %s", len(x), wayOut)
	}
	s.doubtf("is read as a grid %d cells across, but may be a list of points, for which the distance would mean nothing; confirm with --layout grid", len(s.columns))
	return nil
}

func isDense(values []float64) bool {
	return float64(floats.Count(func(v float64) bool { return v == 0 }, values)) < zeroShare*float64(len(values))
}

func isScattered(values []float64) bool {
	return math.Abs(stat.Correlation(values[1:], values[:len(values)-1], nil)) < neighbourCorrelation
}

// isLattice reports whether every x occurs once with every y.
func isLattice(x, y []float64) bool {
	xs, ys, points := map[float64]bool{}, map[float64]bool{}, map[[2]float64]bool{}
	for i := range x {
		xs[x[i]], ys[y[i]], points[[2]float64{x[i], y[i]}] = true, true, true
	}
	return len(xs) > 1 && len(ys) > 1 && len(points) == len(x) && len(xs)*len(ys) == len(x)
}
