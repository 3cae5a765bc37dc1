// Package inpaint is the work of the inpaint command: it reads a picture or a
// matrix, finds what is missing, completes it, and writes the result.
package inpaint

import (
	"context"
	"fmt"
	"os"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/cli/stage"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Method is a way to fill, mostly by posing stable matrix completion.
type Method string

// The methods. The zero value is Patch for pictures, and for matrices the one
// that does best in a trial.
const (
	Patch  Method = "patch"  // on groups of similar patches
	Global Method = "global" // on the whole input as one matrix
	Table  Method = "table"  // on a matrix whose columns have their own units
	Smooth Method = "smooth" // not by low rank, but by biharmonic interpolation
)

// Files names the files of one input. Mask, Truth and Compare are optional.
type Files struct{ Input, Mask, Truth, Output, Compare string }

// A Job says what to fill, and how. If Input is a folder, so are the outputs,
// and Mask and Truth may be.
type Job struct {
	Files

	InvertMask   bool
	Key          Key // the colour in which damage is painted
	KeyTolerance int // for each channel, out of 255
	NoData       NoData
	Grow         int // pixels by which to widen what is missing

	Method  Method
	Quality patch.Quality
	Noise   float64 // the standard deviation of the known samples' noise
}

// Prepare rejects flags that make no sense, alone or together, and creates the
// output folders.
func (j *Job) Prepare(env *cli.Env) error {
	switch {
	case j.Output == "":
		return cli.Usagef("no output given; name one with -o")
	case j.InvertMask && j.Mask == "":
		return cli.Usagef("--invert-mask needs --mask")
	case env.Given("key-tolerance") && !j.Key.set:
		return cli.Usagef("--key-tolerance needs --key")
	case j.KeyTolerance < 0 || j.KeyTolerance > 255:
		return cli.Usagef("--key-tolerance is %d; it must lie between 0 and 255", j.KeyTolerance)
	case j.Grow < 0:
		return cli.Usagef("--grow is %d; it cannot be negative", j.Grow)
	case j.Noise < 0:
		return cli.Usagef("--noise is %v; it cannot be negative", j.Noise)
	case env.Given("noise") && env.Given("eps"):
		return cli.Usagef("--noise and --eps set the same bound; give one of them")
	case j.Method != "" && j.Method != Patch && env.Given("quality"):
		return cli.Usagef("--quality is for --method patch; use --tol with --method %s", j.Method)
	}
	return j.makeFolders(env)
}

// Run does the job.
func (j *Job) Run(ctx context.Context, env *cli.Env) (cli.Result, error) {
	if isFolder(j.Input) {
		return j.runFolder(ctx, env)
	}
	if isFolder(j.Mask) {
		return nil, fmt.Errorf("the mask %s is a folder, but %s is not", j.Mask, j.Input)
	}
	if err := env.Outputs.Protect(j.Mask, j.Truth); err != nil {
		return nil, err
	}
	return j.newTask(env).fill(ctx)
}

// A task is the part of a job that concerns one input.
type task struct {
	*Job

	files    Files
	env      *cli.Env
	settings pp.Settings
	outputs  *stage.Set
	prefix   string // of the progress bar's label
}

func (j *Job) newTask(env *cli.Env) *task {
	return &task{Job: j, files: j.Files, env: env, settings: env.Settings, outputs: env.Outputs}
}

func (t *task) fill(ctx context.Context) (*Report, error) {
	if t.isMatrix(t.files.Input) || t.isGreyRaster() {
		return t.fillMatrix(ctx)
	}
	return t.fillImage(ctx)
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
