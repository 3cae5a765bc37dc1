package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
)

// A text file takes textCopies times its size while it is decoded and written
// again, and then bytesPerCell for each cell and its number.
const textCopies, bytesPerCell = 4, 24

// A layout is a text file, and where its numbers stand in it.
type layout struct {
	text      string            // the file's bytes, or UTF-8 if it has an encoding
	encoding  encoding.Encoding // UTF-16 or UTF-32, or nil
	extension string
	separator byte
	notation  notation

	above   []record // titles and headers
	header  []string // the name of each column of the file, if it has names
	rows    []record // which keep their cells only while the file is read
	margin  int      // the empty columns on the left, which those cells lack
	end     int      // the column after the last of the rows
	columns []int    // the column of the file that each column of Data is
}

func (t *layout) cell(r record, col int) string { return r.cells[col-t.margin] }

func readText[L Limits](name string, r io.Reader, size int64, limits L, mixed bool) (*Grid, error) {
	// The cells are not counted yet, so the whole file is checked as one.
	if err := limits.Check(name, 1, 1, textCopies*float64(size)); err != nil && size != math.MaxInt64 {
		allowed := struct{ Pixels, Bytes int64 }(limits).Bytes
		return nil, fmt.Errorf("%s needs %d MiB to read, %w of %d MiB", name, textCopies*size>>20, errors.Unwrap(err), allowed>>20)
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	t := &layout{extension: extension(name)}
	t.text, t.encoding = decode(data)
	t.separator = findSeparator(t.text)
	lines := max(strings.Count(t.text, "\n"), strings.Count(t.text, "\r"))
	var all []record
	for r := range records(t.text, t.separator) {
		if len(all) < sampleLines && !r.comment {
			if err := limits.Check(name, len(r.cells), max(lines-r.line, 0), bytesPerCell); err != nil {
				return nil, err
			}
		}
		all = append(all, r)
	}
	g := &Grid{layout: t}
	if err = g.findBody(dropComments(all, mixed), mixed); err == nil && mixed {
		err = g.passColumns()
	}
	if err == nil {
		err = g.parseBody()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for i := range t.rows {
		t.rows[i].cells = nil
	}
	for i, warning := range g.Warnings {
		g.Warnings[i] = name + ": " + warning
	}
	return g, nil
}

// parseBody reads rows of equal length in the one notation that fits them all.
func (g *Grid) parseBody() error {
	t := g.layout
	g.Rows, g.Cols = len(t.rows), len(t.columns)
	cell := func(i int) string { return t.cell(t.rows[i/g.Cols], t.columns[i%g.Cols]) }
	g.Data = make([]float64, g.Rows*g.Cols)

	// read returns the first cell that does not fit, or len(g.Data).
	read := func(n notation) int {
		for i := range g.Data {
			var ok bool
			if g.Data[i], ok = n.parse(cell(i)); !ok {
				return i
			}
		}
		return len(g.Data)
	}
	comma := read(decimalComma)
	t.notation = decimalPoint
	switch point := read(decimalPoint); {
	case max(point, comma) < len(g.Data):
		i := max(point, comma)
		if isWord(cell(i)) {
			return fmt.Errorf("%s is %.40q, which is not a number", g.locate(i), cell(i))
		}
		return fmt.Errorf("%s is %q, but %s is %q; use one decimal mark", g.locate(i), cell(i), g.locate(min(point, comma)), cell(min(point, comma)))
	case point < comma:
		t.notation = decimalComma
	case point == comma: // every mark, if there is one, has three digits after it
		for i := range g.Data {
			hasComma, hasPoint := strings.Contains(cell(i), ","), strings.Contains(cell(i), ".")
			if hasComma && t.separator == ';' { // decimal commas are why semicolons are used
				t.notation = decimalComma
			} else if hasComma || hasPoint && t.separator == ';' && slices.ContainsFunc(t.rows, t.measuresInteger) {
				return fmt.Errorf("%s is %q, which may mark decimals or thousands; save the file with commas between cells and no grouping of digits", g.locate(i), cell(i))
			}
			if hasComma || hasPoint {
				break
			}
		}
	}
	if t.notation == decimalComma {
		read(decimalComma)
	}
	return nil
}

func (t *layout) measuresInteger(r record) bool {
	return slices.ContainsFunc(t.columns, func(col int) bool { return isInteger(t.cell(r, col)) })
}

func (g *Grid) warnf(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}
