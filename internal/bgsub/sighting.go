package bgsub

import (
	"context"
	"fmt"
	"image"
	"math"
	"path/filepath"

	"github.com/proxproj/proxproj/internal/bgsub/event"
	"github.com/proxproj/proxproj/internal/bgsub/track"
)

const (
	sightingsFile = "objects.json"

	// seamReach is the frames beyond its core for which a window keeps its tracks.
	// Its neighbours' are matched to them there, and trails are drawn from them.
	seamReach = 25
)

// sightings are what a part records of its objects, for the outputs that need
// all the windows. Frames are numbered as in the clip.
type sightings struct {
	Version int `json:"version"`

	First  int         `json:"first"` // of the core
	Times  []float64   `json:"times"` // of the core's frames, and of the last one's end
	Tracks []sighting  `json:"tracks"`
	Stills []thumbnail `json:"stills,omitempty"`

	// For the report's map.
	PixelAspect float64 `json:"pixel-aspect"`
}

// A sighting is a track as it is stored.
type sighting struct {
	First  int      `json:"first"`
	Boxes  [][5]int `json:"boxes"` // left, top, right, bottom, confidence in thousandths
	Moving []bool   `json:"moving"`

	id int // set by [walk]; 0 if the track is not in the core
}

// A thumbnail shows the frame in which most moves, in one run of motion.
type thumbnail struct {
	Frame int    `json:"frame"`
	Area  int    `json:"area"` // that moves
	JPEG  []byte `json:"jpeg"`
}

// follow tracks the objects of a model of c.
func follow(m *model, c *clip) *sightings {
	w := m.window
	frames := make([][]track.Blob, w.len())
	for i := range frames {
		frames[i] = m.Blobs(i)
	}
	s := &sightings{Version: formatVersion, First: w.core.first, PixelAspect: c.format.PixelAspect}
	for i := w.core.first; i <= w.core.end; i++ {
		s.Times = append(s.Times, c.time(i))
	}
	for _, whole := range track.Follow(frames, image.Rect(0, 0, c.format.Width, c.format.Height), c.format.Rate) {
		whole.First += w.first
		t := whole.Within(w.core.first-seamReach, w.core.end+seamReach)
		if len(t.Boxes) == 0 {
			continue
		}
		stored := sighting{First: t.First, Moving: whole.Moving(c.format.Rate)[t.First-whole.First:][:len(t.Boxes)]}
		for _, b := range t.Boxes {
			stored.Boxes = append(stored.Boxes, [5]int{b.Min.X, b.Min.Y, b.Max.X, b.Max.Y, int(math.Ceil(1000 * b.Confidence))})
		}
		s.Tracks = append(s.Tracks, stored)
	}
	return s
}

func (s *sightings) core() span { return span{s.First, s.First + len(s.Times) - 1} }

// frame describes frame i, which is in the core.
func (s *sightings) frame(i int, settings settings) event.Frame {
	return event.Frame{Number: settings.number(i), Start: s.Times[i-s.First], End: s.Times[i-s.First+1]}
}

func (t sighting) box(k int) track.Box {
	b := t.Boxes[k]
	return track.Box{Rectangle: image.Rect(b[0], b[1], b[2], b[3]), Confidence: float64(b[4]) / 1000}
}

// An object is a track in one frame.
type object struct {
	track.Box

	id     int
	moving bool
	trail  []image.Point // where it has just stood, the present last
}

// objects returns those of frame i, with trails of up to so many frames.
func (s *sightings) objects(i, trail int) (objects []object) {
	for _, t := range s.Tracks {
		k := i - t.First
		if k < 0 || k >= len(t.Boxes) {
			continue
		}
		o := object{Box: t.box(k), id: t.id, moving: t.Moving[k]}
		for j := max(k-trail, 0); j <= k; j++ {
			o.trail = append(o.trail, foot(t.box(j).Rectangle))
		}
		objects = append(objects, o)
	}
	return objects
}

func foot(r image.Rectangle) image.Point { return image.Pt((r.Min.X+r.Max.X)/2, r.Max.Y-1) }

// near returns the tracks within seamReach of a frame.
func (s *sightings) near(frame int) []track.Track {
	tracks := make([]track.Track, len(s.Tracks))
	for j, t := range s.Tracks {
		tracks[j].First = max(t.First, frame-seamReach)
		for i := tracks[j].First; i < min(t.First+len(t.Boxes), frame+seamReach); i++ {
			tracks[j].Boxes = append(tracks[j].Boxes, t.box(i-t.First))
		}
	}
	return tracks
}

// identify numbers the tracks in the core. Each goes on from one of the window
// before, if there is one, or else gets the number after last. It returns the last
// number given.
func (s *sightings) identify(before *sightings, last int) int {
	matches := track.Match(before.near(s.First), s.near(s.First))
	for j := range s.Tracks {
		t, core := &s.Tracks[j], s.core()
		if t.First >= core.end || t.First+len(t.Boxes) <= core.first {
			continue
		}
		if matches[j] >= 0 {
			t.id = before.Tracks[matches[j]].id
		}
		if t.id == 0 {
			last++
			t.id = last
		}
	}
	return last
}

func readSightings(dir string) (*sightings, error) {
	path := filepath.Join(dir, sightingsFile)
	s, err := readRecord[sightings](path)
	sound := len(s.Times) > 1
	for _, t := range s.Tracks {
		sound = sound && len(t.Moving) == len(t.Boxes)
	}
	if err == nil && !sound {
		err = fmt.Errorf("%s is damaged: its lists do not agree in length", path)
	}
	return &s, err
}

// walk visits the sightings of parts in order, with identities that run through
// them all. It holds two at a time.
func walk(ctx context.Context, parts []string, visit func(part int, s *sightings) error) error {
	before, last := &sightings{}, 0
	for k, dir := range parts {
		s, err := readSightings(dir)
		if err != nil {
			return err
		}
		last, before = s.identify(before, last), s
		if err := visit(k, s); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
