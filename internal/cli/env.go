package cli

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/proxproj/proxproj/internal/cli/stage"
	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

// Env is what a command gets from the shared flags, and its way to the user.
// Its methods are safe for concurrent use.
type Env struct {
	// Settings holds --tol, --max-iter, --alpha and --timeout. History is set if
	// --trace or --plot needs it.
	Settings pp.Settings

	Eps     float64      // --eps; Given("eps") tells 0 from absent
	Force   bool         // --force
	Memory  Bytes        // --memory, or less if the system allows less
	Limits  media.Limits // --max-pixels and Memory, for reading inputs
	Outputs *stage.Set   // committed when Run succeeds

	cmd     *cobra.Command
	shared  *sharedFlags
	memory  budget
	console *console
	member  *member // nil but in a batch
	failed  atomic.Bool
	serving atomic.Bool
}

// Given reports whether the flag of this name is on the command line.
func (e *Env) Given(flag string) bool { return e.cmd.Flags().Changed(flag) }

// Warnf prints a warning, unless it has been printed before, and adds it to the
// report.
func (e *Env) Warnf(format string, args ...any) {
	e.console.warn(e.member.note(e.Outputs.Unstage(fmt.Sprintf(format, args...))))
}

// Warn passes on the warnings of a reader, as Warnf does. An empty one is none.
func (e *Env) Warn(warnings ...string) {
	for _, w := range warnings {
		if w != "" {
			e.Warnf("%s", w)
		}
	}
}

// Fail prints an error that does not stop the run, such as one bad file of a
// batch. The command will exit with 1.
func (e *Env) Fail(err error) {
	e.failed.Store(true)
	e.console.print(e.explain(err).Error())
}

// Progress shows that done of total steps are finished, if standard error is a
// terminal. A new label or total starts a new bar. It is cheap to call often.
func (e *Env) Progress(label string, done, total int) {
	if e.member != nil {
		label, done, total = e.member.progress(label, done, total)
	}
	e.console.progress(label, done, total)
}

// Convergence returns a [pp.Settings.Progress] that shows the gap's way down to
// tol, on a logarithmic scale.
func (e *Env) Convergence(label string, tol float64) func(iteration int, gap float64) {
	const steps = 1000
	var first, share float64
	return func(iteration int, gap float64) {
		if first == 0 && !math.IsInf(gap, 0) {
			first = gap
		}
		if tol > 0 && gap > 0 && first > tol {
			share = max(share, math.Log(first/gap)/math.Log(first/tol))
		}
		if e.Settings.MaxIter > 0 {
			share = max(share, float64(iteration)/float64(e.Settings.MaxIter))
		}
		e.Progress(label, int(steps*min(share, 1)), steps)
	}
}

// CheckMemory refuses a job that needs more bytes than Memory. The message
// begins with what, such as "a 4096x4096 grid", and ends with the way out; a
// command can wrap it to add another: fmt.Errorf("%w, or use --size", err).
func (e *Env) CheckMemory(what string, need int64) error {
	if Bytes(need) <= e.Memory {
		return nil
	}
	return fmt.Errorf("%s needs about %v of memory, over the limit of %v; %s",
		what, Bytes(need).rounded(), e.Memory.rounded(), e.memory.advice())
}

// explain restates err in the user's terms: final names, and the flag to change.
func (e *Env) explain(err error) error {
	text := e.Outputs.Unstage(err.Error())
	switch {
	case errors.Is(err, media.ErrPixelLimit):
		text += "; raise --max-pixels"
	case errors.Is(err, media.ErrMemoryLimit):
		text += "; " + e.memory.advice()
	}
	return &restated{text, err}
}

type restated struct {
	text string
	err  error
}

func (r *restated) Error() string { return r.text }
func (r *restated) Unwrap() error { return r.err }

func (e *Env) close() {
	e.console.endProgress()
	e.Outputs.Close()
}
