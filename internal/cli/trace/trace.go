// Package trace writes the history of solver runs as a table and as plots.
package trace

import (
	"bytes"
	"encoding/csv"
	"os"
	"strconv"

	"github.com/proxproj/proxproj/pkg/pp"
)

// A Series is the history of one method. A single series needs no name.
type Series struct {
	Name    string
	Records []pp.Record
}

// WriteCSV writes one row an iteration, with the columns iteration, violation,
// objective, residual and seconds. If the series have names, these come first,
// in a column "method".
func WriteCSV(path string, series ...Series) error {
	first := 1
	if len(series) > 0 && series[0].Name != "" {
		first = 0
	}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	rows := [][]string{[]string{"method", "iteration", "violation", "objective", "residual", "seconds"}[first:]}
	for _, s := range series {
		for _, r := range s.Records {
			row := []string{
				s.Name, strconv.Itoa(r.Iteration),
				number(r.Violation), number(r.Objective), number(r.Residual),
				strconv.FormatFloat(r.Elapsed.Seconds(), 'f', 6, 64),
			}
			rows = append(rows, row[first:])
		}
	}
	var table bytes.Buffer
	if err := csv.NewWriter(&table).WriteAll(rows); err != nil {
		return err
	}
	return os.WriteFile(path, table.Bytes(), 0o666)
}
