package emdflow

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/table"
	"github.com/proxproj/proxproj/pkg/media"
)

// Fit says how two inputs of different sizes are brought to one.
type Fit string

// The ways to fit.
const (
	NoFit  Fit = "none"
	Resize Fit = "resize" // B is scaled to the size of A
	Pad    Fit = "pad"    // both get empty cells below and to the right
)

// An input is an image or a grid of numbers.
type input struct {
	name  string
	image *media.Image // nil for a grid, and once it has been weighed
	raster.Plane[float64]
}

// read decodes both inputs. Sizes are checked first, where a header gives them.
func (j *Job) read(env *cli.Env) (inputs [2]input, err error) {
	for k, name := range [2]string{j.A, j.B} {
		if inputs[k], err = open(name, env); err != nil {
			return inputs, err
		}
	}
	a, b := inputs[0], inputs[1]
	if (a.H != b.H || a.W != b.W) && j.Fit == NoFit {
		return inputs, fmt.Errorf("%s is %dx%d but %s is %dx%d; use --fit resize or --fit pad", a.name, a.W, a.H, b.name, b.W, b.H)
	}
	rows, cols := max(a.H, b.H), max(a.W, b.W)
	if err := env.CheckMemory(fmt.Sprintf("a %dx%d grid", cols, rows), j.memory(rows, cols, env)); err != nil {
		return inputs, err
	}
	for k, in := range inputs {
		if in.Pix == nil {
			if inputs[k].image, err = media.ReadImage(in.name, env.Limits); err != nil {
				return inputs, err
			}
		}
	}
	return inputs, nil
}

// open reads all of a grid, but only the size of an image.
func open(name string, env *cli.Env) (input, error) {
	if !table.Is(name, media.IsImage) {
		info, err := media.StatImage(name, env.Limits)
		return input{name: name, Plane: raster.Plane[float64]{W: info.Width, H: info.Height}}, err
	}
	g, err := table.Read(name, env.Limits)
	if err != nil {
		return input{}, err
	}
	env.Warn(g.Warnings...)
	return input{name: name, Plane: raster.Plane[float64]{W: g.Cols, H: g.Rows, Pix: g.Data}}, g.CheckMass(name)
}

// memory estimates the peak, from measured runs.
func (j *Job) memory(rows, cols int, env *cli.Env) int64 {
	const (
		fast, euclidean = 120, 20 // bytes a cell
		precise         = 520     // more, for the float64 iteration and its acceleration
		float32Gap      = 1e-5    // below this it may be needed
	)
	perCell := int64(fast)
	if j.Norm == L2 {
		perCell += euclidean
	}
	if tol := env.Settings.Tol; env.Eps > 0 || tol != 0 && tol < float32Gap {
		perCell += precise
	}
	return int64(rows) * int64(cols) * perCell
}

// weigh turns the images into masses, in the same way for both.
func (j *Job) weigh(inputs *[2]input, env *cli.Env) (Mass, error) {
	mass := j.Mass
	if inputs[0].image == nil && inputs[1].image == nil {
		if mass == Dark {
			env.Warnf("--mass dark is ignored: in grids the numbers are the mass")
		}
		return values, nil
	}
	var images [2]*tones
	par.For(len(images), func(_, k int) {
		if inputs[k].image != nil {
			images[k], inputs[k].image = tonesOf(inputs[k].image), nil
		}
	})
	if mass == Auto {
		var looks []look
		for k, image := range images {
			if image == nil {
				continue
			}
			if looks = append(looks, image.look()); looks[len(looks)-1].blank {
				return "", fmt.Errorf("%s is blank, so it has no mass", inputs[k].name)
			}
		}
		var doubtful bool
		if mass, doubtful = choose(looks); doubtful {
			env.Warnf("of %s and %s, one is dark on light and the other light on dark; taking %s as the mass in both (see --mass)", j.A, j.B, mass)
		}
	}
	for k, image := range images {
		if image != nil {
			inputs[k].Plane = image.weigh(mass)
		}
	}
	return mass, nil
}

// normalise scales the input to unit mass, and returns the total that it had.
func (in input) normalise(mass Mass) (float64, error) {
	total := floats.Sum(in.Pix)
	switch {
	case total == 0 && (mass == Dark || mass == Light):
		return 0, fmt.Errorf("%s has no mass: nothing in it is %s (see --mass)", in.name, mass)
	case total == 0:
		return 0, fmt.Errorf("%s has no mass: it is all zeros", in.name)
	case math.IsInf(total, 0) || math.IsInf(1/total, 0):
		return 0, fmt.Errorf("%s adds up to %g, which cannot be scaled to 1; rescale its numbers", in.name, total)
	}
	floats.Scale(1/total, in.Pix)
	return total, nil
}

// fit returns the two grids at one size.
func (f Fit) fit(a, b raster.Plane[float64]) (raster.Plane[float64], raster.Plane[float64]) {
	switch {
	case a.H == b.H && a.W == b.W:
		return a, b
	case f == Resize:
		return a, b.Resize(a.W, a.H)
	}
	rows, cols := max(a.H, b.H), max(a.W, b.W)
	return pad(a, rows, cols), pad(b, rows, cols)
}

// pad returns g with empty cells added below and to the right.
func pad(g raster.Plane[float64], rows, cols int) raster.Plane[float64] {
	out := raster.NewPlane[float64](cols, rows)
	for i := range g.H {
		copy(out.Row(i), g.Row(i))
	}
	return out
}

// alike reports whether two grids differ only by the rounding in normalise,
// which is not worth transporting.
func alike(a, b raster.Plane[float64]) bool {
	const rounding = 1e-13
	for at, v := range a.Pix {
		if math.Abs(v-b.Pix[at]) > rounding*v {
			return false
		}
	}
	return true
}
