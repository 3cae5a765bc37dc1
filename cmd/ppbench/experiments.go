package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/paper"
	"github.com/proxproj/proxproj/pkg/media"
)

func bpCommand() *cobra.Command {
	var o options
	return o.subcommand(cli.Command{
		Use:   "bp -o DIR",
		Short: "Basis pursuit: PP against linearized Bregman, LMM and PDHG",
		Flags: o.addSeed,
		Run: func(ctx context.Context, env *cli.Env, _ []string) (cli.Result, error) {
			return o.run(ctx, env, paper.BasisPursuit(o.quick))
		},
	})
}

func smcCommand() *cobra.Command {
	var o options
	var rank int
	return o.subcommand(cli.Command{
		Use:   "smc -o DIR",
		Short: "Stable matrix completion, the paper's Table 1: PP against VASALM and SPG",
		Flags: func(flags *pflag.FlagSet) {
			o.addSeed(flags)
			flags.IntVar(&rank, "rank", 0, "run only the table's row of rank `N`: 10, 50 or 100, or a tenth with --quick")
		},
		Run: func(ctx context.Context, env *cli.Env, _ []string) (cli.Result, error) {
			cases := paper.SMC(o.quick)
			if env.Given("rank") {
				i := slices.IndexFunc(cases, func(c paper.Case) bool { return c.Rank == rank })
				if i < 0 {
					return nil, cli.Usagef("--rank is %d; it must be %d, %d or %d", rank, cases[0].Rank, cases[1].Rank, cases[2].Rank)
				}
				cases = cases[i : i+1]
			}
			return o.run(ctx, env, cases...)
		},
	})
}

func spcpCommand() *cobra.Command {
	var o options
	var size paper.ClipSize
	o.Smaller = "lower --side or --frames"
	return o.subcommand(cli.Command{
		Use:   "spcp [VIDEO] -o DIR",
		Short: "Stable principal component pursuit: PP against VASALM, PSPG and proximal gradient",
		Long: `Stable principal component pursuit: PP against VASALM, PSPG and proximal gradient.
VIDEO is a video file or a folder of frames, and is read as grey. Without one,
the sample parking lot is used.`,
		Args: noneOr("VIDEO"),
		Flags: func(flags *pflag.FlagSet) {
			flags.IntVar(&size.Frames, "frames", paper.PaperClip.Frames, "use at most the first `N` frames")
			flags.IntVar(&size.Side, "side", paper.PaperClip.Side, sideHelp)
		},
		Run: func(ctx context.Context, env *cli.Env, args []string) (cli.Result, error) {
			if err := o.settle(env, "frames", &size.Frames, paper.QuickClip.Frames); err != nil {
				return nil, err
			}
			if err := o.settle(env, "side", &size.Side, paper.QuickClip.Side); err != nil {
				return nil, err
			}
			if len(args) == 0 {
				return o.run(ctx, env, paper.SPCP(paper.SampleClip(size)))
			}
			video, err := media.OpenVideo(ctx, args[0], media.VideoOptions{Gray: true, Limits: env.Limits})
			if err != nil {
				return nil, err
			}
			defer video.Close()
			clip, err := paper.VideoClip(video, size)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", args[0], err)
			}
			result, err := o.run(ctx, env, paper.SPCP(clip))
			env.Warn(video.Warnings()...)
			return result, err
		},
	})
}

func emdCommand() *cobra.Command {
	var o options
	var side int
	o.Smaller = "lower --side"
	return o.subcommand(cli.Command{
		Use:   "emd [A B] -o DIR",
		Short: "Earth mover's distance: PP against PDHG and G-Prox PDHG",
		Long: `Earth mover's distance: PP against PDHG and G-Prox PDHG. A and B are pictures of
one size in which dark is mass. Without them, the sample shapes are used.`,
		Args:  noneOr("A", "B"),
		Flags: func(flags *pflag.FlagSet) { flags.IntVar(&side, "side", paper.PaperSide, sideHelp) },
		Run: func(ctx context.Context, env *cli.Env, args []string) (cli.Result, error) {
			if err := o.settle(env, "side", &side, paper.QuickSide); err != nil {
				return nil, err
			}
			if len(args) == 0 {
				return o.run(ctx, env, paper.EMD(paper.SamplePair(side), o.quick))
			}
			pair, err := paper.ReadPair(args[0], args[1], side, env.Limits)
			if err != nil {
				return nil, err
			}
			return o.run(ctx, env, paper.EMD(pair, o.quick))
		},
	})
}

const sideHelp = "scale the input down until its longer side is at most `N` pixels"

// settle checks a flag that gives a size, and applies --quick if it is absent.
func (o *options) settle(env *cli.Env, flag string, value *int, quick int) error {
	if o.quick && !env.Given(flag) {
		*value = quick
	}
	if *value < 2 {
		return cli.Usagef("--%s is %d; it must be at least 2", flag, *value)
	}
	return nil
}

// noneOr accepts no arguments, or all the named ones.
func noneOr(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return cli.Args(names...)(cmd, args)
	}
}
