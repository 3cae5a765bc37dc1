package emdflow

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/pkg/pp"
)

const bytesPerDistance = 8

// RunMatrix writes the distances between all pairs of the files.
func (j *Job) RunMatrix(ctx context.Context, env *cli.Env) (*MatrixReport, error) {
	if err := j.check(); err != nil {
		return nil, err
	}
	if extension(j.Matrix) != ".csv" {
		return nil, cli.Usagef("--matrix: %q must end in .csv", j.Matrix)
	}
	for _, flag := range []string{"output", "animate", "flux", "potential", "trace", "plot"} {
		if env.Given(flag) {
			return nil, cli.Usagef("--%s is for one pair, and cannot go with --matrix", flag)
		}
	}
	staged, err := env.Outputs.File(j.Matrix)
	if err != nil {
		return nil, err
	}
	inputs, err := j.read(ctx, env)
	if err != nil {
		return nil, err
	}
	began := time.Now()
	mass, err := j.prepare(inputs, env)
	if err != nil {
		return nil, err
	}
	distances, stats, gap, err := j.allPairs(ctx, env, inputs)
	if err != nil {
		return nil, err
	}
	report := &MatrixReport{
		Report: cli.NewReport(stats, env.Eps, time.Since(began)), Reading: j.reading(inputs, mass, env),
		Gap: gap, Files: len(inputs), Pairs: len(inputs) * (len(inputs) - 1) / 2, Outputs: []string{j.Matrix},
	}
	for _, in := range inputs {
		report.Backgrounds = append(report.Backgrounds, in.backgroundLevel())
	}
	return report, writeMatrix(staged, j.Files, distances)
}

// allPairs solves a pair on each core, as far as memory allows. It returns the
// sum of their iterations, and the worst of their other figures.
func (j *Job) allPairs(ctx context.Context, env *cli.Env, inputs []*input) (distances *mat.SymDense, all pp.Stats, gap float64, err error) {
	workers := par.Workers()
	for workers > 1 && cli.Bytes(j.memory(inputs, workers, env)) > env.Memory {
		workers--
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(workers)

	var mu sync.Mutex
	n, done, began := len(inputs), 0, time.Now()
	distances, all.Status = mat.NewSymDense(n, nil), pp.Converged
	for a := range n {
		for b := a + 1; b < n && running.Err() == nil; b++ {
			group.Go(func() error {
				settings := env.Settings
				if settings.Timeout > 0 { // which is for all pairs together
					settings.Timeout = max(settings.Timeout-time.Since(began), time.Nanosecond)
				}
				s, err := j.Norm.transport(running, inputs[a], inputs[b], env.Eps, &settings)
				if err != nil {
					return err
				}
				mu.Lock()
				defer mu.Unlock()
				distances.SetSym(a, b, j.PixelSize*s.Objective)
				all.Iterations += s.Iterations
				all.Objective, all.Violation, gap = max(all.Objective, s.Objective), max(all.Violation, s.Violation), max(gap, s.gap())
				if s.Status != pp.Converged && all.Status != pp.TimeLimit {
					all.Status = s.Status
				}
				done++
				env.Progress("pairs", done, n*(n-1)/2)
				return nil
			})
		}
	}
	err = cmp.Or(group.Wait(), ctx.Err())
	return distances, all, gap, err
}

func writeMatrix(path string, names []string, distances *mat.SymDense) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f) // which keeps its first error for Flush
	cells := []string{"file"}
	if strings.ContainsFunc(strings.Join(names, ""), func(r rune) bool { return r > unicode.MaxASCII }) {
		cells[0] = "\ufeff" + cells[0] // without that mark Excel reads a legacy code page
	}
	for _, name := range names {
		cells = append(cells, textCell(name))
	}
	fmt.Fprintln(w, strings.Join(cells, ","))
	for a, name := range names {
		cells[0] = textCell(name)
		for b := range names {
			cells[1+b] = strconv.FormatFloat(distances.At(a, b), 'g', -1, 64)
		}
		fmt.Fprintln(w, strings.Join(cells, ","))
	}
	return cmp.Or(w.Flush(), f.Close())
}

// staysText matches the names that a spreadsheet takes for no formula, number,
// date or truth value: paths, and words that end in an extension.
var staysText = regexp.MustCompile(`(?s)^(\.{0,2}/|[\pL\pN_].*\.\pL{3,}$)`)

// textCell quotes a file's name. One that would not stay text gets ./ in front,
// with which it still names the file.
func textCell(name string) string {
	if !staysText.MatchString(name) {
		name = "./" + name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
