// Package cli is the behaviour that the commands share: flags, signals, exit
// codes, messages, limits, the report, and outputs that appear whole.
//
// A command's main function is one line:
//
//	func main() { cli.Main(cli.New(cli.Command{...})) }
package cli

import (
	"context"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli/stage"
	"github.com/proxproj/proxproj/internal/cli/trace"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// A Command describes one program.
type Command struct {
	// The help text, as in [cobra.Command].
	Use, Short, Long, Example string

	// Args checks the arguments; see [Args]. They are taken to be inputs, which
	// no output may replace.
	Args cobra.PositionalArgs

	// Defaults gives Tol and MaxIter where the flags are absent. Zero leaves
	// the choice to the solver.
	Defaults pp.Settings

	// Memory is the default of --memory. Zero means what the machine can spare.
	Memory Bytes

	// Flags adds the command's own flags.
	Flags func(*pflag.FlagSet)

	// Groups sorts those that are not for every day, in the help.
	Groups []Group

	// Help replaces the help of shared flags, by name: "tol", "eps", "memory".
	Help map[string]string

	// Prepare, if not nil, runs before --trace and --plot are checked. It is the
	// place to reject flag values with [Usagef], and to create an output folder
	// that those two files may lie in.
	Prepare func(env *Env, args []string) error

	// Run does the work. If it succeeds, env.Outputs is committed and the result
	// is printed; if not, or if ctx has ended, the outputs are discarded.
	Run func(ctx context.Context, env *Env, args []string) (Result, error)
}

// New returns c as a cobra command with the shared flags.
func New(c Command) *cobra.Command {
	cmd := &cobra.Command{Use: c.Use, Short: c.Short, Long: c.Long, Example: c.Example, Args: c.Args}
	flags := cmd.Flags()
	flags.SortFlags = false
	cmd.SetUsageFunc(usage(c.Groups))
	if c.Flags != nil {
		c.Flags(flags)
	}
	shared := newSharedFlags(flags, c)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := shared.check(); err != nil {
			return err
		}
		env := newEnv(cmd, shared)
		defer env.close()
		defer onAbandon(cmd.Context(), env)()
		runtime.GOMAXPROCS(env.memory.workers)
		debug.SetMemoryLimit(int64(env.memory.heapTarget()))
		if err := c.run(cmd.Context(), env, args); err != nil {
			return env.explain(err)
		}
		if env.failed.Load() {
			return errReported
		}
		return nil
	}
	return cmd
}

func newEnv(cmd *cobra.Command, shared *sharedFlags) *Env {
	workers := runtime.GOMAXPROCS(0)
	if shared.threads > 0 {
		workers = min(shared.threads, runtime.NumCPU())
	}
	memory := newBudget(shared.memory, cmd.Flags().Changed("memory"), workers)
	return &Env{
		Settings: shared.settings(),
		Eps:      shared.eps,
		Force:    shared.force,
		Memory:   memory.limit(),
		Limits:   media.Limits{Pixels: int64(shared.maxPixels), Bytes: int64(memory.limit())},
		Outputs:  stage.New(shared.force),
		cmd:      cmd,
		shared:   shared,
		memory:   memory,
		console:  newConsole(cmd.Root().Name(), cmd.ErrOrStderr(), shared.quiet),
	}
}

func (c Command) run(ctx context.Context, env *Env, args []string) error {
	if err := env.Outputs.Protect(args...); err != nil {
		return err
	}
	if c.Prepare != nil {
		if err := c.Prepare(env, args); err != nil {
			return err
		}
	}
	writeHistory, err := declareHistory(env)
	if err != nil {
		return err
	}
	result, err := c.Run(ctx, env, args)
	if err != nil {
		return err
	}
	if err := writeHistory(result.common().History); err != nil {
		return err
	}
	if env.serving.Load() {
		return env.signOff(ctx, result)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	text, err := env.render(result)
	if err != nil {
		return err
	}
	if err := env.Outputs.Commit(); err != nil {
		return err
	}
	env.console.endProgress()
	if len(text) > 0 {
		_, err = env.cmd.OutOrStdout().Write(text)
	}
	return err
}

// declareHistory checks --trace and --plot, and returns how to write them.
func declareHistory(env *Env) (write func([]pp.Record) error, err error) {
	var table, picture string
	if env.Given("trace") {
		if table, err = env.Outputs.File(env.shared.trace); err != nil {
			return nil, err
		}
	}
	if env.Given("plot") {
		if picture, err = env.Outputs.File(env.shared.plot); err != nil {
			return nil, err
		}
	}
	return func(records []pp.Record) error {
		if table != "" {
			if err := trace.WriteCSV(table, trace.Series{Records: records}); err != nil {
				return err
			}
		}
		if picture != "" {
			return trace.WritePlot(picture, trace.Series{Records: records})
		}
		return nil
	}, nil
}

// Args accepts exactly the named arguments, and says which one is missing.
func Args(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return Usagef("%s is missing", names[len(args)])
		case len(args) > len(names):
			return Usagef("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}
