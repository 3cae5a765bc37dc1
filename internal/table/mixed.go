package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Passed column holds no measurements. It is left out of a [Grid]'s Data, and
// [Write] copies it to text.
type Passed struct {
	Name string `json:"name"`
	Kind string `json:"kind"` // text, date, identifier or empty
	Gaps int    `json:"gaps"` // its empty cells
}

// The kinds of passed column.
const (
	kindText       = "text"
	kindDate       = "date"
	kindIdentifier = "identifier"
	kindEmpty      = "empty"
)

var (
	dateCell = regexp.MustCompile(`^(\d{1,4}[-./]\d{1,2}[-./]\d{1,4}|\d{4}-\d\d$|\d{1,2}:\d\d|\d{1,2}[- ]\pL{3,9}[- ]\d{2,4}$)`)
	dateName = regexp.MustCompile(`(?i)(^|[ _.-])(date|datetime|timestamp)$`)
	// A code has a leading zero, or more digits than a float64 holds.
	codeCell = regexp.MustCompile(`^(0\d+|\d{17,20})$`)
	codeName = regexp.MustCompile(`(?i:(^|[ _.-])(id|zip|zipcode|postcode|code|phone|sku|isbn))$|[a-z](Id|ID)$`)
)

// passColumns takes the columns that hold no measurements out of the layout.
func (g *Grid) passColumns() error {
	t := g.layout
	var kept []int
	for col := t.margin; col < t.end; col++ {
		p, err := g.classify(col)
		switch {
		case err != nil:
			return err
		case p.Kind == "":
			kept = append(kept, col)
		default:
			g.Passed = append(g.Passed, p)
		}
	}
	if len(kept) == 0 {
		if slices.ContainsFunc(g.Passed, func(p Passed) bool { return p.Kind == kindText }) {
			return fmt.Errorf("it has no column of measurements: %s is %s", g.Passed[0].Name, g.Passed[0].Kind)
		}
		g.Passed = nil // numbers padded with zeros, then
		return nil
	}
	t.columns = kept
	if t.end == 1 && t.rows[len(t.rows)-1].line-t.rows[0].line >= len(t.rows) {
		g.warnf("blank lines between the numbers are not read as gaps; write NaN for a number that is missing")
	}
	return nil
}

// classify describes a column of the file. The Kind of measurements is empty.
func (g *Grid) classify(col int) (Passed, error) {
	t := g.layout
	p := Passed{Name: t.name(col)}
	var words, numbers, dates, codes, fractions int
	var word record
	for _, r := range slices.Backward(t.rows) {
		switch cell := t.cell(r, col); {
		case cell == "":
			p.Gaps++
		case isMissing(cell):
		case isWord(cell):
			if words, word = words+1, r; dateCell.MatchString(cell) {
				dates++
			}
		default:
			if numbers++; strings.ContainsAny(cell, ".,eE") {
				fractions++
			} else if codeCell.MatchString(cell) {
				codes++
			}
		}
	}
	named := codeName.MatchString(p.Name)
	switch {
	case p.Gaps == len(t.rows) && t.header != nil && !isNumber(t.header[col]):
		p.Kind = kindEmpty
	case 2*dates > words+numbers, words == 0 && dateName.MatchString(p.Name):
		p.Kind = kindDate
	case named && (words > 0 || fractions == 0), codes > 0 && fractions == 0:
		p.Kind = kindIdentifier
	case words > numbers:
		p.Kind = kindText
	case words > 0:
		// Numbers with a slip among them. That matters if they were to be filled.
		fault := fmt.Sprintf("%s is %.40q, which is not a number", position(word.line, col), t.cell(word, col))
		if words+numbers < len(t.rows) || spreadsheetError.MatchString(t.cell(word, col)) {
			return p, fmt.Errorf("%s; correct it, or empty it to have it filled", fault)
		}
		g.warnf("%s, so %s is taken for text; empty the cell to have it filled", fault, p.Name)
		p.Kind = kindText
	case col < t.columns[0]:
		p.Kind = kindIdentifier
	}
	return p, nil
}

