package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"
)

// endless makes a job run until it is stopped.
var endless = []string{"--force", "--tol", "0", "--max-iter", "1000000000"}

// startEndless returns once the job has begun to stage its outputs.
func startEndless(f folder, j job) *process {
	f.t.Helper()
	return awaitStaging(f, f.run(j.args(endless...)))
}

func awaitStaging(f folder, p *process) *process {
	f.t.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		beside, _ := filepath.Glob(f.path(".proxproj-partial-*/lock"))
		inside, _ := filepath.Glob(f.path("out/.proxproj-partial-*/lock"))
		if beside != nil || inside != nil {
			time.Sleep(50 * time.Millisecond) // into the solve, most likely
			return p
		}
	}
	f.t.Fatal("the command stages nothing")
	return nil
}

func TestAnInterruptLeavesNothingBehind(t *testing.T) {
	eachJob(t, func(t *testing.T, f folder, j job) {
		before := f.snapshot()
		p := startEndless(f, j)
		check(t, p.Process.Signal(os.Interrupt))
		p.wantDeathBy(syscall.SIGINT)
		wantSame(t, f.snapshot(), before)
	})
}

// wantDeathBy waits for a run that ends as a shell needs to see it end.
func (p *process) wantDeathBy(signal syscall.Signal) {
	p.t.Helper()
	if p.wantFailure(-1, "interrupted"); p.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal {
		p.t.Errorf("%q ends with %v, want the signal %v", p.Args[3:], p.ProcessState, signal)
	}
}

func TestAnIgnoredInterruptStaysIgnored(t *testing.T) {
	f := newFolder(t)
	p := awaitStaging(f, f.startAfter(`trap "" INT && `, jobs[0].args(endless...)))
	check(t, p.Process.Signal(syscall.SIGINT))
	time.Sleep(100 * time.Millisecond) // so that the first is not overtaken
	check(t, p.Process.Signal(syscall.SIGTERM))
	p.wantDeathBy(syscall.SIGTERM)
}

func TestAnEarlierOutputSurvivesEveryEnding(t *testing.T) {
	eachJob(t, func(t *testing.T, f folder, j job) {
		f.run(j.args()).wantSuccess()
		earlier := f.snapshot()

		f.run(j.args()).wantFailure(1, "exists", "--force")
		wantSame(t, f.snapshot(), earlier)

		// A limit on the size of files fails writes as a full disk does.
		f.start("-f 2", j.args("--force")).wantFailure(1, "write out", "file too large")
		wantSame(t, f.snapshot(), earlier)

		p := startEndless(f, j)
		check(t, p.Process.Signal(syscall.SIGTERM))
		p.wantDeathBy(syscall.SIGTERM)
		wantSame(t, f.snapshot(), earlier)

		p = startEndless(f, j)
		check(t, p.Process.Kill())
		p.exitCode()
		wantSame(t, f.snapshot().visible(), earlier.visible())

		// The next run clears away what the killed one left.
		f.run(j.args("--force")).wantSuccess()
		if got := f.snapshot().names(); !slices.Equal(got, earlier.names()) {
			t.Errorf("there are %q, and there were %q", got, earlier.names())
		}
	})
}

// The jobs are endless, so a check that came after the work would never come.
func TestBadOutputsAreFoundBeforeTheWork(t *testing.T) {
	eachJob(t, func(t *testing.T, f folder, j job) {
		before := f.snapshot()
		input := j.args()[1]
		f.run(append(j.args(endless...), "-o", input+"/x.png")).wantFailure(1, input)
		f.run(append(j.args(endless...), "--plot", "absent/plot.png")).wantFailure(1, "absent/plot.png")
		f.run(append(j.args(endless...), "--trace", input)).wantFailure(1, "is the input")
		wantSame(t, f.snapshot(), before)
	})
}

func TestAMaskIsNeverOverwritten(t *testing.T) {
	f := newFolder(t)
	before := f.snapshot()
	f.run([]string{"inpaint", "in.jpg", "--mask", "in-a.png", "-o", "in-a.png", "--force"}).wantFailure(1, "is the input")
	f.run([]string{"bgsub", "in.mp4", "--roi", "in-a.png", "-o", "out", "--plot", "in-a.png", "--force"}).wantFailure(1, "is the input")
	wantSame(t, f.snapshot(), before)
}
