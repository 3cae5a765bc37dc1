package report

import (
	"fmt"
	"image"
	"image/color"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/proxproj/proxproj/internal/web/browsertest"
)

const (
	player  = `document.querySelector("video")`
	awkward = "a:b #1?x=%41 \"q\" 'r' & \\ <img src=x onerror=alert(1)><!--<script> {{.}} é\xff"
)

// The tests share a browser, which takes a second to start.
func TestPages(t *testing.T) {
	p := browsertest.Open(t, "about:blank")
	for name, test := range map[string]func(*testing.T, *browsertest.Page, string){
		"an event seeks the video and views keep the time": testPlayer,
		"the keyboard reaches everything":                  testKeyboard,
		"names stay text and links lead to their files":    testNames,
		"clips play where there is no video":               testClips,
		"the map shows heat and tracks in their places":    testMap,
		"any part may be absent":                           testAbsent,
		"a long night fits every screen":                   testLongNight,
	} {
		t.Run(name, func(t *testing.T) {
			defer p.Within(t)()
			p.Resize(900, 560)
			test(t, p, t.TempDir())
		})
	}
}

// visit has three views that begin at 100 s of the input.
func visit(t *testing.T, dir string) Recording {
	r := Recording{Name: "gate.mp4", Start: 100, Duration: 40, Width: 64, Height: 36, Events: []Event{
		{Number: 1, Start: 104, End: 105}, {Number: 2, Start: 117, End: 120}, {Number: 3, Start: 131, End: 131.5},
	}}
	for channel, label := range []string{"overlay", "background", "foreground"} {
		film(t, filepath.Join(dir, label+".mp4"), channel)
		r.Videos = append(r.Videos, Video{Label: label, Path: label + ".mp4", Offset: 100})
	}
	return r
}

// holdStill keeps the video on the frame that it is sent to, however slow the machine.
func holdStill(p *browsertest.Page) {
	browsertest.Eval[float64](p, player+".playbackRate = "+player+".defaultPlaybackRate = 0")
}

func wantChosen(t *testing.T, p *browsertest.Page, number int) {
	t.Helper()
	if got := p.Text("[aria-current]"); !strings.Contains(got, fmt.Sprintf("No. %d ", number)) {
		t.Errorf("the chosen event is %q, want number %d", got, number)
	}
}

func testPlayer(t *testing.T, p *browsertest.Page, dir string) {
	p.Go(save(t, dir+"/report.html", Write, visit(t, dir)))
	holdStill(p)
	p.Click("#events li:nth-child(2) button")
	wantShown(t, p, 0, 17)
	for _, channel := range []int{1, 2, 0} {
		p.Click(fmt.Sprintf("#views button:nth-child(%d)", channel+1))
		wantShown(t, p, channel, 17)
	}
	p.Keys("3213") // faster than a video loads
	wantShown(t, p, 2, 17)
	if got := p.Text("#time"); got != "1:57" || browsertest.Eval[bool](p, player+".paused") {
		t.Errorf("the time reads %s, want 1:57 and the video still playing", got)
	}
	p.Drag(browsertest.Mouse, p.Place("#timeline", 0.1, 0.3), p.Place("#timeline", 31.2/40, 0.3))
	wantShown(t, p, 2, 31)
	wantChosen(t, p, 3)

	p.Click("#events button")
	p.Click("#skip")
	browsertest.Eval[float64](p, player+".playbackRate = 4")
	p.Wait(player + ".paused")
	wantChosen(t, p, 3)
	if n := browsertest.Eval[int](p, player+".played.length"); n < 3 {
		t.Errorf("%d stretches were played, want one for each event", n)
	}
}

