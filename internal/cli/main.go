package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/proxproj/proxproj/pkg/media"
)

// Exit codes.
const (
	exitSuccess   = 0
	exitFailure   = 1
	exitUsage     = 2
	exitInterrupt = 130 // which Main turns into death by the signal
)

// grace is how long an interrupted command has to return before the process
// cleans up and exits without it.
const grace = time.Second

const interrupted = "interrupted"

// errReported makes a command fail whose errors have been printed.
var errReported = errors.New("failed in part")

type usageError struct{ error }

// Usagef returns an error for a wrong command line, which exits with 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Main runs root on the process's arguments, and exits. Root may come from
// [New] or be any cobra command; the context of its RunE ends on an interrupt.
func Main(root *cobra.Command) {
	media.Silence()
	ctx := untilSignalled()
	exit(ctx, Execute(ctx, root))
}

// Execute runs root, prints its error on one line, and returns the exit code.
func Execute(ctx context.Context, root *cobra.Command) int {
	root.SilenceErrors, root.SilenceUsage = true, true
	addVersion(root)
	addPackaging(root)
	started := false
	onStart(root, func() { started = true })
	cmd, err := root.ExecuteContextC(ctx)
	say := newConsole(root.Name(), root.ErrOrStderr(), true).print
	switch {
	case err == nil:
		return exitSuccess
	case ctx.Err() != nil:
		say(interrupted)
		return exitInterrupt
	case !started || errors.As(err, new(usageError)):
		say(fmt.Sprintf("%v (see %s --help)", err, cmd.CommandPath()))
		return exitUsage
	case !errors.Is(err, errReported):
		say(err.Error())
	}
	return exitFailure
}

// onStart arranges for note to be called when cmd or a subcommand begins to
// run. Any error before that is cobra's, about the command line.
func onStart(cmd *cobra.Command, note func()) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			note()
			return run(cmd, args)
		}
	}
	for _, sub := range cmd.Commands() {
		onStart(sub, note)
	}
}

// onAbandon closes env and exits if ctx ends and stop is not called in time,
// as when the work is inside a long library call.
func onAbandon(ctx context.Context, env *Env) (stop func()) {
	returned := make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		select {
		case <-returned:
		case <-time.After(env.grace()):
			env.close()
			env.console.print(interrupted)
			exit(ctx, exitInterrupt)
		}
	})
	return func() {
		cancel()
		close(returned)
	}
}
