package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// minCounting is the length from which 0, 1, 2, ... beside whole numbers is more
// likely pandas's numbering than data.
const minCounting = 4

// indexNames head a column of row numbers.
var indexNames = []string{"index", "id", "row", "#", "unnamed: 0"}

// findBody tells the titles, headers and labels from the rows of numbers, and
// notes them in g.layout. In a mixed table those rows may hold text too.
func (g *Grid) findBody(records []record, mixed bool) error {
	t := g.layout
	width := usualWidth(records)
	start := slices.IndexFunc(records, func(r record) bool { return !isHeading(r, width) })
	if start < 0 || width == 0 {
		return errors.New("it holds no rows of numbers; give an image, a CSV table or a .npy array")
	}
	if mixed {
		start = firstDataRow(records, start, width)
	}
	t.above = slices.DeleteFunc(slices.Clone(records[:start]), isEmpty)
	rows := records[start:]
	for isEmpty(rows[len(rows)-1]) && len(rows) > 1 {
		rows = rows[:len(rows)-1]
	}
	if i := start - 1; i >= 0 && isEmpty(records[i]) || start+len(rows) < len(records) {
		g.warnf("rows of empty cells above or below the numbers are left out; write NaN for a row that is missing")
	}
	width = g.dropEmptyColumns(rows, width, mixed)
	for _, row := range rows {
		if len(row.cells) != width {
			return fmt.Errorf("row %d ends at column %d, but other rows have %d columns", row.line+1, t.margin+len(row.cells), t.margin+width)
		}
	}

	labelled := width > 1 && !slices.ContainsFunc(rows[min(1, len(rows)-1):], func(r record) bool { return !isWord(r.cells[0]) })
	if !g.hasHeader(width) && len(rows) > 1 && g.isNumberedHeader(rows, labelled) {
		t.above, rows = append(t.above, rows[0]), rows[1:]
	}
	t.rows, t.end = rows, t.margin+width
	for col := range width {
		t.columns = append(t.columns, t.margin+col)
	}
	if labelled && isWord(rows[0].cells[0]) || width > 1 && g.isIndex(rows) {
		t.columns = t.columns[1:]
	}
	if g.hasHeader(width) || g.hasHeader(len(t.columns)) {
		names := t.above[len(t.above)-1].cells
		t.header = append(make([]string, t.end-len(names)), names...)
	}
	return nil
}

// usualWidth returns the most common length of the rows with numbers. Of equally
// common ones it is the one that comes first.
func usualWidth(records []record) int {
	counts, usual := map[int]int{}, 0
	for _, r := range records {
		if slices.ContainsFunc(r.cells, isNumber) {
			weight := 2
			if isWord(r.cells[0]) { // a title, perhaps
				weight = 1
			}
			if counts[len(r.cells)] += weight; counts[len(r.cells)] > counts[usual] {
				usual = len(r.cells)
			}
		}
	}
	return usual
}

func isEmpty(r record) bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" })
}

// isHeading reports whether a record at the top is a title or a header. A row of
// full width that mixes numbers and words is not: it is data with a mistake.
func isHeading(r record, width int) bool {
	if slices.ContainsFunc(r.cells, isNumber) {
		return isWord(r.cells[0]) && len(r.cells) != width
	}
	return isEmpty(r) || slices.ContainsFunc(r.cells, isWord)
}

// hasHeader reports whether the last heading names the columns.
func (g *Grid) hasHeader(width int) bool {
	above := g.layout.above
	if len(above) == 0 {
		return false
	}
	cells := above[len(above)-1].cells
	return len(cells) == width && cells[len(cells)-1] != ""
}

// dropEmptyColumns removes what separators at the ends of all rows create, and
// returns the remaining width.
func (g *Grid) dropEmptyColumns(rows []record, width int, mixed bool) int {
	filled := func(col int) bool {
		return slices.ContainsFunc(rows, func(r record) bool { return col < len(r.cells) && r.cells[col] != "" })
	}
	left, right := 0, width
	named := func(col int) bool {
		return g.hasHeader(width) && g.layout.above[len(g.layout.above)-1].cells[col] != ""
	}
	for left < right-1 && !filled(left) && (!mixed || !named(left)) {
		left++
	}
	for left < right-1 && !filled(right-1) && !g.hasHeader(right) {
		right--
	}
	if right-left < width {
		g.warnf("empty cells at the start or end of every row are left out; write NaN for a column that is missing")
	}
	for kind, records := range [][]record{rows, g.layout.above} {
		for i, r := range records {
			if len(r.cells) >= right && isEmpty(record{cells: r.cells[right:]}) && isEmpty(record{cells: r.cells[:left]}) {
				records[i].cells = r.cells[left:right]
			} else if kind == 0 { // a ragged row, which must stay so
				records[i].cells = r.cells[min(left, len(r.cells)):]
			}
		}
	}
	g.layout.margin = left
	return right - left
}

