package inpaint

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/geo"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// A matrix is the numbers of a table, an array or a raster.
type matrix struct {
	*table.Grid

	raster *geo.Raster // which shares Data, if the file is one
}

func (m *matrix) info() media.ImageInfo {
	return media.ImageInfo{Width: m.Cols, Height: m.Rows, Channels: 1, Depth: 64}
}

// isMatrix reports whether a file holds numbers and cannot be read as a picture.
func (t *task) isMatrix(path string) bool {
	if geo.Is(path) {
		_, err := media.StatImage(path, t.env.Limits)
		return err != nil
	}
	return table.Is(path, media.IsImage)
}

// isGreyRaster reports whether the input is a TIFF that could pass for a picture,
// but has a nodata value or georeferencing that the job can keep.
func (t *task) isGreyRaster() bool {
	f := t.files
	if !geo.CanRead(f.Input) || t.Key.set || f.Compare != "" || !geo.CanWrite(f.Output) && table.CheckName(f.Output) != nil {
		return false
	}
	if geo.Is(f.Input) {
		return true
	}
	r, err := geo.Read(f.Input, t.env.Limits)
	if err != nil {
		return false
	}
	_, placed := r.Transform()
	return placed
}

// readMatrix reads a raster, or else a table with read.
func (t *task) readMatrix(path string, read func(string, media.Limits) (*table.Grid, error)) (*matrix, error) {
	if geo.CanRead(path) {
		r, err := geo.Read(path, t.env.Limits)
		if err != nil {
			return nil, err
		}
		t.env.Warn(r.Warnings...)
		return &matrix{&table.Grid{Rows: r.Rows, Cols: r.Cols, Data: r.Data}, r}, nil
	}
	g, err := read(path, t.env.Limits)
	if err != nil {
		return nil, err
	}
	t.env.Warn(g.Warnings...)
	return &matrix{Grid: g}, nil
}

// readTrueMatrix returns the true entries, or nil if none were given.
func (t *task) readTrueMatrix(like *matrix) ([]float64, error) {
	if t.files.Truth == "" {
		return nil, nil
	}
	truth, err := t.readMatrix(t.files.Truth, table.ReadMixed)
	if err != nil {
		return nil, err
	}
	truth.Align(like.Grid)
	if i := slices.IndexFunc(truth.Data, math.IsNaN); i >= 0 {
		return nil, fmt.Errorf("the truth %s has no number in row %d, column %d", t.files.Truth, i/truth.Cols+1, i%truth.Cols+1)
	}
	return truth.Data, t.checkTruthSize(truth.Cols, truth.Rows, like.Cols, like.Rows)
}

// declareMatrix declares the output, and returns what writes m to it.
func (t *task) declareMatrix(m *matrix) (write func() error, err error) {
	name := t.files.Output
	if geo.CanWrite(name) {
		raster := m.raster
		if raster == nil {
			raster = &geo.Raster{Rows: m.Rows, Cols: m.Cols, Data: m.Data}
		}
		output, err := raster.Declare(t.outputs, name)
		return func() error {
			warnings, err := output.Write()
			t.env.Warn(warnings...)
			return err
		}, err
	}
	if table.CheckName(name) != nil {
		return nil, fmt.Errorf("cannot write %s: the name of a matrix must end in .csv, .tsv, .txt, .npy, .tif or .asc", name)
	}
	if m.raster != nil {
		if _, placed := m.raster.Transform(); placed {
			t.env.Warnf("%s cannot hold the georeferencing of %s; write a .tif to keep it", name, t.files.Input)
		}
	}
	path, err := t.outputs.File(name)
	return func() error { return table.Write(path, m.Grid) }, err
}
