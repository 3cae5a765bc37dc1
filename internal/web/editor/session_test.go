package editor

import (
	"context"
	"errors"
	"image"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// scramble is a fill that gives every marked sample a random value.
func scramble(random *rand.Rand) func(context.Context, *media.Image, []bool) error {
	return func(_ context.Context, m *media.Image, marked []bool) error {
		for i := range len(marked) * m.Channels {
			if marked[i/m.Channels] && m.Depth() == 8 {
				m.Pix[i] = uint8(random.Uint32())
			} else if marked[i/m.Channels] {
				m.Pix16[i] = uint16(random.Uint32())
			}
		}
		return nil
	}
}

func TestUndoAndRedoGiveBackEveryStateBitForBit(t *testing.T) {
	type snapshot struct {
		picture, mask *media.Image
		marks         []bool
	}
	random := rand.New(rand.NewPCG(2, 2))
	for _, m := range []*media.Image{media.NewImage(37, 23, 3, 8), media.NewImage(19, 31, 2, 16), media.NewImage(1, 9, 1, 8)} {
		initial := make([]bool, m.Width*m.Height)
		initial[3] = true
		s, err := newSession(Task{Picture: m, Marked: initial, Fill: scramble(random)}, nil)
		check(t, err)
		take := func() snapshot { return snapshot{m.Clone(), s.mask(), s.marks()} }
		states, at := []snapshot{take()}, 0
		for range 400 {
			switch random.IntN(6) {
			case 0, 1:
				s.undo()
				at = max(at-1, 0)
			case 2:
				s.redo()
				at = min(at+1, len(states)-1)
			case 3:
				if _, err := s.fillMarks(t.Context()); errors.Is(err, errNothingMarked) != !slices.Contains(states[at].marks, true) {
					t.Fatalf("a fill ended with %v", err)
				} else if err == nil { // it uses up the marks, and leaves the mask
					states, at = append(states[:at+1], snapshot{m.Clone(), states[at].mask, make([]bool, len(initial))}), at+1
				}
			default:
				check(t, s.addStroke(randomStroke(random, m.Width, m.Height)))
				states, at = append(states[:at+1], take()), at+1
			}
			if !reflect.DeepEqual(take(), states[at]) {
				t.Fatalf("state %d of a %d-bit picture has changed", at, m.Depth())
			}
		}
	}
}

func TestATileIsRenewedIfAndOnlyIfItShowsAFilledPixel(t *testing.T) {
	random, bounds := rand.New(rand.NewPCG(3, 3)), image.Rect(0, 0, 1030, 1500)
	for range 2000 {
		at := image.Pt(random.IntN(bounds.Dx()), random.IntN(bounds.Dy()))
		tiles := map[image.Point]bool{}
		markTiles(tiles, bounds, image.Rectangle{at, at.Add(image.Pt(1, 1))})
		for i := range 9 {
			if tile := image.Pt(i%3, i/3); tiles[tile] != at.In(tileRect(tile, bounds)) {
				t.Fatalf("the pixel %v renews the tiles %v", at, tiles)
			}
		}
	}
}

func TestANarrowRangeOf16BitsIsShownStretched(t *testing.T) {
	m := media.NewImage(3, 1, 1, 16)
	for samples, want := range map[[3]uint16][]uint8{{7000, 7200, 8000}: {0, 51, 255}, {0, 257, 257 * 200}: {0, 1, 200}} {
		m.Pix16 = samples[:]
		if got := newPreviewer("thermal.png", m).crop(m, m.Bounds()).Pix; !slices.Equal(got, want) {
			t.Errorf("%v is shown as %v, want %v", samples, got, want)
		}
	}
}

func TestBadRequestsChangeNothing(t *testing.T) {
	s, err := newSession(Task{Picture: media.NewImage(8, 8, 1, 8)}, nil)
	check(t, err)
	routes := http.MaxBytesHandler(s.routes(), 1000)
	for line, want := range map[string]int{
		`POST /stroke `:                                                          400,
		`POST /stroke {"kind":"spray"}`:                                          400,
		`POST /stroke {"kind":"area"}`:                                           400,
		`POST /stroke {"kind":"line","radius":-1,"points":[[1,1]]}`:              400,
		`POST /stroke {"kind":"line","radius":1e300,"points":[[1,1]]}`:           400,
		`POST /stroke {"kind":"line","radius":1,"points":[[1e300,1]]}`:           400,
		`POST /stroke {"kind":"area","points":[` + strings.Repeat("[1,1],", 200): 413,
		`POST /fill `:              405, // a page that draws only a mask has none
		`GET /undo `:               404,
		`GET /tile/1/0 `:           404,
		`GET /tile/-1/0 `:          404,
		`GET /tile/0/99999999999 `: 404,
		`GET /%2e%2e/editor.go `:   404,
	} {
		words := strings.SplitN(line, " ", 3)
		response := httptest.NewRecorder()
		routes.ServeHTTP(response, httptest.NewRequest(words[0], words[1], strings.NewReader(words[2])))
		if response.Code != want || len(s.steps) > 0 {
			t.Errorf("%.70s: got %d and %d steps, want %d and none", line, response.Code, len(s.steps), want)
		}
	}
}
