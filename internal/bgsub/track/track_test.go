package track

import (
	"image"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/raster"
)

const rate = 10

var (
	picture   = image.Rect(0, 0, 240, 120)
	red, blue = [3]uint8{200, 40, 40}, [3]uint8{40, 60, 200}
)

// An actor is a rectangle of one colour. It is absent where its box is empty.
type actor struct {
	colour [3]uint8
	box    func(frame int) image.Rectangle
}

func box(x, y, w, h int) image.Rectangle { return image.Rect(x, y, x+w, y+h) }

func walker(colour [3]uint8, start image.Rectangle, step image.Point) actor {
	return actor{colour, func(i int) image.Rectangle { return start.Add(step.Mul(i)) }}
}

// film returns the blobs of actors who pass behind some scenery.
func film(frames int, actors []actor, scenery ...image.Rectangle) [][]Blob {
	blobs := make([][]Blob, frames)
	for i := range blobs {
		mask, front := raster.NewMask(picture.Dx(), picture.Dy()), raster.NewMask(picture.Dx(), picture.Dy())
		paint := func(m raster.Mask, r image.Rectangle, value uint8) {
			for r = r.Intersect(picture); r.Min.Y < r.Max.Y; r.Min.Y++ {
				m.Paint([]raster.Run{{Y: int32(r.Min.Y), X0: int32(r.Min.X), X1: int32(r.Max.X)}}, value)
			}
		}
		for k, a := range actors {
			paint(mask, a.box(i), 1)
			paint(front, a.box(i), uint8(k))
		}
		for _, r := range scenery {
			paint(mask, r, 0)
		}
		for _, b := range mask.Blobs() {
			found := Blob{Box: Box{b.Bounds, float64(b.Area) / float64(b.Area+16)}, Area: b.Area, Centroid: raster.Centroid(b.Runs)}
			for p := range b.Pixels(mask.W) {
				c := actors[front.Pix[p]].colour
				found.Colours.Add(c[0], c[1], c[2])
			}
			blobs[i] = append(blobs[i], found)
		}
	}
	return blobs
}

func TestEachObjectHasOneTrack(t *testing.T) {
	const frames = 60
	bounce := func(colour [3]uint8, x, step int) actor {
		return actor{colour, func(i int) image.Rectangle { return box(x+step*max(i-30, 30-i), 40, 14, 36) }}
	}
	for name, c := range map[string]struct {
		actors  []actor
		scenery []image.Rectangle
		specks  []actor
	}{
		"twins cross":            {actors: []actor{walker(red, box(20, 40, 14, 36), image.Pt(3, 0)), walker(red, box(200, 46, 14, 36), image.Pt(-3, 0))}},
		"two meet and turn back": {actors: []actor{bounce(red, 108, -3), bounce(blue, 114, 3)}},
		"a car passes a dog":     {actors: []actor{walker(blue, box(2, 40, 56, 24), image.Pt(3, 0)), walker(red, box(150, 56, 18, 12), image.Pt(-1, 0))}},
		"a wall hides one":       {actors: []actor{walker(red, box(10, 40, 14, 36), image.Pt(3, 0))}, scenery: []image.Rectangle{box(90, 0, 40, 120)}},
		"a post cuts a bus":      {actors: []actor{walker(red, box(2, 40, 80, 24), image.Pt(2, 0))}, scenery: []image.Rectangle{box(100, 0, 4, 120)}},
		"a sign cuts one who stands": {
			actors:  []actor{{red, func(i int) image.Rectangle { return box(40+4*min(i, 15)+4*max(i-45, 0), 40, 14, 40) }}},
			scenery: []image.Rectangle{box(94, 50, 26, 16)},
		},
		"two come as one and part": {actors: []actor{
			walker(red, box(10, 10, 14, 30), image.Pt(3, 0)),
			{blue, func(i int) image.Rectangle { return box(22+3*i, 10+2*max(i-30, 0), 14, 30) }},
		}},
		"a bird leaps its own length": {actors: []actor{walker(blue, box(0, 20, 3, 3), image.Pt(4, 1))}},
		"a leaf flickers": {
			actors: []actor{walker(red, box(10, 60, 14, 36), image.Pt(3, 0))},
			specks: []actor{{blue, func(i int) image.Rectangle { return box(100+i%3, 10, min(i%8, 1)*5, 4) }}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			tracks := Follow(film(frames, slices.Concat(c.actors, c.specks), c.scenery...), picture, rate)
			if len(tracks) != len(c.actors) {
				t.Fatalf("%d tracks for %d objects", len(tracks), len(c.actors))
			}
			for k, a := range c.actors {
				best := 0
				for _, track := range tracks {
					hits := 0
					for i := range frames {
						if b, ok := track.At(i); ok && overlap(b.Rectangle, a.box(i)) >= 0.5 {
							hits++
						}
					}
					best = max(best, hits)
				}
				if best < frames*9/10 {
					t.Errorf("object %d is followed in %d of %d frames", k, best, frames)
				}
			}
		})
	}
}

