package table

import (
	"bufio"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strings"
)

// separators are the defaults of the text formats.
var separators = map[string]byte{".csv": ',', ".tsv": '\t', ".txt": blanks}

func writeText(w *bufio.Writer, g *Grid, ext string) error {
	if g.layout != nil && g.layout.extension == ext {
		return g.writeEdited(w)
	}
	out := csv.NewWriter(w)
	out.Comma = rune(separators[ext])
	if g.layout != nil {
		g.writeConverted(out)
	} else {
		cells := make([]string, g.Cols)
		for row := range slices.Chunk(g.Data, g.Cols) {
			for col, v := range row {
				cells[col] = decimalPoint.format(v)
			}
			_ = out.Write(cells) // a failure shows in out.Error
		}
	}
	out.Flush()
	return out.Error()
}

// changed reports whether v is not what a cell says.
func (t *layout) changed(cell string, v float64) bool {
	was, _ := t.notation.parse(cell)
	return was != v && (!math.IsNaN(was) || !math.IsNaN(v))
}

// writeEdited copies the source byte for byte, but for the numbers that changed.
func (g *Grid) writeEdited(w io.Writer) error {
	t := g.layout
	var edited strings.Builder
	var spans []span
	var done int
	for row, r := range t.rows {
		spans, _ = scan(spans[:0], t.text, r.start, t.separator)
		for col, v := range g.Data[row*g.Cols:][:g.Cols] {
			if s := spans[t.columns[col]]; t.changed(content(t.text[s.from:s.to]), v) {
				cell, old := t.notation.format(v), t.text[s.from:s.to]
				if strings.IndexByte(cell, t.separator) >= 0 || strings.Contains(old, `"`) {
					cell = `"` + cell + `"`
				}
				padding := len(old) - len(strings.TrimLeft(old, " "))
				edited.WriteString(t.text[done:s.from+padding] + cell)
				done = s.to
			}
		}
	}
	text := edited.String() + t.text[done:]
	if t.encoding != nil {
		text, _ = t.encoding.NewEncoder().String(text) // Unicode holds all that it gave
	}
	_, err := io.WriteString(w, text)
	return err
}

// writeConverted writes the source's cells between other separators, with
// decimal points and no grouping of digits.
func (g *Grid) writeConverted(out *csv.Writer) {
	t, row := g.layout, 0
	for r := range records(t.text, t.separator) {
		if row < g.Rows && r.start == t.rows[row].start {
			for col, v := range g.Data[row*g.Cols:][:g.Cols] {
				cell := &r.cells[t.columns[col]]
				if plain, ok := decimalPoint.parsePlain(*cell); !ok || plain != v {
					*cell = decimalPoint.format(v)
				}
			}
			row++
		} else if r.comment {
			continue
		}
		for i, cell := range r.cells {
			if cell == "" && out.Comma == blanks {
				r.cells[i] = "NA" // or the next cell would take its place
			}
		}
		_ = out.Write(r.cells) // a failure shows in out.Error
	}
}
