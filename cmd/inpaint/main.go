// Command inpaint fills the missing pixels of a picture, or the missing entries
// of a matrix, by stable matrix completion.
package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli"
	_ "github.com/proxproj/proxproj/internal/cli/openblas"
	"github.com/proxproj/proxproj/internal/inpaint"
	"github.com/proxproj/proxproj/internal/inpaint/patch"
)

func main() { cli.Main(newCommand()) }

func newCommand() *cobra.Command {
	job := inpaint.Job{Quality: patch.Default}
	var edit, noBrowser bool
	return cli.New(cli.Command{
		Use:   "inpaint IMAGE [--mask MASK] -o OUT",
		Short: "Fill in the missing pixels of a picture, or entries of a matrix",
		Long: `Fill in the missing pixels of a picture, or entries of a matrix.

IMAGE is a picture, a folder of pictures, or a matrix: a table in a CSV file, a
.npy array, a TIFF of measurements or an ESRI ASCII grid. What is missing is the
white of --mask, the pixels of the --key colour and the --nodata value; with none
of them, the transparent pixels. In a matrix, empty cells, NaN and the file's own
nodata value are missing too.

With --edit, a page opens in the browser on which to paint over things, fill
them and save. Without -o it saves photo.jpg as photo-edited.jpg.

A matrix gets the method that best refills some of its known entries, which also
gives an estimate of the error. Columns of text, dates and identifiers are copied.

Scattered pixels, text, scratches and holes of any size get structure and texture.
To remove a thing, mark all of it, with its shadow. Known pixels come out
unchanged, bit for bit, unless --noise or --eps is given.`,
		Example: `  inpaint photo.jpg --edit
  inpaint photo.png --mask scratches.png -o restored.png
  inpaint painted.png --key magenta --grow 2 -o restored.png --compare sheet.png
  inpaint noisy.png --mask holes.png --noise 10 -o clean.png
  inpaint scans --mask dust.png -o restored
  inpaint houses.csv -o completed.csv
  inpaint terrain.tif --nodata -9999 -o filled.tif`,
		Args: cli.Args("IMAGE"),
		Help: map[string]string{
			"tol":      "stop once an iteration changes this `share` of the data (default 2e-3 for patch; 1e-4 for smooth; for global, 1e-4 on pictures and 1e-6 on matrices; for table, by its noise)",
			"eps":      "let the known samples move by this `norm`, in the input's units",
			"alpha":    "the prox's `step` in the input's units; for patch, the longest, to which the others are scaled; for table, in variances",
			"max-iter": "stop after this `number` of iterations, in each tile for patch",
		},
		Flags: func(f *pflag.FlagSet) {
			f.StringVarP(&job.Output, "output", "o", "", "write the result to this `file`, or folder for a folder")
			f.BoolVar(&edit, "edit", false, "paint what is missing in a browser, and fill and save there")
			f.BoolVar(&noBrowser, "no-browser", false, "with --edit, only print the page's address")
			f.StringVar(&job.Mask, "mask", "", "`file` that is white where pixels are missing, or a folder of them named as the pictures")
			f.BoolVar(&job.InvertMask, "invert-mask", false, "black in the mask is missing")
			f.Var(&job.Key, "key", "pixels of this `colour` are missing: magenta, ff00ff or 255,0,255")
			f.IntVar(&job.KeyTolerance, "key-tolerance", 16, "how many `levels` out of 255 each channel may differ from the key; a grey key at 16 bits is exact unless this is given")
			f.Var(&job.NoData, "nodata", "entries or pixels of this `value` are missing, such as -9999")
			f.IntVar(&job.Grow, "grow", 0, "widen what is missing by this many `pixels`")
			f.Var(cli.Choice(&job.Method, inpaint.Patch, inpaint.Global, inpaint.Table, inpaint.Smooth), "method", "complete groups of similar patches, one matrix as it is, or columns of any unit, or interpolate (default: patch for pictures; chosen from the data for matrices)")
			f.Var(cli.Choice(&job.Quality, patch.Fast, patch.Default, patch.Best), "quality", "effort of the patch method")
			f.Float64Var(&job.Noise, "noise", 0, "also remove noise of standard deviation `sigma`, in the input's units")
			f.StringVar(&job.Compare, "compare", "", "write a before-and-after sheet to this `file`")
			f.StringVar(&job.Truth, "truth", "", "report PSNR and SSIM against this undamaged `file`")
		},
		Groups: []cli.Group{
			{Title: "Other ways to say what is missing", Flags: "invert-mask key key-tolerance nodata"},
			{Title: "Checking the result", Flags: "compare truth"},
			{Title: "Solver", Flags: "method"},
		},
		Prepare: func(env *cli.Env, args []string) error {
			job.Input = args[0]
			switch {
			case edit:
				return job.PrepareEdit(env)
			case noBrowser:
				return cli.Usagef("--no-browser needs --edit")
			}
			return job.Prepare(env)
		},
		Run: func(ctx context.Context, env *cli.Env, _ []string) (cli.Result, error) {
			if edit {
				return job.Edit(ctx, env, noBrowser)
			}
			return job.Run(ctx, env)
		},
	})
}
