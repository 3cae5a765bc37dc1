package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// servingGrace replaces grace for a command that is stopped by a signal as a rule,
// and then has outputs to finish.
const servingGrace = time.Minute

// Serve gives the command standard input and output, for as long as it runs. Its
// result then goes to standard error, also after an interrupt.
func (e *Env) Serve() (io.Reader, io.Writer) {
	e.serving.Store(true)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // so that a reader who leaves is an error, not a kill
	return e.cmd.InOrStdin(), e.cmd.OutOrStdout()
}

// Notef prints news that may come again and again, and keeps nothing of it.
func (e *Env) Notef(format string, args ...any) { e.console.print(fmt.Sprintf(format, args...)) }

// signOff prints the result of a command that has served.
func (e *Env) signOff(ctx context.Context, result Result) error {
	text, err := e.render(result)
	if err == nil {
		_, err = e.cmd.ErrOrStderr().Write(text)
	}
	return cmp.Or(err, ctx.Err())
}

func (e *Env) grace() time.Duration {
	if e.serving.Load() {
		return servingGrace
	}
	return grace
}