func testKeyboard(t *testing.T, p *browsertest.Page, dir string) {
	p.Go(save(t, dir+"/report.html", Write, visit(t, dir)))
	holdStill(p)
	for _, step := range []struct {
		keys   string
		second int
	}{{"n", 4}, {"nn", 31}, {"n", 31}, {"p", 17}, {kb.ArrowRight, 22}, {"p", 17}, {kb.ArrowLeft + kb.ArrowLeft, 7}, {"n", 17}} {
		p.Keys(step.keys)
		wantShown(t, p, 0, step.second)
	}
	for tabs := 0; !browsertest.Eval[bool](p, `document.activeElement.matches("#events *")`); tabs++ {
		if p.Keys(kb.Tab); tabs > 30 {
			t.Fatal("Tab does not reach the events")
		}
	}
	p.Keys(kb.End + kb.ArrowUp + kb.ArrowUp + "2 ")
	wantShown(t, p, 1, 4)
	wantChosen(t, p, 1)
	if p.Keys(kb.Tab); browsertest.Eval[bool](p, `document.activeElement.matches("#events *") || !`+player+".paused") {
		t.Error("Space did not pause, or Tab stayed in the list")
	}
}

func testNames(t *testing.T, p *browsertest.Page, dir string) {
	film(t, filepath.Join(dir, awkward, awkward+".mp4"), 1)
	save(t, filepath.Join(dir, awkward, "report.html"), Write, Recording{
		Name: awkward + "</script>", Warnings: []string{awkward}, Index: "../index.html",
		Videos: []Video{{Label: awkward, Path: awkward + ".mp4"}, {Path: "</script>"}},
	})
	p.Go(save(t, dir+"/index.html", WriteIndex, []Entry{
		{Name: awkward, Link: awkward + "/report.html", Events: 2}, {Name: "quiet"}, {Name: "broken", Error: awkward},
	}))
	want := strings.Replace(awkward, "\xff", "\uFFFD", 1)
	wantText := func(selector, want string) {
		t.Helper()
		if got := browsertest.Eval[string](p, browsertest.Query(selector)+".textContent.trim()"); got != want {
			t.Errorf("%s reads %q, want %q", selector, got, want)
		}
	}
	wantText("#recordings a", want)
	wantText("#recordings .error", want)
	p.Click("#hide-quiet")
	if n := browsertest.Eval[int](p, `[...recordings.children].filter(row => row.offsetHeight).length`); n != 2 {
		t.Errorf("%d recordings are left in sight, want the busy one and the broken one", n)
	}
	p.Click("#recordings a")
	wantShown(t, p, 1, 0)
	wantText("h1", want+"</script>")
	wantText("title", want+"</script>")
	wantText(".warnings li", want)
	wantText("#views button", want)
	p.Click("#index")
	p.Wait(`document.title === "3 recordings"`)
}

func testClips(t *testing.T, p *browsertest.Page, dir string) {
	film(t, dir+"/clips/1.mp4", 0)
	film(t, dir+"/clips/#2.mp4", 2)
	p.ExpectError("gone.mp4")
	p.Go(save(t, dir+"/report.html", Write, Recording{Duration: 90, Events: []Event{
		{Start: 5, End: 9, Clip: "clips/1.mp4"}, {Start: 25, End: 29, Clip: "clips/#2.mp4"}, {Start: 50, End: 60, Clip: "clips/gone.mp4"},
	}}))
	holdStill(p)
	p.Keys("nn")
	wantShown(t, p, 2, 0)
	p.Keys("n")
	p.Wait(`unplayable.checkVisibility() && unplayable.innerText.includes("gone.mp4")`)
}

