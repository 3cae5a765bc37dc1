package table

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// The last sampleLines of the first headLines vote on the separator.
	headLines, sampleLines = 256, 16

	// The other cells of a line share one vote. The first may be a label.
	firstCellVote = 0.25

	// blanks stands for any run of spaces and tabs as the separator.
	blanks = ' '
)

// A record is a row of a file: a line, or more if quotes hold line breaks.
type record struct {
	line    int // as a spreadsheet counts them, from 0
	start   int // in the text
	cells   []string
	comment bool
}

// A span is where a cell stands in the text, with its quotes and padding.
type span struct{ from, to int }

// records yields the rows that are not blank or Excel's "sep=;". It accepts the
// line ends of Unix, Windows and the old Mac OS, and Python's doubled carriage
// return. encoding/csv tells neither where a cell ends nor what a line end was.
func records(text string, separator byte) iter.Seq[record] {
	text = strings.TrimSuffix(text, dosEndOfFile)
	return func(yield func(record) bool) {
		var spans []span
		for at, line := 0, 0; at < len(text); line++ {
			at = len(text) - len(strings.TrimPrefix(text[at:], byteOrderMark))
			end := indexFrom(text, at, "\r\n")
			if first := text[at:end]; !isBlank(first, separator) {
				r, within := record{line: line, start: at, comment: isComment(first, separator)}, text
				if r.comment {
					within = text[:end]
				}
				spans, end = scan(spans[:0], within, at, separator)
				r.cells = make([]string, len(spans))
				for i, s := range spans {
					r.cells[i] = content(text[s.from:s.to])
				}
				if !yield(r) {
					return
				}
			}
			at = end + 1
			for _, lineEnd := range [...]string{"\r\n", "\r\r\n"} {
				if strings.HasPrefix(text[end:], lineEnd) {
					at = end + len(lineEnd)
				}
			}
		}
	}
}

func isBlank(line string, separator byte) bool {
	text := strings.TrimSpace(line)
	return text == "" && (separator != '\t' || !strings.Contains(line, "\t")) ||
		len(text) <= len("sep=;") && strings.HasPrefix(text, "sep=")
}

func isComment(line string, separator byte) bool {
	// "#" alone heads row numbers, and "#N/A" or "#DIV/0!" is a cell.
	first, _, more := strings.Cut(strings.TrimSpace(line), string(separator))
	return strings.HasPrefix(first, "#") && (first != "#" || !more || separator == blanks) && !spreadsheetError.MatchString(first)
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)

// scan appends the cells of the record that starts at at, and returns its end.
func scan(spans []span, text string, at int, separator byte) ([]span, int) {
	stops := "\r\n" + string(separator)
	if separator == blanks {
		stops += "\t"
	}
	for ; ; at++ {
		if separator == blanks {
			if at = len(text) - len(strings.TrimLeft(text[at:], " \t")); endsLine(text, at) && len(spans) > 0 {
				return spans, at
			}
		}
		from := at
		at = indexFrom(text, skipQuoted(text, at, stops), stops)
		if spans = append(spans, span{from, at}); endsLine(text, at) {
			return spans, at
		}
	}
}

// skipQuoted returns the end of the quotes that open a cell at from, or from if
// there are none. A stray quote within them is let pass only on their first line.
func skipQuoted(text string, from int, stops string) int {
	rest, quoted := strings.CutPrefix(strings.TrimLeft(text[from:], " "), `"`)
	for quoted {
		if _, rest, quoted = strings.Cut(rest, `"`); !quoted {
			break
		}
		at, next := len(text)-len(rest), strings.TrimLeft(rest, " ")
		switch {
		case strings.HasPrefix(rest, `"`):
			rest = rest[1:]
		case next == "" || strings.IndexByte(stops, next[0]) >= 0 || strings.IndexByte(stops, rest[0]) >= 0:
			return at
		case strings.ContainsAny(text[from:at], "\r\n"):
			return from
		}
	}
	return from
}

func indexFrom(text string, at int, stops string) int {
	if i := strings.IndexAny(text[at:], stops); i >= 0 {
		return at + i
	}
	return len(text)
}

func endsLine(text string, at int) bool {
	return at == len(text) || text[at] == '\r' || text[at] == '\n'
}

// content returns a cell without its quotes and padding. Text keeps its bytes,
// whatever their code page, but a number may hold a legacy no-break space.
func content(cell string) string {
	if cell = strings.TrimSpace(cell); len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		cell = strings.TrimSpace(strings.ReplaceAll(cell[1:len(cell)-1], `""`, `"`))
	}
	if !utf8.ValidString(cell) {
		if western := strings.TrimSpace(fromWestern(cell)); !isWord(western) {
			return western
		}
	}
	return cell
}

// findSeparator returns the separator under which the fewest cells are words,
// among those that split the lines at all. Commas and blanks also occur inside
// cells, so they lose a tie, and lose to another that gives even rows with numbers.
func findSeparator(text string) byte {
	best, bestScore := byte(','), 0.0
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		var sample [][]string
		for r := range records(text, separator) {
			if !r.comment {
				if sample = append(sample, r.cells); len(sample) == headLines {
					break
				}
			}
		}
		sample = sample[max(len(sample)-sampleLines, 0):]
		score, even, numbers := 0.0, len(sample) > 1, false
		for _, cells := range sample {
			even = even && len(cells) > 1 && len(cells) == len(sample[0])
			numbers = numbers || slices.ContainsFunc(cells, isNumber)
			if separator == blanks && best == ',' && bestScore > 0 && slices.ContainsFunc(cells, joinsByComma) {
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
		if even && numbers && separator != ',' && separator != blanks {
			return separator
		}
		if score > bestScore+1e-6 { // a tie, but for rounding
			best, bestScore = separator, score
		}
	}
	return best
}

func joinsByComma(cell string) bool {
	return strings.HasSuffix(cell, ",") || strings.Contains(cell, ",") && isWord(cell)
}
