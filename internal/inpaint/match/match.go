// Package match finds the patches of an image that are most like a given one.
package match

import (
	"image"
	"iter"
	"math"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

// A Query says what to look for.
type Query struct {
	size      image.Point
	radius    int
	trust     float32
	remote    []float32 // the factor for a patch that is far away, by distance along an axis
	handicaps []float32 // by the number of a patch's missing pixels
}

// NewQuery returns a query for patches of the given size, up to radius pixels
// away along each axis.
//
// Trust, at most 1, weighs the reference patch's missing pixels against its
// known ones. An estimate is smoother than the truth and so looks deceptively
// similar; to offset that, the distance to a patch is divided by about its known
// share to the power of penalty. It also grows slowly with the patch's remoteness.
func NewQuery(size image.Point, radius int, trust, penalty float64) *Query {
	const (
		floor    = 0.05 // keeps a wholly missing patch in the running
		locality = 0.2  // of two equal matches, the nearer is less likely to be chance
	)
	q := &Query{size, radius, float32(trust), make([]float32, 2*radius+1), make([]float32, size.X*size.Y+1)}
	for d := range q.remote {
		q.remote[d] = float32(math.Pow(float64(max(d, 1)), locality))
	}
	for missing := range q.handicaps {
		known := 1 - float64(missing)/float64(size.X*size.Y)
		q.handicaps[missing] = float32(math.Pow((1+floor)/(known+floor), penalty))
	}
	return q
}

// An Index is an image prepared for searching.
type Index struct {
	image   *lanes.Image
	missing []bool
	counts  raster.Counter
	planes  []float32 // one channel after another, so that a vector spans positions, and room for a search to overrun them
}

// NewIndex returns an index of m, whose missing pixels hold estimates.
// [Index.Update] must be called before a search.
func NewIndex(m *lanes.Image, missing []bool) *Index {
	return &Index{m, missing, raster.NewCounter(missing, m.Width), make([]float32, (m.Channels*m.Height+lanes.DistanceRows)*m.Width+lanes.Width)}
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
	taps      []lanes.Tap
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
	s.setTaps(ix, ref, q)
	s.best = append(s.best[:0], candidate{ref, -1})
	worst := float32(math.Inf(1))
	for first, distances := range s.scan(ix.planes, ix.image.Shape, ref, q.size, q.radius) {
		for x, distance := range distances {
			if distance >= worst {
				continue
			}
			at := first.Add(image.Pt(x, 0))
			distance *= q.handicaps[ix.counts.In(at, q.size)] * q.remote[max(at.X-ref.X, ref.X-at.X, at.Y-ref.Y, ref.Y-at.Y)]
			if distance < worst && at != ref {
				worst = s.insert(candidate{at, distance}, len(dst))
			}
		}
	}
	for i := range dst {
		dst[i] = s.best[i%len(s.best)].at
	}
}

// scan compares the taps with the patches around ref. It yields a row at a time:
// the first position, and the distances from there on.
func (s *Searcher) scan(planes []float32, shape lanes.Shape, ref, size image.Point, radius int) iter.Seq2[image.Point, []float32] {
	return func(yield func(image.Point, []float32) bool) {
		left, width := window(ref.X, radius, shape.Width-size.X+1)
		top, height := window(ref.Y, radius, shape.Height-size.Y+1)
		padded := simd.Pad(width, lanes.Width)
		if len(s.distances) < lanes.DistanceRows*padded {
			s.distances = make([]float32, lanes.DistanceRows*padded)
		}
		for row := range height {
			if row%lanes.DistanceRows == 0 {
				lanes.Distances(s.distances, planes[(top+row)*shape.Width+left:], s.taps, padded, shape.Width)
			}
			if !yield(image.Pt(left, top+row), s.distances[row%lanes.DistanceRows*padded:][:width]) {
				return
			}
		}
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
				s.taps = append(s.taps, lanes.Tap{Offset: int32(offset + x), Value: weight * values[x], Weight: weight})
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
