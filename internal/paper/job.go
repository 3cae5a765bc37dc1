package paper

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/cli/trace"
)

// A Job is one experiment to run, and the folder for its files:
//
//	NAME.csv        a row for each case and method
//	NAME.png        violation, objective and residual by iteration
//	NAME-trace.csv  the numbers in that plot
//
// Cases with a rank have a plot each, NAME-rank10.png and so on.
type Job struct {
	Name  string
	Cases []Case
	Dir   string
	Options

	// Smaller, if not empty, tells how to make the input fit in memory.
	Smaller string
}

// Run checks memory and declares its outputs before it runs any case.
func (j Job) Run(ctx context.Context, env *cli.Env) (*Report, error) {
	if err := env.Outputs.MkdirAll(j.Dir); err != nil {
		return nil, err
	}
	table, err := env.Outputs.File(filepath.Join(j.Dir, j.Name+".csv"))
	if err != nil {
		return nil, err
	}
	plots, traces := make([]string, len(j.Cases)), make([]string, len(j.Cases))
	for i, c := range j.Cases {
		if err := j.checkMemory(env, c); err != nil {
			return nil, err
		}
		stem := filepath.Join(j.Dir, j.Name)
		if c.Rank > 0 {
			stem += fmt.Sprintf("-rank%d", c.Rank)
		}
		if plots[i], err = env.Outputs.File(stem + ".png"); err != nil {
			return nil, err
		}
		if traces[i], err = env.Outputs.File(stem + "-trace.csv"); err != nil {
			return nil, err
		}
	}

	report := &Report{Experiment: j.Name, Input: j.Cases[0].input, Trials: j.Trials, Dir: j.Dir}
	j.Progress = env.Progress
	for i, c := range j.Cases {
		outcome, err := c.Run(ctx, j.Options)
		if err != nil {
			return nil, err
		}
		if err := trace.WritePlot(plots[i], outcome.Series...); err != nil {
			return nil, err
		}
		if err := trace.WriteCSV(traces[i], outcome.Series...); err != nil {
			return nil, err
		}
		for _, row := range outcome.Methods {
			if row.CutOff > 0 {
				env.Warnf("%s met the iteration limit before its stopping rule", row.Method)
			}
		}
		report.add(outcome)
	}
	return report, report.writeCSV(table)
}

func (j Job) checkMemory(env *cli.Env, c Case) error {
	err := env.CheckMemory("the experiment on "+c.input, c.bytes)
	if err != nil && j.Smaller != "" {
		return fmt.Errorf("%w, or %s", err, j.Smaller)
	}
	return err
}
