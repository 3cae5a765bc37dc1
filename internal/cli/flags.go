package cli

import (
	"math"
	"time"

	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli/trace"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// sharedFlags are the flags of every command.
type sharedFlags struct {
	set *pflag.FlagSet

	tol, eps, alpha    float64
	maxIter, threads   int
	timeout            duration
	memory             Bytes
	maxPixels          count
	trace, plot        string
	json, quiet, force bool
}

func newSharedFlags(set *pflag.FlagSet, c Command) *sharedFlags {
	f := &sharedFlags{set: set, memory: c.Memory, maxPixels: media.DefaultMaxPixels}
	set.Float64Var(&f.tol, "tol", c.Defaults.Tol, "stop at this relative `accuracy`")
	set.IntVar(&f.maxIter, "max-iter", c.Defaults.MaxIter, "stop after `N` iterations, with the feasible result so far")
	set.Var(&f.timeout, "timeout", "stop solving after this `time`, such as 30s or 5m")
	set.Float64Var(&f.eps, "eps", 0, "`radius` of the constraint |Ax - b| <= eps")
	set.Float64Var(&f.alpha, "alpha", 0, "fixed `step` of the solver (default: derived from the data)")
	set.IntVar(&f.threads, "threads", 0, "use at most `N` cores (default: all)")
	memoryHelp := "use at most this `size` of memory, such as 512M or 4G"
	if c.Memory == 0 {
		memoryHelp += " (default: what is free)"
	}
	set.Var(&f.memory, "memory", memoryHelp)
	set.Var(&f.maxPixels, "max-pixels", "refuse an image or frame of more than `N` pixels")
	set.StringVar(&f.trace, "trace", "", "write violation, objective and residual by iteration to `FILE.csv`")
	set.StringVar(&f.plot, "plot", "", "draw the same to `FILE.png` (or .svg, .pdf)")
	set.BoolVar(&f.json, "json", false, "print the report as one JSON object")
	set.BoolVarP(&f.quiet, "quiet", "q", false, "print no summary and no progress")
	set.BoolVarP(&f.force, "force", "f", false, "replace existing outputs")
	for name, help := range c.Help {
		set.Lookup(name).Usage = help
	}
	return f
}

// check rejects values that parse but make no sense.
func (f *sharedFlags) check() error {
	var err error
	f.set.Visit(func(flag *pflag.Flag) {
		if flag.Value.Type() != "float64" {
			return
		}
		if v, _ := f.set.GetFloat64(flag.Name); math.IsNaN(v) || math.IsInf(v, 0) {
			err = Usagef("--%s is %v; it must be a finite number", flag.Name, v)
		}
	})
	switch {
	case err != nil:
		return err
	case f.tol < 0 && f.set.Changed("tol"):
		return Usagef("--tol is %v; it cannot be negative", f.tol)
	case f.eps < 0:
		return Usagef("--eps is %v; it cannot be negative", f.eps)
	case f.alpha <= 0 && f.set.Changed("alpha"):
		return Usagef("--alpha is %v; it must be positive", f.alpha)
	case f.maxIter < 1 && f.set.Changed("max-iter"):
		return Usagef("--max-iter is %d; it must be at least 1", f.maxIter)
	case f.threads < 0:
		return Usagef("--threads is %d; it cannot be negative", f.threads)
	case f.trace == "" && f.set.Changed("trace"):
		return Usagef("--trace needs a file name")
	}
	if err := trace.CheckPlotName(f.plot); err != nil && f.set.Changed("plot") {
		return Usagef("--plot %v", err)
	}
	return nil
}

func (f *sharedFlags) settings() pp.Settings {
	s := pp.Settings{
		Tol:     f.tol,
		MaxIter: f.maxIter,
		Timeout: time.Duration(f.timeout),
		Alpha:   f.alpha,
		History: f.trace != "" || f.plot != "",
	}
	if f.tol == 0 && f.set.Changed("tol") {
		s.Tol = -1 // never met, where zero would mean the default
	}
	return s
}
