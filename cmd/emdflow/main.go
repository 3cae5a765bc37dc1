// Command emdflow finds the earth mover's distance between two images or grids,
// proves it, and shows how the mass moves.
package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli"
	_ "github.com/proxproj/proxproj/internal/cli/openblas"
	"github.com/proxproj/proxproj/internal/emdflow"
	"github.com/proxproj/proxproj/internal/emdflow/draw"
	"github.com/proxproj/proxproj/pkg/pp"
)

func main() { cli.Main(newCommand()) }

func newCommand() *cobra.Command {
	job := emdflow.Job{Norm: emdflow.L1, Mass: emdflow.Auto, Background: emdflow.Remove, Layout: emdflow.AutoLayout, Fit: emdflow.NoFit, Style: draw.Arrows}
	return cli.New(cli.Command{
		Use:   "emdflow A B [-o PICTURE]",
		Short: "Measure and draw the earth mover's distance between two images",
		Long: `emdflow finds the cheapest way to move the mass of A onto that of B. Each is an
image, a grid (CSV, .npy, TIFF or ESRI ASCII) or a histogram, and is scaled to a
total of 1, so the distance is how far the mass moves on average, in pixels or in
the bins' unit. With --matrix it measures all pairs of any number of files.

However a run ends, the true distance lies between the reported lower bound and
the reported distance.`,
		Example: `  emdflow a.png b.png -o flow.png
  emdflow a.png b.png --norm l2 --style streamlines -o flow.pdf --animate flow.mp4
  emdflow a.csv b.csv --pixel-size 0.65 --unit µm --flux flux.npy --json
  emdflow --matrix distances.csv shapes/*.png`,
		Args: func(cmd *cobra.Command, args []string) error {
			if !cmd.Flags().Changed("matrix") {
				return cli.Args("A", "B")(cmd, args)
			}
			if len(args) < 2 {
				return cli.Usagef("--matrix needs two files or more after the name of its output")
			}
			return nil
		},
		Defaults: pp.Settings{Tol: emdflow.DefaultTol},
		Help: map[string]string{
			"tol": "stop at this certified `gap`: (distance - lower bound) / distance",
			"eps": "l2 `norm` of the mass that may be left unmatched, where each total is 1",
		},
		Flags: func(f *pflag.FlagSet) {
			f.StringVarP(&job.Picture, "output", "o", "", "draw the flux in this `FILE`: .png, .svg or .pdf")
			f.Var(cli.Choice(&job.Style, draw.Arrows, draw.Streamlines, draw.Magnitude), "style", "how the picture shows the flux")
			f.IntVar(&job.Density, "density", 32, "draw up to `N` arrows or streamlines along the longer side")
			f.StringVar(&job.Animation, "animate", "", "film the moving mass in this `FILE`: .mp4 or .gif")
			f.StringVar(&job.Flux, "flux", "", "write the flux to this `FILE`: .npy or Middlebury .flo")
			f.StringVar(&job.Potential, "potential", "", "write the potential that proves the bound to this `FILE`: .npy or .csv")
			f.StringVar(&job.Matrix, "matrix", "", "write the distances between all pairs of the files to this `FILE`: .csv")
			f.Var(cli.Choice(&job.Norm, emdflow.L1, emdflow.L2), "norm", "ground distance: Manhattan or Euclidean")
			f.Var(cli.Choice(&job.Mass, emdflow.Auto, emdflow.Dark, emdflow.Light), "mass", "which pixels of an image are the mass")
			f.Var(cli.Choice(&job.Background, emdflow.Remove, emdflow.Keep), "background", "take an image's plain background off, or count it as mass")
			f.Var(cli.Choice(&job.Layout, emdflow.AutoLayout, emdflow.Grid, emdflow.Histogram), "layout", "what a table holds: only masses, or bins beside them")
			f.Var(cli.Choice(&job.Fit, emdflow.NoFit, emdflow.Resize, emdflow.Pad), "fit", "if the sizes differ: resize B to A, or pad both below and to the right")
			f.Float64Var(&job.PixelSize, "pixel-size", 1, "physical `LENGTH` of a pixel's side, which scales the distances")
			f.StringVar(&job.Unit, "unit", "", "`NAME` of that length's unit, such as mm")
		},
		Run: func(ctx context.Context, env *cli.Env, args []string) (cli.Result, error) {
			if job.Files = args; env.Given("matrix") {
				return job.RunMatrix(ctx, env)
			}
			return job.Run(ctx, env)
		},
	})
}
