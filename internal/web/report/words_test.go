package report

import (
	"image"
	"io"
	"math"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"
)

func TestTimesReadAsPeopleWriteThem(t *testing.T) {
	for seconds, want := range map[float64][2]string{
		0: {"0:00", "0 s"}, 2.44: {"0:02", "2.4 s"}, 59.7: {"0:59", "1 min"}, 610: {"10:10", "10 min 10 s"},
		3599.9: {"59:59", "1 h"}, 7190: {"1:59:50", "2 h"}, 90600: {"25:10:00", "25 h 10 min"},
	} {
		if got := [2]string{clock(seconds), length(seconds)}; got != want {
			t.Errorf("%v seconds are %q, want %q", seconds, got, want)
		}
	}
}

func TestALinkLeadsBackToItsFileWhateverItsBytes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	page := &url.URL{Scheme: "file", Path: "/out/report.html"}
	for range 2000 {
		name := []byte{'a'}
		for range random.IntN(8) {
			name = append(name, byte(1+random.IntN(255)))
		}
		path := strings.ReplaceAll(string(name), "/", "/b")
		if got, err := page.Parse(link(path)); err != nil || got.Scheme != "file" || got.Path != "/out/"+path {
			t.Fatalf("the link to %q leads to %v, %v", path, got, err)
		}
	}
}

func TestOneBusyMomentShowsInALongNight(t *testing.T) {
	activity := make([]float64, 100_000)
	activity[60_001], activity[3], activity[99_999] = 0.5, math.NaN(), 7
	if got, want := bars(activity, 4), "M0 100V100H250V100H500V50H750V0H1000V100Z"; got != want {
		t.Errorf("the chart is %s, want %s", got, want)
	}
}

func TestTicksAreFewAndRound(t *testing.T) {
	if got, want := ticks(95, 40), (tick{100, 12.5}); len(got) != 8 || got[1] != want {
		t.Errorf("the ticks are %v, want 8 with the second at %v", got, want)
	}
	for duration := 1.0; duration < 1e8; duration *= 1.3 {
		if n := len(ticks(7, duration)); n < 1 || n > 9 {
			t.Errorf("%v seconds get %d ticks", duration, n)
		}
	}
}

func TestATrackThatStandsStillTakesNoRoom(t *testing.T) {
	path := append(slices.Repeat([]image.Point{{5, 5}, {6, 5}}, 1000), image.Pt(50, 5), image.Pt(51, 5))
	if got, want := thinned(path, 2), []int{5, 5, 50, 5, 51, 5}; !slices.Equal(got, want) {
		t.Errorf("the track is %v, want %v", got, want)
	}
}

func TestASampleOfTheTracksDoesNotPassForAll(t *testing.T) {
	for last, want := range map[int]string{2: "<li>2 tracks\n", 3: "<li>2 tracks shown\n"} {
		var page strings.Builder
		if err := Write(&page, Recording{Tracks: []Track{{ID: 1}, {ID: last}}}); err != nil || !strings.Contains(page.String(), want) {
			t.Errorf("with the identities 1 and %d the page lacks %q (%v)", last, want, err)
		}
	}
}

func TestATimeThatIsNoNumberIsAnError(t *testing.T) {
	if err := Write(io.Discard, Recording{Name: "gate.mp4", Duration: math.NaN()}); err == nil || !strings.Contains(err.Error(), "gate.mp4") {
		t.Errorf("got %v, want an error that names the recording", err)
	}
}
