package inpaint

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/proxproj/proxproj/internal/cli"
)

// An Estimate is the error with which known entries were refilled after they had
// been hidden. Errors are root mean squares.
type Estimate struct {
	Hidden   int     `json:"hidden"`
	Error    float64 `json:"error"`    // in standard deviations of the column, or of a whole surface
	Baseline float64 `json:"baseline"` // the same for the columns' means

	RMSE    float64          `json:"rmse,omitempty"`    // of a surface, in its unit
	Columns []ColumnEstimate `json:"columns,omitempty"` // of a table: those that had entries hidden
}

// A ColumnEstimate is the error in one column of a table, in that column's unit.
type ColumnEstimate struct {
	Name string  `json:"name"`
	RMSE float64 `json:"rmse"`
}

func newEstimate(m *matrix, tr *trial, o outcome, baseline float64) *Estimate {
	e := &Estimate{Hidden: tr.hidden(), Error: o.error, Baseline: baseline}
	if tr.surface {
		e.RMSE = o.error * tr.units[0]
		return e
	}
	for j, rmse := range o.errors {
		if !math.IsNaN(rmse) {
			e.Columns = append(e.Columns, ColumnEstimate{m.Name(j), rmse})
		}
	}
	return e
}

func (e *Estimate) summary() string {
	text := fmt.Sprintf("estimated error, from %d hidden entries: %.2g standard deviations (the columns' means: %.2g)\n", e.Hidden, e.Error, e.Baseline)
	short := func(v float64) string { return strconv.FormatFloat(roundTo(v, place(cmp.Or(v, 1))-1), 'g', 6, 64) }
	if e.Columns == nil {
		return text + "in the input's unit: ±" + short(e.RMSE) + "\n"
	}
	var parts []string
	for _, c := range e.Columns {
		parts = append(parts, c.Name+" ±"+short(c.RMSE))
	}
	return text + "in the columns' units: " + cli.NameSome(parts, 8) + "\n"
}
