package live

import (
	"math"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/pkg/media"
)

func TestMemoryOfAnyLengthIsBoundedAndEvenlySpread(t *testing.T) {
	w := &Watcher{step: 1}
	for range 100_000 {
		if w.remember(nil); len(w.window) > kept || len(w.past) > surroundings {
			t.Fatalf("after %d frames, %d and %d are kept", w.seen, len(w.window), len(w.past))
		}
	}
	if span := w.seen - w.window[0].n; span != kept*widestStep {
		t.Errorf("the window spans %d frames", span)
	}
	if back := w.window[0].n - w.past[0].n; back <= (surroundings-1)*apart || back > surroundings*apart {
		t.Errorf("the surroundings reach %d frames back", back)
	}
}

func TestTimeRunsOnWhateverTheSourceSays(t *testing.T) {
	frame := media.StreamFrame{Format: media.VideoFormat{Rate: 4}}
	for _, c := range []struct {
		rate float64
		want []float64
	}{{0, []float64{0, 0.5, 0.75, 1, 1.25}}, {2, []float64{0, 0.5, 1, 1.5, 2}}} {
		f := &Feed{Rate: c.rate}
		var got []float64
		for k, step := range []float64{math.NaN(), 0.5, -100, math.NaN(), 0} {
			got = append(got, f.arrive(frame, step, false, k == 0).Start)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("at a rate of %v: got %v, want %v", c.rate, got, c.want)
		}
	}
}

func TestACamerasClockTicksAreNoFrameRate(t *testing.T) {
	a := new(Feed).arrive(media.StreamFrame{Format: media.VideoFormat{Rate: 90_000}}, 0, true, true)
	if a.Format.Rate != media.DefaultRate {
		t.Errorf("got %v", a.Format.Rate)
	}
}
