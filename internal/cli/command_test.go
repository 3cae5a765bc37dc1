package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/pkg/media"
	"github.com/proxproj/proxproj/pkg/pp"
)

type demoResult struct {
	Report

	Input string `json:"input"`
}

func (r *demoResult) Summary() string { return "read " + r.Input }

type outcome struct {
	code           int
	stdout, stderr string
	files          string
}

// run executes, in a folder that holds the file "in", a command that writes the
// file "out" and then does work.
func run(t *testing.T, line string, work func(env *Env, result *demoResult, interrupt func()) error) outcome {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("in", nil, 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out, norm := "", "l1"
	cmd := New(Command{
		Use: "demo INPUT", Short: "Show the shared behaviour", Long: ".dots and back\\slashes", Args: Args("INPUT"),
		Defaults: pp.Settings{Tol: 1e-3},
		Flags: func(f *pflag.FlagSet) {
			f.StringVarP(&out, "output", "o", "out", "the output")
			f.Var(Choice(&norm, "l1", "l2"), "norm", "the norm")
		},
		Run: func(_ context.Context, env *Env, args []string) (Result, error) {
			path, err := env.Outputs.File(out)
			if err != nil {
				return nil, err
			}
			stats := pp.Stats{Status: pp.Converged, Iterations: 1, History: []pp.Record{{Iteration: 1}}}
			result := &demoResult{NewReport(stats, env.Eps, time.Second), args[0]}
			if err := os.WriteFile(path, nil, 0o666); err != nil || work == nil {
				return result, err
			}
			return result, work(env, result, cancel)
		},
	})
	var stdout, stderr strings.Builder
	cmd.SetArgs(append([]string{}, strings.Fields(line)...))
	cmd.SetOut(&stdout)
	cmd.SetErr(&stderr)
	code := Execute(ctx, cmd)
	entries, _ := os.ReadDir(".")
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return outcome{code, stdout.String(), stderr.String(), strings.Join(names, " ")}
}

func TestSuccessPrintsOnlyTheResult(t *testing.T) {
	for line, want := range map[string]outcome{
		"in":                           {0, "read in\n", "", "in out"},
		"completion":                   {0, "read completion\n", "", "in out"},
		"in -q --trace t --plot p.svg": {0, "", "", "in out p.svg t"},
		"--json in --quiet --eps 0.5":  {0, `{"status":"converged","iterations":1,"objective":0,"eps":0.5,"violation":0,"seconds":1,"warnings":[],"input":"in"}` + "\n", "", "in out"},
	} {
		if got := run(t, line, nil); got != want {
			t.Errorf("%s: got %+v, want %+v", line, got, want)
		}
	}
}

func (o outcome) wantFailure(t *testing.T, code int, message string) {
	t.Helper()
	if o.code != code || o.stdout != "" || o.files != "in" || strings.Count(o.stderr, "\n") != 1 || !strings.Contains(o.stderr, message) {
		t.Errorf("got %+v, want exit code %d and one line with %q", o, code, message)
	}
}

func TestWrongUsageExitsWith2(t *testing.T) {
	for line, want := range map[string]string{
		"":                  "demo: INPUT is missing (see demo --help)",
		"in more":           `unexpected argument "more"`,
		"in --bogus":        "--bogus",
		"in --tol -1":       "--tol is -1",
		"in --tol nan":      "--tol is NaN",
		"in --eps inf":      "--eps is +Inf",
		"in --alpha 0":      "--alpha is 0",
		"in --max-iter 0":   "--max-iter is 0",
		"in --threads -2":   "--threads is -2",
		"in --timeout -3s":  "such as 30s",
		"in --memory 512":   "only 512 bytes",
		"in --max-pixels 0": "positive number",
		"in --norm l3":      "one of l1, l2",
		"in --plot p.jpg":   ".png, .svg or .pdf",
		"in --trace=":       "needs a file name",
	} {
		run(t, line, nil).wantFailure(t, exitUsage, want)
	}
}

func TestFailuresLeaveOneLineAndNoOutput(t *testing.T) {
	run(t, "in -o in --force", nil).wantFailure(t, exitFailure, "the output in is the input in")
	run(t, "in --trace absent/t.csv", nil).wantFailure(t, exitFailure, "absent does not exist")
	run(t, "in --trace out", nil).wantFailure(t, exitFailure, "two outputs")
	for want, work := range map[string]func(*Env) error{
		`demo: two\nlines`:       func(*Env) error { return errors.New("two\nlines") },
		"raise --max-pixels":     func(env *Env) error { return env.Limits.Check("in", 2000, 501, 1) },
		"64 MiB; raise --memory": func(env *Env) error { return env.Limits.Check("in", 1000, 1000, 99) },
		"a job needs about 3.0 GiB of memory, over the limit of 64 MiB; raise --memory": func(env *Env) error { return env.CheckMemory("a job", 3<<30) },
		"cannot write p.png: an image": func(env *Env) error {
			path, _ := env.Outputs.Fork(false).File("p.png")
			return media.WriteImage(path, new(media.Image))
		},
	} {
		run(t, "in --max-pixels 1M --memory 64M", func(env *Env, _ *demoResult, _ func()) error { return work(env) }).wantFailure(t, exitFailure, want)
	}
}

func TestAnInterruptDiscardsEvenAFinishedResult(t *testing.T) {
	run(t, "in", func(_ *Env, _ *demoResult, interrupt func()) error {
		interrupt()
		return nil
	}).wantFailure(t, exitInterrupt, "interrupted")
}

func TestOneBadFileOfABatchKeepsTheRest(t *testing.T) {
	got := run(t, "in", func(env *Env, _ *demoResult, _ func()) error {
		env.Fail(errors.New("one is bad"))
		return nil
	})
	if want := (outcome{exitFailure, "read in\n", "demo: one is bad\n", "in out"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestALimitIsAWarningAndAStatus(t *testing.T) {
	got := run(t, "in --json", func(env *Env, result *demoResult, _ func()) error {
		env.Warnf("odd")
		env.Warnf("odd")
		env.Progress("not on a terminal", 1, 2)
		result.Status = pp.TimeLimit.String()
		return nil
	})
	var report Report
	if err := json.Unmarshal([]byte(got.stdout), &report); err != nil || len(report.Warnings) != 2 {
		t.Fatalf("got %+v, %v", got, err)
	}
	if want := fmt.Sprintf("demo: warning: odd\ndemo: warning: %s\n", report.Warnings[1]); got.code != 0 || got.stderr != want || !strings.Contains(want, "--timeout") {
		t.Errorf("got %+v", got)
	}
}

func TestFlagsBecomeSettings(t *testing.T) {
	for line, want := range map[string]string{
		"in": "0.001 0 0s 0 false false",
		"in --tol 1e-5 --max-iter 7 --timeout 1m30s --alpha 2 --eps 0 --trace t": "1e-05 7 1m30s 2 true true",
		"in --tol 0 --timeout 0.5": "-1 0 500ms 0 false false",
	} {
		var got string
		run(t, line, func(env *Env, _ *demoResult, _ func()) error {
			s := env.Settings
			got = fmt.Sprint(s.Tol, s.MaxIter, s.Timeout, s.Alpha, s.History, env.Given("eps"))
			return nil
		})
		if got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestTheCommandDescribesItself(t *testing.T) {
	openCV, _ := media.Versions()
	for line, wants := range map[string][]string{
		"--version":           {"demo " + buildVersion() + "\n", "OpenCV " + openCV, "BLAS", "vector instructions: "},
		"--help":              {"--norm l1|l2", "(default 0.001)"},
		"--generate man":      {".TH DEMO 1", `\&.dots and back\eslashes`, ".B \\-\\-max\\-iter N\n"},
		"--generate bash":     {"__start_demo"},
		"__complete --norm l": {"l1\nl2\n"},
	} {
		got := run(t, line, nil)
		for _, want := range wants {
			if got.code != 0 || got.files != "in" || !strings.Contains(got.stdout, want) {
				t.Errorf("%s: got %+v, want %q", line, got, want)
			}
		}
	}
}

func TestTheProgressBarGivesWayToMessages(t *testing.T) {
	var screen strings.Builder
	c := newConsole("demo", &screen, false)
	c.showBars = true
	c.progress("solving", 1, 4)
	c.warn("odd")
	c.endProgress()
	if got := screen.String(); !strings.Contains(got, "solving  25%") || !strings.Contains(got, " \rdemo: warning: odd\n") {
		t.Errorf("the terminal gets %q", got)
	}
}