// isNumberedHeader reports whether the first row numbers the columns.
func (g *Grid) isNumberedHeader(rows []record, labelled bool) bool {
	first, below := rows[0].cells, rows[1:]
	if corner := first[0]; len(first) > 1 && (corner == "" || isWord(corner)) {
		column := firstColumn(below)
		switch {
		case corner == "" && labelled, counts(first[1:], 0) && (labelled || counts(column, 0)):
			return true
		case counts(first[1:], 0) && len(first) > minCounting, isArithmetic(first[1:]) && isArithmetic(column):
			g.warnf("row %d and column 1 are read as labels, not as data; if they are data, write NaN in their empty corner", rows[0].line+1)
			return true
		case labelled && isArithmetic(first[1:]):
			g.warnf("row %d is read as data; if it is a header, empty its first cell", rows[0].line+1)
		}
		return false
	}
	if len(first) < 2 || !counts(first, 0) {
		return false
	}
	return g.isNumbering(fmt.Sprintf("row %d", rows[0].line+1), first, below[0].cells, below)
}

// isIndex reports whether the first column numbers the rows.
func (g *Grid) isIndex(rows []record) bool {
	column, width := firstColumn(rows), len(rows[0].cells)
	if g.hasHeader(width-1) && counts(column, 1) { // R writes no name for its row numbers
		return true
	}
	if g.hasHeader(width) {
		header := g.layout.above[len(g.layout.above)-1].cells
		name := strings.ToLower(header[0])
		switch {
		case name == "":
			return true
		case counts(column, 0), counts(column, 1):
			if slices.Contains(indexNames, name) || isNumber(header[1]) && isWord(name) {
				return true
			}
		case isWord(name) && isNumber(header[1]):
			return true
		}
	}
	if len(rows) < 2 || !counts(column, 0) {
		return false
	}
	var second []string
	rest := make([]record, len(rows))
	for i, row := range rows {
		second, rest[i].cells = append(second, row.cells[1]), row.cells[1:]
	}
	return g.isNumbering("column 1", column, second, rest)
}

// isNumbering decides about a line of cells 0, 1, 2, ... which pandas writes but
// data can hold too. It is certain only if no number of the rest is written as
// an integer, and warns otherwise. In a ramp, the next line counts too.
func (g *Grid) isNumbering(name string, line, next []string, rest []record) bool {
	switch {
	case !slices.ContainsFunc(rest, hasInteger):
		return true
	case len(line) >= minCounting && !isArithmetic(next):
		g.warnf("%s counts 0, 1, 2, ... and is read as pandas's numbering; if it is data, write its 0 as 0.0", name)
		return true
	case len(line) > 2:
		g.warnf("%s counts 0, 1, 2, ... and is read as data; if it is pandas's numbering, save with index=False and header=False", name)
	}
	return false
}

func firstColumn(rows []record) []string {
	column := make([]string, len(rows))
	for i, row := range rows {
		column[i] = row.cells[0]
	}
	return column
}

// counts reports whether the cells are the integers from start upwards.
func counts(cells []string, start int) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

// isArithmetic reports whether three cells or more rise in equal steps.
func isArithmetic(cells []string) bool {
	const slack = 1e-3 // for rounded coordinates
	var previous, step float64
	for i, cell := range cells {
		v, ok := decimalPoint.parse(strings.Replace(cell, ",", ".", 1))
		if i == 1 {
			step = v - previous
		}
		if !ok || i > 0 && !(step > 0 && math.Abs(v-previous-step) <= slack*step) {
			return false
		}
		previous = v
	}
	return len(cells) >= 3
}

func hasInteger(r record) bool { return slices.ContainsFunc(r.cells, isInteger) }

func isInteger(cell string) bool { return !strings.ContainsAny(cell, ".,eE") && isNumber(cell) }
