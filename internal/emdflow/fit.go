package emdflow

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/raster"
)

// Fit says how inputs of different sizes are brought to one.
type Fit string

// The ways to fit.
const (
	NoFit  Fit = "none"
	Resize Fit = "resize" // all are scaled to the size of the first
	Pad    Fit = "pad"    // all get empty cells below and to the right
)

// misalignment is the share of a cell by which two rasters may differ anywhere,
// as their rounded headers make them.
const misalignment = 0.01

func (in *input) isVector() bool { return in.W == 1 || in.H == 1 }

// turnLike makes a vector a row or a column, as another is.
func (in *input) turnLike(other *input) {
	if in.isVector() && other.isVector() && (in.H == 1) != (other.H == 1) {
		in.W, in.H = in.H, in.W
	}
}

// reconcile checks that the inputs can be compared, and turns vectors one way.
func (j *Job) reconcile(inputs []*input, env *cli.Env) error {
	if k := slices.IndexFunc(inputs, func(in *input) bool { return in.bins != nil }); k >= 0 {
		return shareBins(inputs, inputs[k], env)
	}
	if err := j.checkPlaces(inputs, env); err != nil {
		return err
	}
	a := inputs[0]
	for _, b := range inputs[1:] {
		if b.turnLike(a); j.Fit != NoFit || a.W == b.W && a.H == b.H {
			continue
		}
		advice := "use --fit resize if they show the same area, or --fit pad if they have the same top left corner and cell size"
		switch {
		case a.isVector() && b.isVector():
			advice = "write a column of bins beside each column of counts, and count samples into bins first"
		case a.doubtful || b.doubtful:
			advice = "points must be counted into bins first, and for other tables --layout says what they are"
		case a.isVector() || b.isVector():
			advice = "a vector can only be compared with a vector"
		case a.transform != nil && b.transform != nil:
			advice = "use --fit pad, since they start at the same place"
		}
		return fmt.Errorf("%s is %dx%d but %s is %dx%d; %s", a.name, a.W, a.H, b.name, b.W, b.H, advice)
	}
	return nil
}

// shareBins gives the bins of a histogram to the vectors that have none.
func shareBins(inputs []*input, histogram *input, env *cli.Env) error {
	for _, in := range inputs {
		switch {
		case in.bins != nil:
		case !in.isVector():
			return fmt.Errorf("%s is a histogram but %s is a %dx%d grid; if both are of one kind, name it with --layout", histogram.name, in.name, in.W, in.H)
		case in.W*in.H != len(histogram.bins):
			return fmt.Errorf("%s has %d bins but %s has %d numbers and no bins; write a column of bins beside them", histogram.name, len(histogram.bins), in.name, in.W*in.H)
		default:
			env.Warnf("%s has no bins, and is given those of %s in ascending order", in.name, histogram.name)
			in.bins = histogram.bins
		}
		in.W, in.H = 1, len(in.bins)
	}
	return nil
}

// checkPlaces refuses georeferenced rasters whose cells are different places.
func (j *Job) checkPlaces(inputs []*input, env *cli.Env) error {
	var first *input
	for _, in := range inputs {
		if in.transform == nil {
			continue
		}
		t := in.transform
		width, height := math.Hypot(t[1], t[4]), math.Hypot(t[2], t[5])
		if first == nil {
			if first = in; math.Abs(width-height) > misalignment*width {
				env.Warnf("the cells of %s are %g by %g, but count as square", in.name, width, height)
			}
		}
		// With --fit resize it is the corners that must meet, and otherwise the cells.
		cols, rows := float64(in.W), float64(in.H)
		reach, firstReach := [3]float64{1, cols, rows}, [3]float64{1, cols, rows}
		if j.Fit == Resize {
			firstReach = [3]float64{1, float64(first.W), float64(first.H)}
		}
		for k := range t {
			if math.Abs(t[k]*reach[k%3]-first.transform[k]*firstReach[k%3]) > misalignment*width {
				return fmt.Errorf("%s and %s lie differently on the map; bring them to one extent and cell size, as gdalwarp -te -tr -r sum does", first.name, in.name)
			}
		}
	}
	return nil
}

// largest returns the size that holds each of the inputs.
func largest(inputs []*input) (rows, cols int) {
	for _, in := range inputs {
		rows, cols = max(rows, in.H), max(cols, in.W)
	}
	return rows, cols
}

// fit brings the grids to one size.
func (f Fit) fit(inputs []*input) {
	for _, in := range inputs {
		in.turnLike(inputs[0]) // an image was turned only in its header
	}
	rows, cols := largest(inputs)
	if f == Resize {
		rows, cols = inputs[0].H, inputs[0].W
	}
	for _, in := range inputs {
		switch {
		case in.H == rows && in.W == cols:
		case f == Resize:
			in.Plane = in.Resize(cols, rows)
		default:
			in.Plane = pad(in.Plane, rows, cols)
		}
	}
}

// pad returns g with empty cells added below and to the right.
func pad(g raster.Plane[float64], rows, cols int) raster.Plane[float64] {
	out := raster.NewPlane[float64](cols, rows)
	for i := range g.H {
		copy(out.Row(i), g.Row(i))
	}
	return out
}
