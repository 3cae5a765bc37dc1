package paper

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/proxproj/proxproj/internal/cli"
)

// Report is a finished job. The fields that all commands share describe the last
// run of PP-default, in the engine's own measures.
type Report struct {
	cli.Report

	Experiment string     `json:"experiment"`
	Input      string     `json:"input"`
	Trials     int        `json:"trials"`
	Dir        string     `json:"output"`
	Cases      []*Outcome `json:"cases"`
}

func (r *Report) add(o *Outcome) {
	r.Cases = append(r.Cases, o)
	r.Report = cli.NewReport(o.sample.stats, o.sample.eps, o.sample.last().Elapsed)
}

// table returns a header and a row for each case and method.
func (r *Report) table() [][]string {
	first := 0
	if r.Cases[0].Rank == 0 {
		first = 1
	}
	rows := [][]string{[]string{"rank", "method", "iterations", "violation", "objective", "seconds"}[first:]}
	for _, c := range r.Cases {
		for _, m := range c.Methods {
			rows = append(rows, []string{
				strconv.Itoa(c.Rank), m.Method, fmt.Sprintf("%.0f", m.Iterations),
				fmt.Sprintf("%.3g", m.Violation), fmt.Sprintf("%.10g", m.Objective), fmt.Sprintf("%.3f", m.Seconds),
			}[first:])
		}
	}
	return rows
}

func (r *Report) writeCSV(path string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(r.table()); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}

// Summary implements [cli.Result].
func (r *Report) Summary() string {
	var text strings.Builder
	trials := "one trial"
	if r.Trials > 1 {
		trials = fmt.Sprintf("means of %d trials", r.Trials)
	}
	fmt.Fprintf(&text, "%s on %s, %s\n\n", r.Experiment, r.Input, trials)
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range r.table() {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush() // a Builder does not fail
	text.WriteString("\n")
	for _, c := range r.Cases {
		if c.Rank > 0 {
			fmt.Fprintf(&text, "rank %d: ", c.Rank)
		}
		fmt.Fprintf(&text, "iterations to an objective of %.10g: %s %.0f, %s %.0f\n",
			c.Match.Objective, paperPP, c.Match.Paper, defaultPP, c.Match.Default)
	}
	fmt.Fprintf(&text, "table, plots and their CSV are in %s\n", r.Dir)
	return text.String()
}
