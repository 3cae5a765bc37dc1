// Package track follows objects through the blobs of a stretch of video. It reads
// the stretch both ways, and assumes nothing of an object's shape or size.
//
//	chain.go  string together the blobs that plainly follow each other
//	mend.go   join the pieces of one object, and drop the specks
//	link.go   pair the objects before and after they meet, or are hidden
//	route.go  lead each through the blobs that it shares with others
//	place.go  give it a box of its own there
//
// [Match] carries identities from one stretch to the next, and [Track.Moving]
// tells a walker from a parked car.
package track

import (
	"cmp"
	"image"
	"slices"
)

// longestHiding is the seconds for which an object may be out of sight.
const longestHiding = 3

// A Box bounds one object.
type Box struct {
	image.Rectangle

	Confidence float64 // up to 1. It is 0 while the object is hidden.
}

// A Blob is a connected part of a mask: an object, a piece of one, or several.
type Blob struct {
	Box

	Area     int
	Centroid [2]float64
	Colours  Colours
}

// A Track is one object's boxes in consecutive frames.
type Track struct {
	First int
	Boxes []Box
}

// At returns the box in a frame, if the track reaches it.
func (t Track) At(frame int) (Box, bool) {
	if i := frame - t.First; i >= 0 && i < len(t.Boxes) {
		return t.Boxes[i], true
	}
	return Box{}, false
}

// End returns the frame after the track's last.
func (t Track) End() int { return t.First + len(t.Boxes) }

// Within returns the part of the track in the frames [first, end).
func (t Track) Within(first, end int) Track {
	first = min(max(first, t.First), t.End())
	return Track{first, t.Boxes[first-t.First : max(min(end, t.End()), first)-t.First]}
}

// Follow returns the tracks of the objects in a picture, in the order of their
// first frames, given each frame's blobs and the frames in a second.
func Follow(frames [][]Blob, picture image.Rectangle, rate float64) []Track {
	hiding := max(int(longestHiding*rate), recent)
	chains := findChains(frames)
	chains = findChains(mend(frames, chains))
	chains = findChains(withoutSpecks(chains, picture, len(frames), hiding))
	describe(chains)
	objects := route(link(chains, picture, hiding), chains)
	place(objects)

	tracks := make([]Track, len(objects))
	for k, o := range objects {
		tracks[k] = o.track(picture)
	}
	slices.SortStableFunc(tracks, func(a, b Track) int {
		return cmp.Or(a.First-b.First, a.Boxes[0].Min.X-b.Boxes[0].Min.X)
	})
	return tracks
}
