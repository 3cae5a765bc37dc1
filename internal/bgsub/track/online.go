package track

import (
	"image"
	"slices"
)

// memory is the frames that a [Tracker] looks back on. Objects that stay together
// for longer become one.
const memory = 150

// A Tracker follows objects as frames come. With each it follows the latest frames
// afresh, and carries the identities over as from one window to the next.
type Tracker struct {
	Picture image.Rectangle
	Rate    float64
	LastID  int // that has been given

	frames [][]Blob
	first  int // the number of frames[0]
	tracks []Track
	ids    []int
}

// A Current is an object in the latest frame.
type Current struct {
	Track // which ends there

	ID     int
	Moving bool
}

// Add takes the next frame's blobs, and returns its objects by identity.
func (t *Tracker) Add(blobs []Blob) (objects []Current) {
	if t.frames = append(t.frames, blobs); len(t.frames) > memory {
		t.frames, t.first = slices.Delete(t.frames, 0, 1), t.first+1
	}
	tracks, end := Follow(t.frames, t.Picture, t.Rate), t.first+len(t.frames)
	for k := range tracks {
		tracks[k].First += t.first
	}
	ids := Match(t.tracks, tracks)
	for k, earlier := range ids {
		if ids[k] = 0; earlier >= 0 {
			ids[k] = t.ids[earlier]
		}
		if tracks[k].End() < end {
			continue
		}
		if ids[k] == 0 {
			t.LastID++
			ids[k] = t.LastID
		}
		moving := tracks[k].Within(end-1-max(int(restTime*t.Rate), 1), end).Moving(t.Rate)
		objects = append(objects, Current{tracks[k], ids[k], moving[len(moving)-1]})
	}
	t.tracks, t.ids = tracks, ids
	slices.SortFunc(objects, func(a, b Current) int { return a.ID - b.ID })
	return objects
}
