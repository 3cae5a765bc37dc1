package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	// A text file takes this many times its size while it is decoded and split
	// into lines, and then bytesPerCell for each cell and its number.
	textCopies   = 4
	bytesPerCell = 24

	// sampleLines is how many lines vote on the separator.
	sampleLines = 16

	// The other cells of a line share one vote. The first may be a label.
	firstCellVote = 0.25

	// blanks stands for any run of spaces and tabs as the separator.
	blanks = ' '
)

// separators are the defaults of the text formats.
var separators = map[string]rune{".csv": ',', ".tsv": '\t', ".txt": blanks}

// A layout is what a text file has around its numbers.
type layout struct {
	extension string
	separator rune
	notation  notation
	above     []record // titles and headers
	labels    []string // the first column, if it names the rows
	lines     []int    // the line of each row, from 0
	skipped   int      // columns to the left of the numbers
}

// A record is a line that is not blank.
type record struct {
	line  int
	cells []string
}

func readText[L Limits](name string, r io.Reader, size int64, limits L) (*Grid, error) {
	// The cells are not counted yet, so the whole file is checked as one.
	if err := limits.Check(name, 1, 1, textCopies*float64(size)); err != nil && size != math.MaxInt64 {
		allowed := struct{ Pixels, Bytes int64 }(limits).Bytes
		return nil, fmt.Errorf("%s needs %d MiB to read, %w of %d MiB", name, textCopies*size>>20, errors.Unwrap(err), allowed>>20)
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	lines := splitLines(decode(data))
	t := &layout{extension: extension(name), separator: findSeparator(lines)}
	var records []record
	for i, line := range lines {
		if isFiller(line, t.separator) {
			continue
		}
		cells := split(line, t.separator)
		if len(records) < sampleLines {
			if err := limits.Check(name, len(cells), len(lines)-i-1, bytesPerCell); err != nil {
				return nil, err
			}
		}
		records = append(records, record{i, cells})
	}
	g := &Grid{layout: t}
	rows, err := g.findBody(records)
	if err == nil {
		err = g.parseBody(rows)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for i, warning := range g.Warnings {
		g.Warnings[i] = name + ": " + warning
	}
	return g, nil
}

// isFiller reports whether a line is blank, a comment, or Excel's "sep=;".
func isFiller(line string, separator rune) bool {
	text := strings.TrimSpace(line)
	if strings.HasPrefix(text, "#") {
		// "#" alone heads row numbers, and "#N/A" or "#DIV/0!" is a cell.
		first, _, more := strings.Cut(text, string(separator))
		isCell := first == "#" && more && separator != blanks || spreadsheetError.MatchString(first)
		return !isCell
	}
	return text == "" && (separator != '\t' || !strings.Contains(line, "\t")) ||
		len(text) <= len("sep=;") && strings.HasPrefix(text, "sep=")
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

// split returns the trimmed cells of a line.
func split(line string, separator rune) []string {
	var cells []string
	if separator == blanks {
		line = strings.Join(strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || r == '\t' }), " ")
	}
	if strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = separator, true, separator != '\t' && separator != blanks
		cells, _ = r.Read()
	}
	if cells == nil {
		cells = strings.Split(line, string(separator))
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells
}

// findSeparator returns the separator under which the fewest cells of the last
// lines are words, among those that split these lines at all. Commas and blanks
// come last in a tie, because they also occur inside cells.
func findSeparator(lines []string) rune {
	var sample []string
	for _, line := range slices.Backward(lines) {
		if len(sample) < sampleLines && !isFiller(line, ',') {
			sample = append(sample, line)
		}
	}
	best, bestScore := ',', 0.0
	for _, separator := range []rune{'\t', ';', '|', ',', blanks} {
		score := 0.0
		for _, line := range sample {
			cells := split(line, separator)
			if separator == blanks && slices.ContainsFunc(cells, func(c string) bool { return strings.HasSuffix(c, ",") }) {
				continue // "1, 2" is not the number "1,"
			}
			for i, cell := range cells[1:] {
				if !isWord(cell) {
					score += 1 / float64(len(cells)-1)
				}
				if i == 0 && !isWord(cells[0]) {
					score += firstCellVote
				}
			}
		}
		if score > bestScore+1e-6 { // a tie, but for rounding
			best, bestScore = separator, score
		}
	}
	return best
}

// parseBody reads rows of equal length in the one notation that fits them all.
func (g *Grid) parseBody(rows []record) error {
	t := g.layout
	g.Rows, g.Cols = len(rows), len(rows[0].cells)
	for _, row := range rows {
		t.lines = append(t.lines, row.line)
	}
	cell := func(i int) string { return rows[i/g.Cols].cells[i%g.Cols] }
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
			} else if hasComma || hasPoint && t.separator == ';' && slices.ContainsFunc(rows, hasInteger) {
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

func (g *Grid) warnf(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

// writeText keeps the source's separator and notation if the extension is the
// same, and its headers and labels in any case.
func writeText(w *bufio.Writer, g *Grid, ext string) error {
	t := layout{}
	if g.layout != nil {
		t = *g.layout
	}
	if t.extension != ext {
		t.separator, t.notation = separators[ext], decimalPoint
	}
	out := csv.NewWriter(w)
	out.Comma = t.separator
	for _, r := range t.above {
		_ = out.Write(r.cells) // a failure shows in out.Error
	}
	var cells []string
	for row := range g.Rows {
		cells = cells[:0]
		if t.labels != nil {
			cells = append(cells, t.labels[row])
		}
		for _, v := range g.Data[row*g.Cols:][:g.Cols] {
			cells = append(cells, t.notation.format(v))
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return out.Error()
}
