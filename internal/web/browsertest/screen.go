package browsertest

import (
	"bytes"
	"image/color"
	"image/png"
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/page"
)

func (p *Page) capture() []byte {
	p.t.Helper()
	return call(p, page.CaptureScreenshot, page.CaptureScreenshotParams{OptimizeForSpeed: new(true)}).Data
}

// Screenshot writes the window to $SCREENSHOTS/name.png, if that variable is set.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	if dir := os.Getenv("SCREENSHOTS"); dir != "" {
		if err := os.WriteFile(filepath.Join(dir, name+".png"), p.capture(), 0o666); err != nil {
			p.t.Fatal(err)
		}
	}
}

// Screen returns the colours that the user sees now.
func (p *Page) Screen() func(at Point) color.NRGBA {
	p.t.Helper()
	screen, err := png.Decode(bytes.NewReader(p.capture()))
	if err != nil {
		p.t.Fatal(err)
	}
	return func(at Point) color.NRGBA {
		return color.NRGBAModel.Convert(screen.At(int(at.X), int(at.Y))).(color.NRGBA)
	}
}

// ColourAt is the colour that the user sees at one point.
func (p *Page) ColourAt(at Point) color.NRGBA {
	p.t.Helper()
	return p.Screen()(at)
}
