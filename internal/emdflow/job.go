// Package emdflow is the job behind emdflow: it turns images, grids or histograms
// into masses, finds the earth mover's distances, and writes pictures and data.
package emdflow

import (
	"context"
	"time"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/emdflow/draw"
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
	Files []string // A and B, or any number for Matrix

	Norm       Norm
	Mass       Mass
	Background Background
	Layout     Layout
	Fit        Fit
	PixelSize  float64
	Unit       string

	Style   draw.Style
	Density int

	// The outputs, each of which may be empty.
	Picture, Animation, Flux, Potential, Matrix string
}

func (j *Job) check() error {
	if !(j.PixelSize >= 1/maxPixelSize && j.PixelSize <= maxPixelSize) {
		return cli.Usagef("--pixel-size is %v; it must be positive, from %g to %g", j.PixelSize, 1/maxPixelSize, maxPixelSize)
	}
	if j.Density < 1 || j.Density > maxDensity {
		return cli.Usagef("--density is %d; it must be from 1 to %d", j.Density, maxDensity)
	}
	return nil
}

// Run does the job for two files.
func (j *Job) Run(ctx context.Context, env *cli.Env) (*Report, error) {
	if err := j.check(); err != nil {
		return nil, err
	}
	outputs, err := j.declare(env)
	if err != nil {
		return nil, err
	}
	inputs, err := j.read(ctx, env)
	if err != nil {
		return nil, err
	}
	answer, err := j.solve(ctx, env, inputs)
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
	*solution

	report *Report
}

func (j *Job) solve(ctx context.Context, env *cli.Env, inputs []*input) (*answer, error) {
	began := time.Now()
	mass, err := j.prepare(inputs, env)
	if err != nil {
		return nil, err
	}
	a, b, settings := inputs[0], inputs[1], env.Settings
	settings.Progress = env.Convergence("transport", settings.Tol)
	s, err := j.Norm.transport(ctx, a, b, env.Eps, &settings)
	if err != nil {
		return nil, err
	}
	report := &Report{
		Report: cli.NewReport(s.Stats, env.Eps, time.Since(began)), Reading: j.reading(inputs, mass, env),
		Distance: j.PixelSize * s.Objective, LowerBound: j.PixelSize * s.lowerBound, Gap: s.gap(),
		TotalA: a.total, TotalB: b.total, BackgroundA: a.backgroundLevel(), BackgroundB: b.backgroundLevel(), Outputs: []string{},
	}
	report.Width, report.Height = s.Source.W, s.Source.H // of the bins of both histograms
	return &answer{s, report}, nil
}
