package event

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// find takes ten frames a second, in each of which the digit's object moves.
func find(rules Rules, script string) (events []Event) {
	f := Finder{Rules: rules}
	for i, c := range script {
		var moving []int
		if c != '.' {
			moving = []int{int(c)}
		}
		if e, ok := f.Add(Frame{i, float64(i) / 10, float64(i+1) / 10}, moving); ok {
			events = append(events, e)
		}
	}
	if e, ok := f.Finish(); ok {
		events = append(events, e)
	}
	return events
}

func TestEventsFollowTheRules(t *testing.T) {
	for _, c := range []struct {
		rules  Rules
		script string
		want   [][3]int // first, last, objects
	}{
		{Rules{0, 0}, "..........", nil},
		{Rules{0, 0}, "..112..", [][3]int{{2, 4, 2}}},
		{Rules{0, 0.2}, ".111....", [][3]int{{0, 5, 1}}},
		{Rules{0, 0}, "1..........2", [][3]int{{0, 11, 2}}},
		{Rules{0, 0}, "1...........2", [][3]int{{0, 0, 1}, {12, 12, 1}}},
		{Rules{0, 0.6}, "1...........2", [][3]int{{0, 12, 2}}},
		{Rules{0.3, 0}, "1.......1", nil},
		{Rules{0.3, 0.1}, "11............222..", [][3]int{{13, 17, 1}}},
	} {
		var got [][3]int
		for _, e := range find(c.rules, c.script) {
			got = append(got, [3]int{e.First.Number, e.Last.Number, e.Objects})
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v on %s: got %v, want %v", c.rules, c.script, got, c.want)
		}
	}
}

func TestEventsHoldEveryMotionOnce(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		script := slices.Repeat([]byte{'.'}, 300)
		for range r.IntN(20) {
			script[r.IntN(len(script))] = '1'
		}
		held := make([]int, len(script))
		for k, e := range find(Rules{Padding: 2 * r.Float64()}, string(script)) {
			if e.Number != k+1 {
				t.Fatalf("seed %d: event %d has the number %d", seed, k+1, e.Number)
			}
			for i := e.First.Number; i <= e.Last.Number; i++ {
				held[i]++
			}
		}
		for i, n := range held {
			if n > 1 || n == 0 && script[i] != '.' {
				t.Fatalf("seed %d: frame %d is in %d events", seed, i, n)
			}
		}
	}
}

func TestLineGivesSecondsAndATimecode(t *testing.T) {
	e := Event{Number: 2, First: Frame{7, 90059.9999, 90061}, Last: Frame{9, 90061, 90062.5}, Objects: 3}
	if got, want := e.Line(), "2,90060.000,90062.500,7,9,3,25:01:00.000\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
