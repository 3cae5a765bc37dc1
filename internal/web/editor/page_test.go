package editor

import (
	"context"
	"errors"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/proxproj/proxproj/internal/cli"
	"github.com/proxproj/proxproj/internal/web/browsertest"
	"github.com/proxproj/proxproj/internal/web/editor/editortest"
	"github.com/proxproj/proxproj/pkg/media"
)

const mouse, pen, touch = browsertest.Mouse, browsertest.Pen, browsertest.Touch

var grey, white = color.NRGBA{100, 100, 100, 255}, color.NRGBA{255, 255, 255, 255}

func command(run func(context.Context, *cli.Env) (cli.Result, error)) *cobra.Command {
	return cli.New(cli.Command{
		Flags: func(f *pflag.FlagSet) { f.Bool("no-browser", false, "") },
		Run:   func(ctx context.Context, env *cli.Env, _ []string) (cli.Result, error) { return run(ctx, env) },
	})
}

// A bench is the editor on a grey picture of 600x400, with a fill that paints white.
type bench struct {
	editortest.Page
	editortest.Run

	t        *testing.T
	outcomes chan error // a fill waits for one, half done
	masks    chan *media.Image
}

func newBench(t *testing.T, p *browsertest.Page) bench {
	b := bench{Page: editortest.Page{Page: p}, t: t, outcomes: make(chan error, 9), masks: make(chan *media.Image, 1)}
	picture := media.NewImage(600, 400, 1, 8)
	picture.Pix = slices.Repeat([]uint8{grey.R}, 600*400)
	b.Run = editortest.Start(t, command(func(ctx context.Context, env *cli.Env) (cli.Result, error) {
		return new(RegionReport), Run(ctx, env, Task{
			Name: "<b>a&b.png", Picture: picture, NoBrowser: true,
			Fill: func(ctx context.Context, m *media.Image, marked []bool) error {
				for i := range marked {
					m.Pix[i] = 255 // the unmarked ones too, which must not count
				}
				env.Progress("filling", 1, 2)
				select {
				case err := <-b.outcomes:
					return err
				case <-ctx.Done():
					return ctx.Err()
				}
			},
			Save:     func(*media.Image, bool) (string, error) { return "", errors.New("the disk is full") },
			SaveMask: func(mask *media.Image) (string, error) { b.masks <- mask; return "Saved.", nil },
		})
	}))
	p.Resize(900, 600)
	b.Load(b.URL)
	b.SetSize(32)
	return b
}

// wantMarked checks places, as x, y, x, y and so on, both on the screen and in the mask.
func (b bench) wantMarked(marked, unmarked []float64) {
	b.t.Helper()
	b.Press("save-mask")
	mask, screen := <-b.masks, b.Screen()
	for want, xy := range map[bool][]float64{true: marked, false: unmarked} {
		for i := 0; i < len(xy); i += 2 {
			inMask, shown := mask.Pix[int(xy[i+1])*mask.Width+int(xy[i])] == 255, screen(b.At(xy[i], xy[i+1]))
			if inMask != want || (shown != grey) != want {
				b.t.Errorf("at %v the mask is %v and the screen %v, want marked to be %v", xy[i:i+2], inMask, shown, want)
			}
		}
	}
}

func (b bench) wantShown(x, y float64, want color.NRGBA) {
	b.t.Helper()
	if got := b.ColourAt(b.At(x, y)); got != want {
		b.t.Errorf("%v, %v shows as %v, want %v", x, y, got, want)
	}
}

func (b bench) wantSaid(words string) {
	b.t.Helper()
	if got := b.Text("#message"); !strings.Contains(got, words) {
		b.t.Errorf("the page says %q, want %q", got, words)
	}
}

func TestPage(t *testing.T) {
	p := browsertest.Open(t, "about:blank")
	for name, test := range map[string]func(bench){
		"every pointer and tool marks what it shows": testTools,
		"strokes land right after zoom and pan":      testView,
		"fills are compared, undone and reloaded":    testFills,
		"a cancelled or failed step loses nothing":   testFailures,
	} {
		t.Run(name, func(t *testing.T) {
			defer p.Within(t)()
			test(newBench(t, p))
		})
	}
	t.Run("a region is drawn, changed and left alone", func(t *testing.T) {
		defer p.Within(t)()
		testRegion(t, editortest.Page{Page: p})
	})
}

