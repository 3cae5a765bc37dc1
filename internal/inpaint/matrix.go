package inpaint

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/inpaint/tabular"
	"github.com/proxproj/proxproj/internal/table"
)

// fillMatrix completes a table, an array or a raster.
func (t *task) fillMatrix(ctx context.Context) (*Report, error) {
	m, err := t.readMatrix(t.files.Input, table.ReadMixed)
	if err != nil {
		return nil, err
	}
	if t.Key.set || t.files.Compare != "" {
		return nil, cli.Usagef("--key and --compare are for pictures, but %s is a matrix", t.files.Input)
	}
	if err := t.markGaps(m); err != nil {
		return nil, err
	}
	write, err := t.declareMatrix(m)
	if err != nil {
		return nil, err
	}
	truth, err := t.readTrueMatrix(m)
	if err != nil {
		return nil, err
	}

	began := time.Now()
	chosen, estimate, err := t.choose(ctx, m)
	if err != nil {
		return nil, err
	}
	if t.settings.Timeout > 0 {
		t.settings.Timeout = max(t.settings.Timeout-time.Since(began), time.Nanosecond)
	}
	r, known := matrixBuffer(m.Data, m.Cols), slices.Clone(m.Data)
	report, err := complete(ctx, t, chosen.recipe, r, gaps(m.Data))
	if err != nil {
		return nil, err
	}
	t.tidy(m, known, chosen, estimate)
	report.Seconds = time.Since(began).Seconds()
	report.Chosen, report.Estimate, report.Passed = t.Method == "" && report.Missing > 0, estimate, m.Passed
	t.review(m, report)
	if truth != nil && !slices.ContainsFunc(m.Data, math.IsNaN) {
		report.Score = score(r, truth)
	}
	return report, write()
}

// markGaps makes all that is missing NaN.
func (t *task) markGaps(m *matrix) error {
	missing, err := t.maskFile(m.Cols, m.Rows, m.Grid)
	if err != nil {
		return err
	}
	if m.raster != nil && t.NoData.set {
		m.raster.MarkMissing(t.NoData.value)
	}
	markNoData(missing, matrixBuffer(m.Data, m.Cols), t.NoData)
	for i, v := range m.Data {
		missing[i] = missing[i] || math.IsNaN(v)
	}
	grow(missing, m.Cols, t.Grow)
	for i, gone := range missing {
		if gone {
			m.Data[i] = math.NaN()
		}
	}
	if low := tabular.Describe(m.Data, 1)[0].Low; slices.Contains(usualNoData, low) {
		t.env.Warnf("%v in %s is taken for a measurement; if it means missing, add --nodata %[1]v", low, t.files.Input)
	}
	return nil
}

// tidy makes the filled entries look like the known ones.
func (t *task) tidy(m *matrix, known []float64, chosen outcome, estimate *Estimate) {
	columns, errors := tabular.Describe(known, m.Cols), slices.Repeat([]float64{math.NaN()}, m.Cols)
	switch {
	case estimate == nil:
	case estimate.Columns == nil: // a surface, which has one unit
		columns, errors = tabular.Describe(known, 1), []float64{estimate.RMSE}
	default:
		errors = chosen.errors
	}
	if chosen.method == Table {
		keepInRange(m.Data, columns, errors) // which moves no known entry away from its value
	}
	if table.IsTextName(t.files.Output) {
		roundFilled(m.Data, known, columns, errors)
	}
}

// noGain is the share of the means' error above which a fill has added nothing
// that a trial can tell from chance.
const noGain = 0.95

// review warns of what was not filled, or not well, and corrects the count.
func (t *task) review(m *matrix, report *Report) {
	input := t.files.Input
	for _, p := range m.Passed {
		if p.Gaps == m.Rows {
			t.env.Warnf("%s: %s is empty and stays so; write NaN in it if it is missing", input, p.Name)
		} else if p.Gaps > 0 {
			t.env.Warnf("%s: %s is not a column of measurements (%s), so its empty cells (%d) stay empty", input, p.Name, p.Kind, p.Gaps)
		}
	}
	if len(m.Passed) > 0 && !table.IsTextName(t.files.Output) {
		t.env.Warnf("%s holds only the %d columns of measurements; write a .csv to keep the rest", t.files.Output, m.Cols)
	}
	for j, v := range m.Data[:m.Cols] {
		if math.IsNaN(v) {
			report.Missing -= m.Rows
			t.env.Warnf("%s: %s has no known entry and stays empty; --method global interpolates it from the columns beside it", input, m.Name(j))
		}
	}
	switch e := report.Estimate; {
	case e == nil && report.Missing > 0:
		t.env.Warnf("the error of the fill of %s is unknown: there were too few known entries, or too little time, to hide some and refill them", input)
	case e != nil && e.Error > max(noGain*e.Baseline, exactError):
		t.env.Warnf("the fill of %s is no better than the columns' means: on hidden entries it was off by %.3g standard deviations, and they by %.3g", input, e.Error, e.Baseline)
	}
}
