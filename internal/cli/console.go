package cli

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// console shares standard error between messages and one progress bar.
type console struct {
	mu       sync.Mutex
	program  string
	out      io.Writer
	showBars bool
	warnings []string
	warned   map[string]bool

	bar   *progressbar.ProgressBar
	label string

	watcher func(done, total int) // takes the progress instead of the bar
}

func newConsole(program string, out io.Writer, quiet bool) *console {
	file, ok := out.(*os.File)
	terminal := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &console{program: program, out: out, showBars: terminal && !quiet, warned: map[string]bool{}}
}

func (c *console) print(message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	fmt.Fprintf(c.out, "%s: %s\n", c.program, oneLine(message))
}

func (c *console) warn(message string) {
	c.mu.Lock()
	repeated := c.warned[message]
	if !repeated {
		c.warned[message] = true
		c.warnings = append(c.warnings, message)
	}
	c.mu.Unlock()
	if !repeated {
		c.print("warning: " + message)
	}
}

func (c *console) progress(label string, done, total int) {
	if c.watcher != nil {
		c.watcher(done, total)
		return
	}
	if !c.showBars || total <= 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil || label != c.label || total != c.bar.GetMax() || c.bar.IsFinished() && done < total {
		if c.bar != nil {
			_ = c.bar.Clear()
		}
		c.label = label
		c.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(c.out),
			progressbar.OptionSetDescription(oneLine(label)),
			progressbar.OptionSetWidth(30),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionClearOnFinish())
	}
	_ = c.bar.Set(min(done, total))
}

func (c *console) endProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		c.bar = nil
	}
}

// Say prints what the user has to know to go on, even under --quiet.
func (e *Env) Say(message string) { e.console.print(message) }

// DivertProgress sends progress to watcher instead of the terminal. It is not to
// be called while work is under way.
func (e *Env) DivertProgress(watcher func(done, total int)) { e.console.watcher = watcher }

// NameSome lists at most so many names, and counts the rest.
func NameSome(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s, and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// oneLine escapes control characters, which a file name or a cell may hold, so
// that a message is one line and cannot steer the terminal.
func oneLine(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
