// Package editortest runs a command that serves the editor, and works its page.
package editortest

import (
	"bytes"
	"context"
	"fmt"
	"regexp"
	"testing"

	"github.com/spf13/cobra"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/browsertest"
)

// A Run is a command that is serving the editor.
type Run struct {
	URL       string
	Interrupt func()

	// Wait returns once the command has ended.
	Wait func() (code int, stdout, stderr string)
}

// console passes on the first address that is printed.
type console struct {
	bytes.Buffer

	address chan string
}

var address = regexp.MustCompile(`http://\S+`)

func (c *console) Write(line []byte) (int, error) {
	if found := address.Find(line); found != nil {
		c.address <- string(found)
	}
	return c.Buffer.Write(line)
}

// Start runs cmd with args and --no-browser, and returns when it has printed its address.
func Start(t testing.TB, cmd *cobra.Command, args ...string) Run {
	t.Helper()
	var stdout bytes.Buffer
	stderr := console{address: make(chan string, 1)}
	cmd.SetArgs(append(args, "--no-browser"))
	cmd.SetOut(&stdout)
	cmd.SetErr(&stderr)
	ctx, interrupt := context.WithCancel(t.Context())
	var code int
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		code = cli.Execute(ctx, cmd)
	}()
	t.Cleanup(func() { <-ended })
	run := Run{Interrupt: interrupt, Wait: func() (int, string, string) {
		<-ended
		return code, stdout.String(), stderr.String()
	}}
	select {
	case run.URL = <-stderr.address:
	case <-ended:
		t.Fatalf("the command ended with %d before it served a page: %s", code, &stderr.Buffer)
	}
	return run
}

// A Page is the editor in a browser.
type Page struct{ *browsertest.Page }

// Load opens the editor, and waits until it is ready.
func (p Page) Load(address string) {
	p.Go(address)
	p.Settle()
}

// Settle waits until the server has done all that was asked, and the page shows it.
func (p Page) Settle() {
	p.Wait(`document.body.ariaBusy === "false"`)
	browsertest.Eval[int](p.Page, "new Promise(drawn => requestAnimationFrame(() => drawn(0)))")
}

// Press clicks the buttons with these ids, and lets the page settle after each.
func (p Page) Press(ids ...string) {
	for _, id := range ids {
		p.Click("#" + id)
		p.Settle()
	}
}

// At returns where in the window a place of the picture is shown.
func (p Page) At(x, y float64) browsertest.Point {
	return browsertest.Eval[browsertest.Point](p.Page, fmt.Sprintf(`(box => ({
		x: box.x + %g * box.width / original.naturalWidth, y: box.y + %g * box.height / original.naturalHeight,
	}))(original.getBoundingClientRect())`, x, y))
}

// Stroke drags through places of the picture, given as x, y, x, y and so on.
func (p Page) Stroke(pointer browsertest.Pointer, xy ...float64) {
	var path []browsertest.Point
	for i := 0; i < len(xy); i += 2 {
		path = append(path, p.At(xy[i], xy[i+1]))
	}
	p.Drag(pointer, path...)
	p.Settle()
}

// SetSize moves the brush's slider to a diameter, in the picture's pixels.
func (p Page) SetSize(diameter float64) {
	p.Wait(fmt.Sprintf(`size.value = Math.log2(%g), size.dispatchEvent(new Event("input")), size.dispatchEvent(new Event("change"))`, diameter))
}
