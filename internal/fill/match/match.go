// Package match finds the patches of an image that are most like a given one.
package match

import (
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/fill/field"
	"github.com/proxproj/proxproj/internal/fill/vec"
)

// A Query says what to look for.
type Query struct {
	size      image.Point
	radius    int
	trust     float32
	handicaps []float32 // by the number of a patch's missing pixels
}

// NewQuery returns a query for patches of the given size, up to radius pixels
// away along each axis.
//
// Trust, at most 1, weighs the reference patch's missing pixels against its
// known ones. An estimate is smoother than the truth and so looks deceptively
// similar; to offset that, the distance to a patch is divided by about its known
// share to the power of penalty.
func NewQuery(size image.Point, radius int, trust, penalty float64) *Query {
	const floor = 0.05 // keeps a wholly missing patch in the running
	q := &Query{size, radius, float32(trust), make([]float32, size.X*size.Y+1)}
	for missing := range q.handicaps {
		known := 1 - float64(missing)/float64(size.X*size.Y)
		q.handicaps[missing] = float32(math.Pow((1+floor)/(known+floor), penalty))
	}
	return q
}

// An Index is an image prepared for searching.
type Index struct {
	image   *field.Image
	missing []bool
	counts  Counter
	planes  []float32 // one channel after another, so that a vector spans positions
}

// NewIndex returns an index of m, whose missing pixels hold estimates.
// [Index.Update] must be called before a search.
func NewIndex(m *field.Image, missing []bool) *Index {
	slack := vec.DistanceRows*m.Width + vec.Width
	return &Index{m, missing, NewCounter(missing, m.Width), make([]float32, len(missing)*m.Channels+slack)}
}

// Update reads the image's present values.
func (ix *Index) Update() {
	m := ix.image
	for y := range m.Height {
		row := m.Row(m.Pix, y)
		for c := range m.Channels {
			plane := ix.planes[(c*m.Height+y)*m.Width:][:m.Width]
			for x := range plane {
				plane[x] = row[x*m.Channels+c]
			}
		}
	}
}

// A Searcher holds the scratch space of one goroutine. The zero value works.
type Searcher struct {
	taps      []vec.Tap
	distances []float32
	best      []candidate // nearest first
}

type candidate struct {
	at       image.Point
	distance float32
}

// Nearest fills dst with the top left corners of the patch at ref and of those
// nearest to it, in order. If the window has too few, they repeat.
func (s *Searcher) Nearest(dst []image.Point, ix *Index, ref image.Point, q *Query) {
	m := ix.image
	left, width := window(ref.X, q.radius, m.Width-q.size.X+1)
	top, height := window(ref.Y, q.radius, m.Height-q.size.Y+1)
	padded := vec.Pad(width, vec.Width)
	if len(s.distances) < vec.DistanceRows*padded {
		s.distances = make([]float32, vec.DistanceRows*padded)
	}
	s.setTaps(ix, ref, q)
	s.best = append(s.best[:0], candidate{ref, -1})
	worst := float32(math.Inf(1))
	for row := range height {
		if row%vec.DistanceRows == 0 {
			vec.Distances(s.distances, ix.planes[(top+row)*m.Width+left:], s.taps, padded, m.Width)
		}
		for col, distance := range s.distances[row%vec.DistanceRows*padded:][:width] {
			if distance >= worst {
				continue
			}
			at := image.Pt(left+col, top+row)
			distance *= q.handicaps[ix.counts.In(at, q.size)]
			if distance < worst && at != ref {
				worst = s.insert(candidate{at, distance}, len(dst))
			}
		}
	}
	for i := range dst {
		dst[i] = s.best[i%len(s.best)].at
	}
}

// window returns the first and the number of the positions searched along one
// axis. At a border the window slides inwards rather than shrinks.
func window(centre, radius, positions int) (first, count int) {
	count = min(2*radius, positions)
	return max(0, min(centre-radius, positions-count)), count
}

func (s *Searcher) setTaps(ix *Index, ref image.Point, q *Query) {
	m := ix.image
	s.taps = s.taps[:0]
	origin := ref.Y*m.Width + ref.X
	for c := range m.Channels {
		for y := range q.size.Y {
			offset := (c*m.Height + y) * m.Width
			values := ix.planes[origin+offset:][:q.size.X]
			for x, missing := range ix.missing[origin+y*m.Width:][:q.size.X] {
				weight := float32(1)
				if missing {
					weight = q.trust
				}
				s.taps = append(s.taps, vec.Tap{Offset: int32(offset + x), Value: weight * values[x], Weight: weight})
			}
		}
	}
}

// insert adds c to the best n, and returns the distance to beat from now on.
func (s *Searcher) insert(c candidate, n int) float32 {
	if len(s.best) < n {
		s.best = append(s.best, c)
	}
	i := len(s.best) - 1
	for ; s.best[i-1].distance > c.distance; i-- {
		s.best[i] = s.best[i-1]
	}
	s.best[i] = c
	if len(s.best) < n {
		return float32(math.Inf(1))
	}
	return s.best[n-1].distance
}