func TestATrackerKeepsIdentitiesThroughACrossingAndBeyondItsMemory(t *testing.T) {
	const frames = memory + 40
	actors := []actor{walker(red, box(10, 40, 14, 36), image.Pt(1, 0)), walker(blue, box(210, 46, 14, 36), image.Pt(-1, 0))}
	tracker, hits := Tracker{Picture: picture, Rate: rate}, 0
	for i, blobs := range film(frames, actors) {
		for _, o := range tracker.Add(blobs) {
			if b, _ := o.At(i); o.ID <= 2 && overlap(b.Rectangle, actors[o.ID-1].box(i)) >= 0.5 {
				hits++
			}
		}
	}
	if hits < 2*frames*9/10 {
		t.Errorf("%d of %d boxes are right, with %d identities", hits, 2*frames, tracker.LastID)
	}
}

func TestOneWhoLeavesIsNotOneWhoComes(t *testing.T) {
	leaves, comes := walker(red, box(200, 40, 14, 36), image.Pt(4, 0)), walker(red, box(340, 40, 14, 36), image.Pt(-4, 0))
	if tracks := Follow(film(50, []actor{leaves, comes}), picture, rate); len(tracks) != 2 {
		t.Errorf("%d tracks, want 2", len(tracks))
	}
}

func TestAnyCrowdGivesSoundAndRepeatableTracks(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		random := func() image.Rectangle { return box(r.IntN(240), r.IntN(120), 1+r.IntN(40), 1+r.IntN(40)) }
		actors := make([]actor, 1+r.IntN(14))
		for k := range actors {
			actors[k] = walker([3]uint8{uint8(r.IntN(256))}, random(), image.Pt(r.IntN(11)-5, r.IntN(7)-3))
		}
		frames := film(2+r.IntN(50), actors, random(), random())
		tracks := Follow(frames, picture, rate)
		if !reflect.DeepEqual(tracks, Follow(frames, picture, rate)) {
			t.Errorf("seed %d: two runs differ", seed)
		}
		for _, track := range tracks {
			if track.First < 0 || track.End() > len(frames) || track.Boxes[0].Confidence == 0 || track.Boxes[len(track.Boxes)-1].Confidence == 0 {
				t.Errorf("seed %d: a track from %d to %d does not begin and end in sight", seed, track.First, track.End())
			}
			if i := slices.IndexFunc(track.Boxes, func(b Box) bool { return b.Empty() || !b.In(picture) }); i >= 0 {
				t.Errorf("seed %d: box %v", seed, track.Boxes[i])
			}
		}
	}
}

func trackOf(a actor, first, end int) Track {
	t := Track{First: first}
	for i := first; i < end; i++ {
		t.Boxes = append(t.Boxes, Box{a.box(i), 1})
	}
	return t
}

func TestMatchPairsTracksThatCrossAtTheSeam(t *testing.T) {
	a, b, c := walker(red, box(0, 0, 14, 36), image.Pt(2, 0)), walker(red, box(40, 0, 14, 36), image.Pt(-2, 0)), walker(red, box(0, 70, 14, 36), image.Point{})
	got := Match([]Track{trackOf(a, 0, 20), trackOf(b, 0, 20)}, []Track{trackOf(c, 0, 20), trackOf(b, 2, 20), trackOf(a, 0, 18)})
	if want := []int{-1, 1, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAParkedCarDoesNotMove(t *testing.T) {
	// It drives for 30 frames, trembles for 100, and drives again.
	car := actor{red, func(i int) image.Rectangle { return box(8*min(i, 30)+8*max(i-130, 0)+i%2, 0, 50, 20) }}
	for i, moving := range trackOf(car, 0, 160).Moving(rate) {
		if want := i < 30 || i > 130; moving != want {
			t.Errorf("frame %d: moving is %v", i, moving)
		}
	}
}

func TestColourDistanceIsTheWayThatTheHistogramsMove(t *testing.T) {
	var dark, light Colours
	dark.Add(8, 8, 8)
	light.Add(8+3*16, 8+3*16, 8+3*16)
	light.Add(8+5*16, 8+5*16, 8+5*16)
	if got := dark.distance(&light); got != 4 {
		t.Errorf("got %v bins, want 4", got)
	}
}
