package table

// Margins are the cells that a text file has above and beside its numbers.
type Margins struct {
	Header []string // one for each column, or nil
	Labels []string // one for each row, or nil
	Corner string   // what heads the labels

	notation notation
}

// Margins returns the header and the labels that were taken off the numbers.
func (g *Grid) Margins() Margins {
	t := g.layout
	if t == nil {
		return Margins{notation: decimalPoint}
	}
	m := Margins{notation: t.notation}
	if t.columns[0] > t.margin { // the cells are gone by now, so the text is split again
		for r := range records(t.text, t.separator) {
			if i := len(m.Labels); i < len(t.rows) && r.start == t.rows[i].start {
				m.Labels = append(m.Labels, r.cells[t.margin])
			}
		}
	}
	if len(t.above) > 0 {
		switch cells := t.above[len(t.above)-1].cells; {
		case len(cells) == g.Cols:
			m.Header = cells
		case len(cells) == g.Cols+1 && m.Labels != nil:
			m.Corner, m.Header = cells[0], cells[1:]
		}
	}
	return m
}

// Number reads a cell of the margins, in the notation of the numbers if it fits.
func (m Margins) Number(cell string) (v float64, ok bool) {
	for _, n := range []notation{m.notation, decimalPoint, decimalComma} {
		if v, ok = n.parse(cell); ok {
			return v, !isMissing(cell)
		}
	}
	return 0, false
}
