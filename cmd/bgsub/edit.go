package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/bgsub"
	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/editor"
)

// editing is the flags for drawing the region of interest, which is then all that is done.
type editing struct{ edit, noBrowser bool }

func (e *editing) addEditFlags(f *pflag.FlagSet) {
	f.BoolVar(&e.edit, "edit", false, "draw or change the --roi file in a browser, on the frame at --start, and end")
	f.BoolVar(&e.noBrowser, "no-browser", false, "with --edit, only print the page's address")
}

// checkEdit rejects what drawing a region would otherwise ignore in silence.
func (o *options) checkEdit(cmd *cobra.Command, args []string) (err error) {
	if !o.edit {
		return cli.Usagef("--no-browser needs --edit")
	}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if !slices.Contains([]string{"edit", "no-browser", "roi", "start", "track", "json", "quiet", "force", "threads", "memory", "max-pixels"}, f.Name) {
			err = cli.Usagef("--%s does not apply to --edit, which only draws the --roi file", f.Name)
		}
	})
	switch {
	case err != nil:
		return err
	case o.Region == "":
		return cli.Usagef("--edit needs --roi FILE, the mask to draw")
	case len(args) > 0 && bgsub.IsBatch(args):
		return cli.Usagef("--edit draws on one recording, and there are several; name any of them")
	}
	o.Emit = nil // so that no output folder is asked for
	return cli.Args("INPUT")(cmd, args)
}

func (o *options) drawRegion(ctx context.Context, env *cli.Env) (cli.Result, error) {
	return editor.Region{Input: o.Input, Track: o.Track, Frame: o.Start, File: o.Region, NoBrowser: o.noBrowser}.Run(ctx, env)
}
