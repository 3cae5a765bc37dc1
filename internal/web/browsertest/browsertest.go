// Package browsertest drives the project's pages in headless Chromium, as a
// user would, and fails the test on any error in the page's console.
package browsertest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	js "github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience bounds each step. It is long because only a failing test waits for it.
const patience = time.Minute

// A Page is one tab of a browser of its own, which ends with the test.
type Page struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	errors   []string
	expected []string
}

var findBrowser = sync.OnceValues(func() ([]byte, error) {
	_, here, _, _ := runtime.Caller(0)
	return exec.Command("bash", filepath.Join(filepath.Dir(here), "../../../scripts/find-tool.sh"), "chromium").Output()
})

// Open starts a browser with a window of 1280x800 and loads address in it.
func Open(t testing.TB, address string) *Page {
	t.Helper()
	program, err := findBrowser()
	if err != nil {
		t.Fatalf("neither Chromium nor Google Chrome is on PATH; see scripts/deps.sh tools: %v", err)
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(strings.TrimSpace(string(program))),
		chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		// These save time: the first three would each start a renderer that no test uses.
		chromedp.Flag("disable-features", "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,RenderDocument,BackForwardCache,Translate"),
		chromedp.Flag("disable-software-rasterizer", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
	)...)
	ctx, closeTab := chromedp.NewContext(ctx)
	p := &Page{t: t, ctx: ctx}
	t.Cleanup(func() {
		closeTab()
		stop()
		p.report()
	})
	if err := chromedp.Listen(ctx, p.hear); err != nil {
		t.Fatalf("starting %s: %v", program, err)
	}
	p.Resize(1280, 800)
	p.Go(address)
	return p
}

// Within makes a subtest answer for the page, until the function returned is called.
func (p *Page) Within(t testing.TB) (leave func()) {
	outer := p.t
	p.t = t
	return func() {
		p.report()
		p.t = outer
	}
}

// FileURL is the address of the file at an absolute path.
func FileURL(path string) string { return (&url.URL{Scheme: "file", Path: path}).String() }

func (p *Page) hear(event any) {
	var text string
	switch e := event.(type) {
	case *js.EventExceptionThrown:
		text = e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			text += " " + thrown.Description
		}
	case *js.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "assert" {
			text = "console." + string(e.Type)
			for _, arg := range e.Args {
				text += " " + string(arg.Value) + arg.Description
			}
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" {
			text = e.Entry.Text + " " + e.Entry.URL
		}
	}
	if text != "" {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.errors = append(p.errors, text)
	}
}

// ExpectError lets pass the console's errors that contain words, such as the
// one for a request that the test means to be refused.
func (p *Page) ExpectError(words string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.expected = append(p.expected, words)
}

func (p *Page) unexpected() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.errors), func(text string) bool {
		return slices.ContainsFunc(p.expected, func(words string) bool { return strings.Contains(text, words) })
	})
}

func (p *Page) report() {
	for _, text := range p.unexpected() {
		p.t.Errorf("the page's console: %s", text)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.errors = nil
}

func run[T any](p *Page, what string, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		p.t.Fatalf("%s: %v", what, err)
	}
	return value
}

func call[P, R any](p *Page, command cdp.Command[P, R], params P) R {
	p.t.Helper()
	return run(p, fmt.Sprintf("%T", params), func(ctx context.Context, tab *chromedp.Target) (R, error) {
		return cdp.Call(ctx, tab, command, params)
	})
}

// Go loads another address.
func (p *Page) Go(address string) {
	p.t.Helper()
	run(p, "loading "+address, chromedp.Navigate(address))
}

// Resize sets the size of the window's inside, in CSS pixels.
func (p *Page) Resize(width, height int) {
	p.t.Helper()
	run(p, "resizing", chromedp.EmulateViewport(int64(width), int64(height)))
}

// Scheme says that the user prefers "light" or "dark".
func (p *Page) Scheme(name string) {
	p.t.Helper()
	call(p, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}},
	})
}

// Eval returns the value of a JavaScript expression, or of the promise that it gives.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	return run(p, expression, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Wait returns once a JavaScript expression is true. It outlasts a change of page.
func (p *Page) Wait(condition string) {
	p.t.Helper()
	run(p, "waiting for "+condition, chromedp.Func(func(ctx context.Context, tab *chromedp.Target) error {
		for {
			met, err := chromedp.Evaluate[bool]("!!("+condition+")")(ctx, tab)
			if met {
				return nil
			}
			select {
			case <-ctx.Done():
				return errors.Join(ctx.Err(), err)
			case <-time.After(20 * time.Millisecond):
			}
		}
	}))
}

// Query is the JavaScript for the first element that a CSS selector matches.
func Query(selector string) string {
	quoted, _ := json.Marshal(selector) // a string always encodes
	return "document.querySelector(" + string(quoted) + ")"
}

// Text is what the first element that selector matches shows.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	return Eval[string](p, Query(selector)+".innerText")
}
