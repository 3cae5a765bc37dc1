package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/bgsub"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/pkg/media"
)

// prepare rejects flags that make no sense, and creates the output folder.
func (o *options) prepare(env *cli.Env, args []string) error {
	if o.merge != "" {
		return nil
	}
	for _, flag := range []string{"sensitivity", "min-area", "roi", "shard", "resume"} {
		if o.Exact && env.Given(flag) {
			return cli.Usagef("--%s does not apply to --exact, which solves one matrix and shows it as it is", flag)
		}
	}
	for _, input := range args {
		// The error of opening it as a file would show its password.
		if _, err := os.Stat(input); err != nil && strings.Contains(input, "://") {
			return fmt.Errorf("%s is not a file; for a stream, use --live", media.StreamName(input))
		}
	}
	if o.live.Source != "" && o.Dir == "" && !env.Given("emit") {
		o.Emit = nil
	}
	o.batch = len(args) > 0 && bgsub.IsBatch(args)
	for _, flag := range []string{"shard", "truth"} {
		if o.batch && env.Given(flag) {
			return cli.Usagef("--%s applies to one recording, and there are several", flag)
		}
	}
	const slowest, fastest = 0.001, 100_000 // frames a second
	switch {
	case o.Dir == "" && len(o.Emit) > 0:
		return cli.Usagef("-o DIR is missing")
	case len(o.Emit) == 0 && (env.Given("shard") || o.Resume):
		return cli.Usagef("--emit none leaves nothing for --shard or --resume to keep")
	case env.Given("segment") && o.live.Source == "":
		return cli.Usagef("--segment applies only to --live")
	case o.live.Segment < 1:
		return cli.Usagef("--segment is %v s; it must be at least 1 s", o.live.Segment)
	case o.Sensitivity <= 0:
		return cli.Usagef("--sensitivity is %v; it must be positive", o.Sensitivity)
	case o.Lambda <= 0 && env.Given("lambda"):
		return cli.Usagef("--lambda is %v; it must be positive", o.Lambda)
	case (o.Rate < slowest || o.Rate > fastest) && env.Given("rate"):
		return cli.Usagef("--rate is %v; it must be between %v and %v", o.Rate, slowest, fastest)
	case o.MinArea < 0:
		return cli.Usagef("--min-area is %d; it cannot be negative", o.MinArea)
	case o.Start < 0:
		return cli.Usagef("--start is %d; it cannot be negative", o.Start)
	case o.Frames < 2 && env.Given("frames"):
		return cli.Usagef("--frames is %d; a background needs several", o.Frames)
	case o.Track < 1 && env.Given("track"):
		return cli.Usagef("--track is %d; tracks are counted from 1", o.Track)
	case o.Stride < 1:
		return cli.Usagef("--stride is %d; it must be at least 1", o.Stride)
	case o.Region == "" && env.Given("roi"):
		return cli.Usagef("--roi needs a file name")
	case o.Truth == "" && env.Given("truth"):
		return cli.Usagef("--truth needs a folder")
	case o.Dir == "":
		return nil
	}
	return env.Outputs.MkdirAll(o.Dir)
}

// checkLive rejects what needs the whole of a recording. It repeats no argument,
// which may hold a password.
func checkLive(cmd *cobra.Command, args []string, source string, emit bgsub.Outputs) error {
	if slices.Contains(emit, bgsub.Panorama) {
		return cli.Usagef("--emit panorama does not apply to --live")
	}
	for _, flag := range []string{"exact", "truth", "shard", "resume", "trace", "plot", "edit"} {
		if cmd.Flags().Changed(flag) {
			return cli.Usagef("--%s does not apply to --live", flag)
		}
	}
	if source == "" || len(args) > 0 || strings.HasPrefix(source, "-") && source != "-" {
		return cli.Usagef("--live takes one SOURCE, right after it, and no INPUT")
	}
	return nil
}

// checkMerge rejects what a merge would otherwise ignore in silence.
func checkMerge(cmd *cobra.Command, args []string, dir string) (err error) {
	if dir == "" {
		return cli.Usagef("--merge needs a folder")
	}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if !slices.Contains([]string{"merge", "json", "quiet", "force", "threads", "memory"}, f.Name) {
			err = cli.Usagef("--%s does not apply to --merge, which takes its settings from the shards", f.Name)
		}
	})
	if err != nil {
		return err
	}
	return cli.Args()(cmd, args[min(len(args), 1):])
}
