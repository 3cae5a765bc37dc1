package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A signalled is the cause of a context that a signal ended.
type signalled struct{ signal syscall.Signal }

func (signalled) Error() string { return interrupted }
func (signalled) Unwrap() error { return context.Canceled }

// untilSignalled returns a context that the first signal ends. A second one kills
// the process. One that is ignored, as under nohup or in a script's background,
// stays so.
func untilSignalled() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		signal.Stop(caught)
		cancel(signalled{s.(syscall.Signal)})
	}()
	return ctx
}

// exit ends the process. If a signal interrupted the work, the process dies by that
// signal: only so does a shell know to leave its loop.
func exit(ctx context.Context, code int) {
	if s, ok := errors.AsType[signalled](context.Cause(ctx)); ok && code == exitInterrupt {
		if os.Getpid() != 1 { // which a container's first process cannot do
			_ = syscall.Kill(os.Getpid(), s.signal)
			time.Sleep(grace) // for another thread to take it
		}
		const bySignal = 128 // as shells report it
		code = bySignal + int(s.signal)
	}
	os.Exit(code)
}
