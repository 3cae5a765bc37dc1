package inpaint

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// fillMatrix completes a table of numbers, in which NaN is missing.
func (t *task) fillMatrix(ctx context.Context) (*Report, error) {
	method := cmp.Or(t.Method, Global)
	g, err := t.readGrid(t.files.Input)
	if err != nil {
		return nil, err
	}
	if t.Key.set || t.files.Compare != "" {
		return nil, cli.Usagef("--key and --compare are for pictures, but %s is a matrix", t.files.Input)
	}
	if method == Global && t.env.Given("quality") {
		return nil, cli.Usagef("--quality is for --method patch, which is not the default for a matrix")
	}
	if err := t.checkMemory(method, media.ImageInfo{Width: g.Cols, Height: g.Rows, Channels: 1, Depth: 64}); err != nil {
		return nil, err
	}
	if err := table.CheckName(t.files.Output); err != nil {
		return nil, err
	}
	output, err := t.outputs.File(t.files.Output)
	if err != nil {
		return nil, err
	}
	missing, err := t.maskFile(g.Cols, g.Rows)
	if err != nil {
		return nil, err
	}
	for i, v := range g.Data {
		missing[i] = missing[i] || math.IsNaN(v)
	}
	truth, err := t.readTrueMatrix(g)
	if err != nil {
		return nil, err
	}
	r := buffer[float64]{width: g.Cols, height: g.Rows, channels: 1, colours: 1, pix: g.Data}
	report, err := complete(ctx, t, method, r, missing, truth)
	if err != nil {
		return nil, err
	}
	return report, table.Write(output, g)
}

func (t *task) readGrid(path string) (*table.Grid, error) {
	g, err := table.Read(path, t.env.Limits)
	if err != nil {
		return nil, err
	}
	t.env.Warn(g.Warnings...)
	return g, nil
}

// readTrueMatrix returns the true entries, or nil if none were given.
func (t *task) readTrueMatrix(like *table.Grid) ([]float64, error) {
	if t.files.Truth == "" {
		return nil, nil
	}
	truth, err := t.readGrid(t.files.Truth)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(truth.Data, math.IsNaN); i >= 0 {
		return nil, fmt.Errorf("the truth %s has no number in row %d, column %d", t.files.Truth, i/truth.Cols+1, i%truth.Cols+1)
	}
	return truth.Data, t.checkTruthSize(truth.Cols, truth.Rows, like.Cols, like.Rows)
}
