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
	return cli.New(cli.Command{
		Use:   "inpaint IMAGE [--mask MASK] -o OUT",
		Short: "Fill in the missing pixels of a picture, or entries of a matrix",
		Long: `Fill in the missing pixels of a picture, or entries of a matrix.

IMAGE is a picture, a folder of pictures, or a matrix in a CSV or .npy file.
What is missing is the white of --mask and the pixels of the --key colour; with
neither, the transparent pixels. In a matrix, empty cells and NaN are missing.

Scattered pixels, text, scratches and holes up to about 64 pixels wide get
structure and texture; larger holes get a smooth fill. Known pixels come out
unchanged, bit for bit, unless --noise or --eps is given.`,
		Example: `  inpaint photo.png --mask scratches.png -o restored.png
  inpaint painted.png --key magenta --grow 2 -o restored.png --compare sheet.png
  inpaint noisy.png --mask holes.png --noise 10 -o clean.png
  inpaint scans --mask dust.png -o restored
  inpaint ratings.csv -o completed.csv`,
		Args: cli.Args("IMAGE"),
		Help: map[string]string{
			"tol":      "stop once an iteration changes this `share` of the data (default 2e-3 for patch; for global, 1e-4 on pictures and 1e-6 on matrices)",
			"eps":      "let the known samples move by this `norm`, in the input's units",
			"alpha":    "the prox's `step` in the input's units; for patch, the longest, to which the others are scaled",
			"max-iter": "stop after this `number` of iterations, in each tile for patch",
		},
		Flags: func(f *pflag.FlagSet) {
			f.StringVarP(&job.Output, "output", "o", "", "write the result to this `file`, or folder for a folder")
			f.StringVar(&job.Mask, "mask", "", "`file` that is white where pixels are missing, or a folder of them named as the pictures")
			f.BoolVar(&job.InvertMask, "invert-mask", false, "black in the mask is missing")
			f.Var(&job.Key, "key", "pixels of this `colour` are missing: magenta, ff00ff or 255,0,255")
			f.IntVar(&job.KeyTolerance, "key-tolerance", 16, "how many `levels` out of 255 each channel may differ from the key")
			f.IntVar(&job.Grow, "grow", 0, "widen what is missing by this many `pixels`")
			f.Var(cli.Choice(&job.Method, inpaint.Patch, inpaint.Global), "method", "complete groups of similar patches (default for pictures) or one matrix (default for matrices)")
			f.Var(cli.Choice(&job.Quality, patch.Fast, patch.Default, patch.Best), "quality", "effort of the patch method")
			f.Float64Var(&job.Noise, "noise", 0, "also remove noise of standard deviation `sigma`, in the input's units")
			f.StringVar(&job.Compare, "compare", "", "write a before-and-after sheet to this `file`")
			f.StringVar(&job.Truth, "truth", "", "report PSNR and SSIM against this undamaged `file`")
		},
		Prepare: func(env *cli.Env, args []string) error {
			job.Input = args[0]
			return job.Prepare(env)
		},
		Run: func(ctx context.Context, env *cli.Env, _ []string) (cli.Result, error) { return job.Run(ctx, env) },
	})
}
