// Package emdflow is the job behind emdflow: it turns two images or grids into
// masses, finds the earth mover's distance, and writes pictures and data.
package emdflow

import (
	"cmp"
	"context"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/emdflow/draw"
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/pkg/pp"
)

// Norm names a ground distance.
type Norm string

// The ground distances.
const (
	L1 Norm = "l1"
	L2 Norm = "l2"
)

// DefaultTol is the certified relative gap at which a run stops.
const DefaultTol = 1e-4

const (
	maxDensity   = 256  // arrows are then a few pixels long
	maxPixelSize = 1e50 // beyond any unit, and far from overflow
)

// A Job is one run of emdflow. Its fields are the command's flags.
type Job struct {
	A, B string

	Norm      Norm
	Mass      Mass
	Fit       Fit
	PixelSize float64
	Unit      string

	Style   draw.Style
	Density int

	// The outputs, each of which may be empty.
	Picture, Animation, Flux, Potential string
}

// Run does the job.
func (j *Job) Run(ctx context.Context, env *cli.Env) (*Report, error) {
	if !(j.PixelSize >= 1/maxPixelSize && j.PixelSize <= maxPixelSize) {
		return nil, cli.Usagef("--pixel-size is %v; it must be positive, from %g to %g", j.PixelSize, 1/maxPixelSize, maxPixelSize)
	}
	if j.Density < 1 || j.Density > maxDensity {
		return nil, cli.Usagef("--density is %d; it must be from 1 to %d", j.Density, maxDensity)
	}
	outputs, err := j.declare(env)
	if err != nil {
		return nil, err
	}
	inputs, err := j.read(env)
	if err != nil {
		return nil, err
	}
	answer, err := j.solve(ctx, env, &inputs)
	if err != nil {
		return nil, err
	}
	for _, out := range outputs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := out.write(ctx, answer, out.staged); err != nil {
			return nil, err
		}
		answer.report.Outputs = append(answer.report.Outputs, out.name)
	}
	return answer.report, nil
}

// An answer is what the outputs are made from.
type answer struct {
	draw.Transport

	potential raster.Plane[float64] // in pixels
	report    *Report
}

func (j *Job) solve(ctx context.Context, env *cli.Env, inputs *[2]input) (*answer, error) {
	began := time.Now()
	mass, err := j.weigh(inputs, env)
	if err != nil {
		return nil, err
	}
	var totals [2]float64
	for k, in := range inputs {
		if totals[k], err = in.normalise(mass); err != nil {
			return nil, err
		}
	}
	source, target := j.Fit.fit(inputs[0].Plane, inputs[1].Plane)
	if alike(source, target) {
		target = source
	}

	ground := pp.Manhattan
	if j.Norm == L2 {
		ground = pp.Euclidean
	}
	settings := env.Settings
	settings.Progress = env.Convergence("transport", settings.Tol)
	rows, cols := source.H, source.W
	r, err := pp.EMD(ctx, mat.NewDense(rows, cols, source.Pix), mat.NewDense(rows, cols, target.Pix), ground, env.Eps, &settings)
	if err != nil {
		return nil, err
	}
	report := &Report{
		Report:   cli.NewReport(r.Stats, env.Eps, time.Since(began)),
		Distance: j.PixelSize * r.Objective, LowerBound: j.PixelSize * r.LowerBound,
		Norm: j.Norm, PixelSize: j.PixelSize, Unit: j.unit(), Width: cols, Height: rows,
		Mass: mass, TotalA: totals[0], TotalB: totals[1], Outputs: []string{},
		guessed: j.Mass == Auto,
	}
	if r.Objective > 0 {
		report.Gap = 1 - r.LowerBound/r.Objective
	}
	return &answer{
		Transport: draw.Transport{Source: source, Target: target, Flux: r.Flux},
		potential: raster.Plane[float64]{W: cols, H: rows, Pix: r.Potential.RawMatrix().Data},
		report:    report,
	}, nil
}

func (j *Job) unit() string {
	if j.PixelSize == 1 {
		return cmp.Or(j.Unit, "px")
	}
	return cmp.Or(j.Unit, "units")
}