// firstDataRow returns where the data starts among records whose headings seem to
// end at start. With text columns, a row of data can lack numbers, and a header
// can hold some.
func firstDataRow(records []record, start, width int) int {
	// A header has a word above a column of numbers.
	below := records[min(start+1, len(records)-1):]
	below = below[:min(len(below), headLines)]
	heads := func(r record) bool {
		for col, cell := range r.cells {
			has := func(kind func(string) bool) bool {
				return slices.ContainsFunc(below, func(b record) bool { return col < len(b.cells) && kind(b.cells[col]) })
			}
			if isWord(cell) && has(isNumber) && !has(isWord) {
				return true
			}
		}
		return false
	}
	header := slices.IndexFunc(records[:start], func(r record) bool { return len(r.cells) == width && heads(r) && r.cells[width-1] != "" })
	if first := records[start]; header < 0 && start+1 < len(records) && isWord(first.cells[0]) &&
		(areYears(first.cells) || heads(first) && !slices.ContainsFunc(first.cells, isMissing)) {
		return start + 1
	}
	for header >= 0 && start > header+1 {
		if r := records[start-1]; len(r.cells) != width || isEmpty(r) || heads(r) {
			break
		}
		start--
	}
	return start
}

// areYears reports whether the cells after the last word are years in even steps.
func areYears(cells []string) bool {
	from := slices.IndexFunc(cells, isNumber)
	if from < 0 {
		return false
	}
	year, err := strconv.Atoi(cells[from])
	return err == nil && year >= 1800 && year <= 2200 && isArithmetic(cells[from:])
}

// dropComments removes the lines that start with #. In a mixed table whose first
// column is not of numbers, rows that start like "#1001" stay.
func dropComments(records []record, mixed bool) []record {
	first := slices.IndexFunc(records, func(r record) bool { return !r.comment })
	if !mixed || first < 0 || slices.ContainsFunc(records, func(r record) bool { return !r.comment && isNumber(r.cells[0]) }) {
		return slices.DeleteFunc(records, func(r record) bool { return r.comment })
	}
	head := records[first]
	return slices.DeleteFunc(records, func(r record) bool {
		return r.comment && (r.line < head.line || len(r.cells) != len(head.cells) || strings.HasPrefix(r.cells[0], "# "))
	})
}

// name returns the heading of a column of the file, or its number if it has none
// that can be shown.
func (t *layout) name(col int) string {
	if col < len(t.header) && t.header[col] != "" && utf8.ValidString(t.header[col]) {
		return t.header[col]
	}
	return fmt.Sprintf("column %d", col+1)
}

// Name returns what a column of Data is called in its file.
func (g *Grid) Name(col int) string {
	if g.layout == nil {
		return new(layout).name(col)
	}
	return g.layout.name(g.layout.columns[col])
}

// HasNames reports whether a header gives the columns names other than numbers.
func (g *Grid) HasNames() bool {
	return g.layout != nil && slices.ContainsFunc(g.layout.columns, func(col int) bool {
		return col < len(g.layout.header) && isWord(g.layout.header[col])
	})
}

// Align drops the columns that stand where like has passed ones, so that a mask
// or a truth may have those or not. If that does not give like's width, it does
// nothing. Places count from the right, since only one may have row names.
func (g *Grid) Align(like *Grid) {
	if g.Cols <= like.Cols || like.layout == nil {
		return
	}
	var kept []int
	for col := range g.Cols {
		place := col - g.Cols
		if g.layout != nil {
			place = g.layout.columns[col] - g.layout.end
		}
		if slices.Contains(like.layout.columns, like.layout.end+place) {
			kept = append(kept, col)
		}
	}
	if len(kept) != like.Cols {
		return
	}
	var data []float64
	for row := range slices.Chunk(g.Data, g.Cols) {
		for _, col := range kept {
			data = append(data, row[col])
		}
	}
	*g = Grid{Rows: g.Rows, Cols: like.Cols, Data: data}
}
