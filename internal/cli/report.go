package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/proxproj/proxproj/pkg/pp"
)

// Report holds the fields that every command reports.
type Report struct {
	Status     string   `json:"status"`
	Iterations int      `json:"iterations"`
	Objective  float64  `json:"objective"`
	Eps        float64  `json:"eps"`
	Violation  float64  `json:"violation"`
	Seconds    float64  `json:"seconds"`
	Warnings   []string `json:"warnings"` // filled in from Env.Warnf

	History []pp.Record `json:"-"` // what --trace and --plot show
}

// NewReport describes a run that took elapsed, from the decoded data to the
// answer.
func NewReport(stats pp.Stats, eps float64, elapsed time.Duration) Report {
	return Report{
		Status:     stats.Status.String(),
		Iterations: stats.Iterations,
		Objective:  stats.Objective,
		Eps:        eps,
		Violation:  stats.Violation,
		Seconds:    elapsed.Seconds(),
		History:    stats.History,
	}
}

func (r *Report) common() *Report { return r }

// A Result is a pointer to a struct that embeds [Report] and adds the command's
// own JSON fields. A status of "max-iter" or "timeout" gets its warning here.
type Result interface {
	// Summary returns the few lines that are printed without --json.
	Summary() string

	common() *Report
}

// render returns what goes to standard output.
func (e *Env) render(result Result) ([]byte, error) {
	report := result.common()
	switch report.Status {
	case pp.IterationLimit.String():
		e.Warnf("stopped at the iteration limit before converging; the result is feasible, and a larger --max-iter improves it")
	case pp.TimeLimit.String():
		e.Warnf("stopped at the time limit before converging; the result is feasible, and a longer --timeout improves it")
	}
	report.Warnings = append([]string{}, e.console.warnings...)

	var text bytes.Buffer
	switch {
	case e.shared.json:
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(result); err != nil {
			return nil, fmt.Errorf("cannot write the report: %w", err)
		}
	case !e.shared.quiet:
		for line := range strings.Lines(e.Outputs.Unstage(result.Summary())) {
			text.WriteString(oneLine(strings.TrimSuffix(line, "\n")) + "\n")
		}
	}
	return text.Bytes(), nil
}