func testMap(t *testing.T, p *browsertest.Page, dir string) {
	heat := image.NewGray(image.Rect(0, 0, 20, 10))
	for i := range 3 * 20 {
		heat.Pix[i] = 9 // the top three rows
	}
	blue := color.NRGBA{0, 0, 200, 255}
	p.Go(save(t, dir+"/report.html", Write, Recording{
		Duration: 60, Plate: flat(blue), Heat: heat,
		Events: []Event{{Number: 1, Start: 5, End: 9}, {Number: 2, Start: 30, End: 40}},
		Tracks: []Track{{ID: 1, Start: 5, End: 9, Path: []image.Point{{10, 90}, {190, 90}}}, {ID: 2, Start: 33, End: 38, Path: []image.Point{{20, 70}, {180, 70}}}},
	}))
	isPlate := func(y float64) bool {
		c := p.ColourAt(p.Place("#map", 0.5, y))
		return c.R < 10 && c.G < 10 && c.B > 190
	}
	if isPlate(0.1) || !isPlate(0.5) || isPlate(0.7) {
		t.Error("want heat at the top, the plate in the middle and a track below")
	}
	p.Drag(browsertest.Mouse, p.Place("#map", 0.5, 0.71))
	wantChosen(t, p, 2)
	if got := p.Text("#time"); got != "0:33" {
		t.Errorf("a click on a track went to %s, want 0:33", got)
	}
	p.Click("#show-heat")
	p.Click("#show-tracks")
	if !isPlate(0.1) || !isPlate(0.7) {
		t.Error("heat or tracks still show")
	}
}

func testAbsent(t *testing.T, p *browsertest.Page, dir string) {
	p.Go(save(t, dir+"/index.html", WriteIndex, nil))
	for _, r := range []Recording{
		{},
		{Events: []Event{{Start: 1, End: 2}}},
		{Tracks: []Track{{}}, Heat: image.NewGray(image.Rectangle{}), Width: 4, Height: 3},
		night(t, 0, 0),
	} {
		p.Go(save(t, dir+"/report.html", Write, r))
		p.Keys("np1 " + kb.ArrowRight)
		if got := p.Text("body"); strings.Contains(got, "NaN") || strings.Contains(got, "No events") != (len(r.Events) == 0) {
			t.Errorf("with %d events the page reads:\n%s", len(r.Events), got)
		}
	}
	p.Screenshot("report-empty")
}

func testLongNight(t *testing.T, p *browsertest.Page, dir string) {
	r := night(t, 1000, 4)
	r.Videos, r.Index = visit(t, dir).Videos, "index.html"
	r.Warnings = []string{"gate-2026-03-14.mp4 is cut off after frame 719990"}
	entries := []Entry{{Name: "broken.mp4", Error: "broken.mp4 holds no video"}, {Name: "quiet.mp4", Link: "report.html", Duration: 300, Activity: []float64{0}}}
	for i := range 300 {
		entries = append(entries, Entry{strings.Repeat("gate-", 1+i%3*i%20), "report.html", 300, 10, r.Activity[i*90:][:300], r.Events[0].Thumbnail, ""})
	}
	for name, address := range map[string]string{"report": save(t, dir+"/report.html", Write, r), "index": save(t, dir+"/index.html", WriteIndex, entries)} {
		p.Go(address)
		if name == "report" {
			holdStill(p)
			p.Click("#events li:last-child button")
			wantChosen(t, p, 1000)
		}
		for scheme, width := range map[string]int{"light": 1280, "dark": 360} {
			p.Scheme(scheme)
			p.Resize(width, 900)
			if over := browsertest.Eval[int](p, "document.documentElement.scrollWidth - innerWidth"); over > 0 {
				t.Errorf("the %s is %d pixels too wide for %d", name, over, width)
			}
			p.Screenshot(name + "-" + scheme)
		}
	}
}

// BenchmarkLongNight loads a page of 1000 events and 4000 tracks, and draws its last event.
func BenchmarkLongNight(b *testing.B) {
	address := save(b, b.TempDir()+"/report.html", Write, night(b, 1000, 4))
	p := browsertest.Open(b, "about:blank")
	p.ExpectError("1.mp4")
	for b.Loop() {
		p.Go(address)
		p.Click("#events li:last-child button")
		p.ColourAt(p.Place("#map", 0.5, 0.5))
	}
}
