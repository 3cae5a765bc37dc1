package emdflow

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/proxproj/proxproj/internal/cli"
)

// A Reading is how the inputs were taken and measured.
type Reading struct {
	Norm      Norm    `json:"norm"`
	PixelSize float64 `json:"pixel_size"`
	Unit      string  `json:"unit"`

	Layout Layout `json:"layout"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	Mass   Mass   `json:"mass"`

	guessed bool     // whether Mass was chosen automatically
	notes   []string // lines for the summary
}

func (j *Job) reading(inputs []*input, mass Mass, env *cli.Env) Reading {
	r := Reading{Norm: j.Norm, PixelSize: j.PixelSize, Unit: cmp.Or(j.Unit, "units"), Layout: Grid, Mass: mass, guessed: j.Mass == Auto}
	r.Height, r.Width = largest(inputs)
	switch first := inputs[0]; {
	case first.bins != nil:
		r.Layout = Histogram
		low, high := first.bins[0], first.bins[0]
		for _, in := range inputs {
			low, high = min(low, in.bins[0]), max(high, in.bins[len(in.bins)-1])
		}
		r.notes = append(r.notes, fmt.Sprintf("histograms   bins from %.7g to %.7g; distances are in their unit", low, high))
		if j.PixelSize != 1 && meanStep(first.bins) != 1 {
			env.Warnf("--pixel-size multiplies a distance that is in the bins' unit already")
		}
	case j.PixelSize == 1:
		r.Unit = cmp.Or(j.Unit, "px")
		if t := first.transform; t != nil {
			r.notes = append(r.notes, fmt.Sprintf("map          a pixel is %.7g of its units wide (see --pixel-size)", math.Hypot(t[1], t[4])))
		}
	}
	if mass != values {
		r.notes = append(r.notes, "background   "+describeBackgrounds(inputs))
	}
	return r
}

func describeBackgrounds(inputs []*input) string {
	var each []string
	var levels []float64
	for _, in := range inputs {
		if b := in.background; b != nil {
			each, levels = append(each, fmt.Sprintf("grey %.3g ± %.2g taken off %s", b.level, b.tolerance, in.name)), append(levels, b.level)
		}
	}
	switch {
	case len(each) == 0:
		return "none taken off"
	case len(inputs) > 2:
		return fmt.Sprintf("greys from %.3g to %.3g taken off %d of %d files", slices.Min(levels), slices.Max(levels), len(levels), len(inputs))
	}
	return strings.Join(each, "; ")
}

func (in *input) backgroundLevel() *float64 {
	if in.background == nil {
		return nil
	}
	return &in.background.level
}

// summary puts the lines that every run has between its first ones and its outputs.
func (r *Reading) summary(first []string, totals string, run *cli.Report, progress string, outputs []string) string {
	mass := r.Mass.title()
	if r.guessed && r.Mass != values {
		mass += " (chosen automatically)"
	}
	lines := slices.Concat(first, []string{"mass         " + mass + "; " + totals + "each scaled to 1"}, r.notes)
	lines = append(lines, fmt.Sprintf("solve        %dx%d, %s %s, %.3g s", r.Width, r.Height, run.Status, progress, run.Seconds))
	if len(outputs) > 0 {
		lines = append(lines, "wrote        "+strings.Join(outputs, ", "))
	}
	return strings.Join(lines, "\n")
}

// Report is what emdflow prints for two files. The embedded objective is the
// distance for a pixel size of 1.
type Report struct {
	cli.Report

	Distance   float64 `json:"distance"`
	LowerBound float64 `json:"lower_bound"`
	Gap        float64 `json:"gap"`

	Reading

	TotalA      float64  `json:"total_a"`
	TotalB      float64  `json:"total_b"`
	BackgroundA *float64 `json:"background_a"`
	BackgroundB *float64 `json:"background_b"`

	Outputs []string `json:"outputs"`
}

// Summary implements cli.Result.
func (r *Report) Summary() string {
	lower, upper := r.bracket()
	return r.summary([]string{
		fmt.Sprintf("distance     %s %s (%s)", upper, r.Unit, r.Norm.title()),
		fmt.Sprintf("lower bound  %s %s (gap %.2g)", lower, r.Unit, r.Gap),
	}, fmt.Sprintf("totals %.7g and %.7g, ", r.TotalA, r.TotalB), &r.Report, fmt.Sprint("at iteration ", r.Iterations), r.Outputs)
}

// MatrixReport is what emdflow prints for --matrix. The iterations are the sum
// over all pairs; the status, objective, violation and gap are the worst of any.
type MatrixReport struct {
	cli.Report

	Files int     `json:"files"`
	Pairs int     `json:"pairs"`
	Gap   float64 `json:"gap"`

	Reading

	Backgrounds []*float64 `json:"backgrounds"`
	Outputs     []string   `json:"outputs"`
}

// Summary implements cli.Result.
func (r *MatrixReport) Summary() string {
	return r.summary([]string{
		fmt.Sprintf("distances    up to %.7g %s (%s) between %d files, with gaps up to %.2g", r.PixelSize*r.Objective, r.Unit, r.Norm.title(), r.Files, r.Gap),
	}, "", &r.Report, fmt.Sprintf("after %d iterations in all", r.Iterations), r.Outputs)
}

// bracket returns the lower bound and the distance with the same digits, rounded
// outwards so that they still hold the true distance.
func (r *Report) bracket() (lower, upper string) {
	if r.Distance == 0 {
		return "0", "0"
	}
	const (
		digits = 7
		noise  = 1e-6 // of the last digit; less than this is float64's own rounding
	)
	decimals := max(digits-1-int(math.Floor(math.Log10(r.Distance))), 0)
	scale := math.Pow10(decimals)
	return fmt.Sprintf("%.*f", decimals, math.Floor(r.LowerBound*scale+noise)/scale),
		fmt.Sprintf("%.*f", decimals, math.Ceil(r.Distance*scale-noise)/scale)
}

func (n Norm) title() string {
	if n == L2 {
		return "l2, Euclidean"
	}
	return "l1, Manhattan"
}
