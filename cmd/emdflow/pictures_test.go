package main

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/internal/emdflow/draw"
	"github.com/proxproj/proxproj/pkg/media"
)

// The map of a 64 by 40 grid has 16 pixels to a cell.
var mapArea = image.Rect(32, 104, 32+16*width, 104+16*height)

// find returns the number of the map's pixels that are close to a colour, and
// their centre in cells.
func find(img *media.Image, c color.RGBA) (n int, x, y float64) {
	for py := mapArea.Min.Y + 2; py < mapArea.Max.Y-2; py++ {
		for px := mapArea.Min.X + 2; px < mapArea.Max.X-2; px++ {
			p := img.NRGBA64At(px, py)
			if math.Abs(float64(p.R>>8)-float64(c.R))+math.Abs(float64(p.G>>8)-float64(c.G))+math.Abs(float64(p.B>>8)-float64(c.B)) < 9 {
				n, x, y = n+1, x+float64(px-mapArea.Min.X), y+float64(py-mapArea.Min.Y)
			}
		}
	}
	return n, x / 16 / float64(n), y / 16 / float64(n)
}

var ink = color.RGBA{0x14, 0x14, 0x14, 0xFF}

func wantSquares(t *testing.T, name string) {
	t.Helper()
	img := must(media.ReadImage(name, media.Limits{}))
	for colour, want := range map[color.RGBA][2]float64{draw.SourceColour: {14, 10}, draw.TargetColour: {44, 26}, ink: {29, 18}} {
		if _, x, y := find(img, colour); !(math.Hypot(x-want[0], y-want[1]) < 2) {
			t.Errorf("%s: the colour %v lies around (%.1f, %.1f), want %v", name, colour, x, y, want)
		}
	}
}

func TestPicturesShowEachShapeInItsPlaceAndTheFluxBetween(t *testing.T) {
	a, b := squares(t)
	for _, style := range []string{"arrows", "streamlines"} {
		succeed(t, a, b, "--norm", "l2", "--style", style, "-o", style+".png")
		wantSquares(t, style+".png")
	}
	succeed(t, a, b, "--norm", "l2", "--style", "magnitude", "-o", "magnitude.png")
	if _, x, y := find(must(media.ReadImage("magnitude.png", media.Limits{})), color.RGBA{0x24, 0x12, 0x50, 0xFF}); !(math.Hypot(x-29, y-18) < 4) {
		t.Errorf("the flux is strongest around (%.1f, %.1f), want (29, 18)", x, y)
	}
}

func TestArrowsPointFromAToB(t *testing.T) {
	t.Chdir(t.TempDir())
	// An arrow has more ink in its front half. With one row, all lie on one line.
	left, right := write(t, "left.csv", "1,0\n"), write(t, "right.csv", "0,1\n")
	for side, pair := range map[float64][]string{1: {left, right}, -1: {right, left}} {
		succeed(t, pair[0], pair[1], "--density", "1", "-o", "out.png")
		img, moment := must(media.ReadImage("out.png", media.Limits{})), 0.0
		for at := range 1000 * 400 {
			if x := 44 + at%1000; img.NRGBA64At(x, 150+at/1000).G < 0x2000 {
				moment += float64(x) - 543.5
			}
		}
		if side*moment <= 0 {
			t.Errorf("%v: the ink's moment is %v", pair, moment)
		}
	}
}

func TestNothingIsDrawnWhereNothingMoves(t *testing.T) {
	a, _ := squares(t)
	for _, style := range []string{"arrows", "streamlines", "magnitude"} {
		succeed(t, a, a, "--style", style, "-o", "out.png")
		if n, _, _ := find(must(media.ReadImage("out.png", media.Limits{})), ink); n > 0 {
			t.Errorf("%s: %d pixels of ink", style, n)
		}
	}
}

func TestAPDFLooksLikeThePNGAndIsTheSameOnEveryRun(t *testing.T) {
	a, b := squares(t)
	succeed(t, a, b, "--norm", "l2", "-o", "first.pdf")
	succeed(t, a, b, "--norm", "l2", "-o", "second.pdf")
	if !bytes.Equal(must(os.ReadFile("first.pdf")), must(os.ReadFile("second.pdf"))) {
		t.Error("two runs differ")
	}
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("pdftoppm is not installed")
	}
	must(exec.Command("pdftoppm", "-r", "144", "-png", "-singlefile", "first.pdf", "page").Output())
	wantSquares(t, "page.png")
}

func TestAFileNameStaysTextInAnSVG(t *testing.T) {
	_, b := squares(t)
	succeed(t, square(t, "<é>&\"\x01.png", 8, 4, black, white), b, "-o", "out.svg")
	var svg struct {
		Texts []string `xml:"g>text"`
		Image struct {
			Href string `xml:"href,attr"`
		} `xml:"g>image"`
	}
	if err := xml.Unmarshal(must(os.ReadFile("out.svg")), &svg); err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(svg.Texts, `from <é>&"?.png`) || !strings.Contains(svg.Texts[0], "distance 46") || !strings.HasPrefix(svg.Image.Href, "data:image/png;") {
		t.Errorf("the texts are %q, and the image begins %.20q", svg.Texts, svg.Image.Href)
	}
}

func TestTheAnimationCarriesTheMassFromAToB(t *testing.T) {
	t.Chdir(t.TempDir())
	a, b := write(t, "a.csv", "0,1,0,0,0,0,0,0\n"), write(t, "b.csv", "0,0,0,0,0,0,1,0\n")
	for _, name := range []string{"film.mp4", "film.gif"} {
		succeed(t, a, b, "--animate", name)
		film := must(media.OpenVideo(t.Context(), name, media.VideoOptions{Gray: true}))
		defer film.Close()
		frame, w := make([]uint8, film.Format().FrameSize()), film.Format().Width
		for n, cell := range map[int]float64{0: 1.5, film.Frames() / 2: 4, film.Frames() - 1: 6.5} {
			if err := film.SeekFrame(n); err != nil || film.Read(frame) != nil {
				t.Fatalf("%s: cannot read frame %d", name, n)
			}
			if grey := frame[len(frame)/2+int(cell*float64(w)/8)]; grey > 200 {
				t.Errorf("%s: frame %d has no mass at cell %v", name, n, cell)
			}
		}
	}
}