func testTools(b bench) {
	if got := b.Text("h1"); got != "<b>a&b.png" {
		b.t.Errorf("the name reads %q", got)
	}
	b.Stroke(mouse, 50, 50, 250, 50)
	b.Stroke(touch, 50, 120, 150, 120, 250, 120)
	b.Stroke(pen, 50, 190, 250, 190)
	b.Stroke(mouse, 50, 300) // a dot
	b.Keys("e")
	b.Stroke(pen, 200, 20, 200, 220)
	b.Keys("o")
	b.Stroke(pen, 320, 30, 420, 30, 420, 130, 320, 130)
	for _, corner := range [][2]float64{{350, 200}, {550, 200}, {450, 380}, {350, 200}} {
		b.Stroke(mouse, corner[0], corner[1])
	}
	b.Stroke(mouse, 200, 300)
	b.Keys(kb.Escape)
	b.wantMarked(
		[]float64{100, 50, 100, 63, 100, 120, 100, 190, 50, 300, 370, 80, 450, 260},
		[]float64{100, 69, 200, 50, 200, 120, 200, 190, 72, 300, 430, 80, 370, 330, 200, 300})

	b.Press("clear", "brush")
	b.Keys("]]]]") // twice the size
	b.Stroke(mouse, 500, 80)
	b.wantMarked([]float64{529, 80}, []float64{535, 80, 100, 50})
	b.Keys("zz", chromedp.ModifierCtrl)
	b.wantMarked([]float64{100, 50}, []float64{500, 80})

	before := b.At(0, 0)
	b.Stroke(touch, 200, 300, 220, 300, 240, 300)
	if b.wantMarked(nil, []float64{220, 300}); b.At(0, 0) == before {
		b.t.Error("once a pen has been used, a finger should move the picture")
	}
}

func testView(b bench) {
	near := func(what string, got, want browsertest.Point) {
		b.t.Helper()
		if math.Hypot(got.X-want.X, got.Y-want.Y) > 2 {
			b.t.Errorf("%s is at %v, want %v", what, got, want)
		}
	}
	width := func() float64 { return b.At(600, 0).X - b.At(0, 0).X }
	fitted, held := width(), b.At(300, 200)
	b.Wheel(held, -120)
	b.Page.Wait("original.getBoundingClientRect().width > 760")
	near("the place under the wheel", b.At(300, 200), held)

	b.Keys("0")
	left, right := b.At(280, 200), b.At(320, 200)
	b.Fingers([]browsertest.Point{left, b.At(250, 210), b.At(220, 220)}, []browsertest.Point{right, b.At(330, 210), b.At(340, 220)})
	b.Settle()
	if got := width() / fitted; math.Abs(got-3) > 0.05 {
		b.t.Errorf("fingers three times as far apart zoom by %v", got)
	}
	b.Press("move")
	from := b.At(300, 200)
	to := browsertest.Point{X: from.X + 70, Y: from.Y - 40}
	b.Drag(mouse, from, to)
	near("the place dragged", b.At(300, 200), to)

	b.Press("brush")
	b.Stroke(touch, 330, 230)
	b.wantMarked([]float64{330, 230, 344, 230}, []float64{348, 230, 280, 200, 320, 200})

	b.Resize(360, 640)
	b.Keys("0")
	if n := browsertest.Eval[int](b.Page.Page, `[...document.querySelectorAll("button, #original")].map(e => e.getBoundingClientRect())
		.filter(box => box.right > innerWidth || box.bottom > innerHeight).length`); n > 0 {
		b.t.Errorf("%d things do not fit on a phone", n)
	}
}

func testFills(b bench) {
	b.outcomes <- nil
	b.outcomes <- nil
	b.Stroke(mouse, 60, 100, 580, 100) // across two tiles
	b.Keys(kb.Enter)
	b.Settle()
	b.Stroke(mouse, 450, 300)
	b.Press("fill", "compare")
	b.wantShown(100, 100, grey)
	b.wantShown(512, 100, white)
	b.wantShown(512, 150, grey)
	b.Drag(touch, b.Place("#divider", 0.5, 0.5), b.At(200, 200), b.At(70, 200))
	b.wantShown(100, 100, white)

	b.Press("compare", "undo", "undo")
	b.Load(b.URL)
	b.wantMarked([]float64{100, 100}, []float64{450, 300})
	b.Press("redo", "redo")
	b.wantShown(450, 300, white)

	b.Press("finish", "stay", "finish", "discard")
	b.wantSaid("Finished")
	if code, _, stderr := b.Wait(); code != 0 {
		b.t.Errorf("the command ended with %d: %s", code, stderr)
	}
}

func testFailures(b bench) {
	b.Stroke(mouse, 100, 100)
	marked := b.ColourAt(b.At(104, 108))
	b.Click("#fill")
	b.Page.Wait(`document.querySelector("progress").value === 0.5`)
	b.Press("cancel")
	b.wantSaid("Cancelled")
	b.outcomes <- errors.New("nothing to fill it from")
	b.Press("fill")
	b.wantSaid("Nothing to fill it from")
	b.wantShown(104, 108, marked)

	b.outcomes <- nil
	b.Press("fill", "finish", "keep")
	b.wantSaid("The disk is full")
	b.Press("undo")

	b.ExpectError("net::ERR_")
	b.Click("#fill")
	b.Page.Wait(`document.querySelector("progress").value === 0.5`)
	b.Interrupt()
	if code, _, _ := b.Wait(); code != 130 {
		b.t.Errorf("an interrupt during a fill ended with %d", code)
	}
	b.Settle()
	b.wantSaid("The command has ended")
}
