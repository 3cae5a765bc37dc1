package emdflow

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/geo"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// An input is an image, a grid of numbers or a histogram.
type input struct {
	name string
	raster.Plane[float64]

	image      *media.Image // nil for numbers, and once it has been weighed
	background *background  // what was taken off an image
	bins       []float64    // where the masses of a histogram lie, ascending
	doubtful   bool         // whether a grid might be points or a histogram
	transform  *[6]float64  // where a raster lies on the map; see geo.Raster.Transform
	total      float64      // before it was scaled to 1
}

// read decodes the inputs. Sizes are checked first, where a header gives them.
func (j *Job) read(ctx context.Context, env *cli.Env) ([]*input, error) {
	var inputs []*input
	var cells int64
	for k, name := range j.Files {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		in, err := j.open(name, env)
		if err != nil {
			return nil, err
		}
		inputs, cells = append(inputs, in), cells+int64(len(in.Pix))
		if err := env.CheckMemory(fmt.Sprintf("reading %d files", k+1), cells*bytesPerInputCell); err != nil {
			return nil, err
		}
	}
	if err := j.reconcile(inputs, env); err != nil {
		return nil, err
	}
	rows, cols := largest(inputs)
	what := fmt.Sprintf("a %dx%d grid", cols, rows)
	if len(inputs) > 2 {
		what += fmt.Sprintf(" for each of %d files", len(inputs))
	}
	if err := env.CheckMemory(what, j.memory(inputs, 1, env)); err != nil {
		return nil, err
	}
	for k, in := range inputs {
		err := ctx.Err()
		if err == nil && in.Pix == nil {
			in.image, err = readImage(in.name, env)
		}
		if err != nil {
			return nil, err
		}
		if j.Matrix != "" {
			env.Progress("reading", k+1, len(inputs))
		}
	}
	return inputs, nil
}

func readImage(name string, env *cli.Env) (*media.Image, error) {
	m, err := media.ReadImage(name, env.Limits)
	if err != nil {
		return nil, err
	}
	env.Warn(m.Warnings()...)
	if m.Channels%2 == 0 && !m.HasAlpha() {
		env.Warnf("%s has a band that is neither colour nor alpha, which gets no mass", name)
	}
	return m, nil
}

// open reads all of a file of numbers, but only the size of an image.
func (j *Job) open(name string, env *cli.Env) (*input, error) {
	switch {
	case geo.Is(name):
		return j.openRaster(name, env)
	case table.Is(name, media.IsImage):
		return j.openTable(name, env)
	}
	info, err := media.StatImage(name, env.Limits)
	return &input{name: name, Plane: raster.Plane[float64]{W: info.Width, H: info.Height}}, err
}

func (j *Job) openRaster(name string, env *cli.Env) (*input, error) {
	r, err := geo.Read(name, env.Limits)
	if err != nil {
		return nil, err
	}
	env.Warn(r.Warnings...)
	missing := 0
	for at, v := range r.Data {
		if r.Data[at] = r.Scale*v + r.Offset; math.IsNaN(v) {
			r.Data[at] = 0
			missing++
		}
	}
	if missing > 0 {
		env.Warnf("%s has no data in %d of its %d cells, which get no mass", name, missing, len(r.Data))
	}
	in := &input{name: name, Plane: raster.Plane[float64]{W: r.Cols, H: r.Rows, Pix: r.Data}}
	if t, ok := r.Transform(); ok && j.Layout != Grid {
		in.transform = &t
	}
	return in, (&table.Grid{Rows: r.Rows, Cols: r.Cols, Data: r.Data}).CheckMass(name)
}

// bytesPerInputCell is for a decoded image, its tones, and its mass at another size.
const bytesPerInputCell = 24

// memory estimates the peak with so many solves at once, from measured runs.
func (j *Job) memory(inputs []*input, solves int, env *cli.Env) int64 {
	const (
		fast, euclidean = 120, 20 // bytes a cell, with the two inputs
		precise         = 520     // more, for the float64 iteration and its acceleration
		float32Gap      = 1e-5    // below this it may be needed
		perSide         = 600     // bytes for each cell of the longer side, which count in a thin grid
	)
	perCell := fast
	if j.Norm == L2 {
		perCell += euclidean
	}
	if tol := env.Settings.Tol; env.Eps > 0 || tol != 0 && tol < float32Gap {
		perCell += precise
	}
	rows, cols := largest(inputs)
	n, cells := int64(len(inputs)), int64(rows)*int64(cols)
	solve := cells*int64(perCell) + int64(max(rows, cols))*perSide
	if env.Eps == 0 && min(rows, cols) == 1 { // see onLine
		solve = cells * fast
	}
	return int64(solves)*solve + cells*(n-2)*bytesPerInputCell + n*(n-2)*bytesPerDistance
}

// prepare turns the inputs into masses of 1, on one grid unless they are histograms.
func (j *Job) prepare(inputs []*input, env *cli.Env) (Mass, error) {
	mass, err := j.weigh(inputs, env)
	if err != nil {
		return "", err
	}
	for _, in := range inputs {
		if err := in.normalise(mass); err != nil {
			return "", err
		}
	}
	if inputs[0].bins == nil {
		j.Fit.fit(inputs)
	}
	return mass, nil
}

// normalise scales the input to unit mass.
func (in *input) normalise(mass Mass) error {
	in.total = floats.Sum(in.Pix)
	switch {
	case in.total == 0 && (mass == Dark || mass == Light):
		return fmt.Errorf("%s has no mass: nothing in it is %s (see --mass)", in.name, mass)
	case in.total == 0:
		return fmt.Errorf("%s has no mass: it is all zeros", in.name)
	case math.IsInf(in.total, 0) || math.IsInf(1/in.total, 0):
		return fmt.Errorf("%s adds up to %g, which cannot be scaled to 1; rescale its numbers", in.name, in.total)
	}
	floats.Scale(1/in.total, in.Pix)
	return nil
}
