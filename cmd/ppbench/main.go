// Command ppbench reproduces the four experiments of the Proximal Projection
// paper.
package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli"
	_ "github.com/proxproj/proxproj/internal/cli/openblas"
	"github.com/proxproj/proxproj/internal/paper"
)

func main() { cli.Main(newCommand()) }

const long = `ppbench reproduces the four experiments of H. Heaton, "Proximal Projection Method
for Stable Linearly Constrained Optimization". Each runs PP as the paper sets it,
the paper's rival methods, and PP at the engine's defaults.

Each writes, in the paper's measures:
  DIR/NAME.csv        iterations, violation, objective and seconds of each method
  DIR/NAME.png        violation, objective and residual by iteration
  DIR/NAME-trace.csv  the numbers in that plot
smc has a plot for each rank, such as DIR/smc-rank10.png.`

const examples = `  ppbench bp -o out --trials 10
  ppbench smc -o out --quick
  ppbench spcp street.mp4 -o out --side 320
  ppbench emd a.png b.png -o out`

func newCommand() *cobra.Command {
	root := &cobra.Command{Use: "ppbench", Short: "Reproduce the experiments of the Proximal Projection paper", Long: long, Example: examples}
	root.AddCommand(bpCommand(), spcpCommand(), emdCommand(), smcCommand())
	return root
}

// options are the flags that every experiment has.
type options struct {
	paper.Job

	quick bool
}

// subcommand returns c with the flags that fill in o.
func (o *options) subcommand(c cli.Command) *cobra.Command {
	own := c.Flags
	c.Flags = func(flags *pflag.FlagSet) {
		flags.StringVarP(&o.Dir, "output", "o", "", "write the table and plots to the folder `DIR`")
		flags.IntVar(&o.Trials, "trials", 1, "average `N` trials; the paper takes 10")
		flags.BoolVar(&o.quick, "quick", false, "use a small problem that takes a second or so")
		if own != nil {
			own(flags)
		}
	}
	c.Help = map[string]string{"max-iter": "stop PP and its rivals after `N` iterations (default: as in the paper)"}
	c.Prepare = func(env *cli.Env, _ []string) error {
		switch {
		case o.Dir == "":
			return cli.Usagef("-o DIR is missing")
		case o.Trials < 1:
			return cli.Usagef("--trials is %d; it must be at least 1", o.Trials)
		}
		o.MaxIter = env.Settings.MaxIter
		return nil
	}
	cmd := cli.New(c)
	o.Name = cmd.Name()
	// The paper fixes these settings, and the plots are always written.
	dropFlags(cmd, "tol", "eps", "alpha", "timeout", "trace", "plot")
	if c.Args == nil { // the problem is drawn at random, and no file is read
		cmd.Args = cli.Args()
		dropFlags(cmd, "max-pixels")
	}
	return cmd
}

func (o *options) addSeed(flags *pflag.FlagSet) {
	flags.Uint64Var(&o.Seed, "seed", 1, "draw the first trial's problem from the seed `N`, the next from N+1")
}

func (o *options) run(ctx context.Context, env *cli.Env, cases ...paper.Case) (cli.Result, error) {
	o.Cases = cases
	return o.Run(ctx, env)
}

func dropFlags(cmd *cobra.Command, names ...string) {
	all := cmd.Flags()
	cmd.ResetFlags()
	cmd.Flags().SortFlags = false
	all.VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(names, flag.Name) {
			cmd.Flags().AddFlag(flag)
		}
	})
}
