package match

import (
	"cmp"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxproj/proxproj/internal/inpaint/lanes"
)

// naiveDistance is the distance that a query describes.
func naiveDistance(m *lanes.Image, missing []bool, ref, at image.Point, q *Query) float64 {
	var sum float64
	var gone int
	for k := range q.size.X * q.size.Y {
		a, b := ref.Add(image.Pt(k%q.size.X, k/q.size.X)), at.Add(image.Pt(k%q.size.X, k/q.size.X))
		weight := 1.0
		if missing[a.Y*m.Width+a.X] {
			weight = float64(q.trust)
		}
		if missing[b.Y*m.Width+b.X] {
			gone++
		}
		for c, v := range m.Pixel(a.X, a.Y) {
			sum += math.Pow(weight*float64(v-m.Pixel(b.X, b.Y)[c]), 2)
		}
	}
	d := at.Sub(ref)
	return sum * float64(q.handicaps[gone]*q.remote[max(d.X, -d.X, d.Y, -d.Y)])
}

func TestNearestEqualsAnExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var searcher Searcher
	for range 60 {
		m := lanes.NewImage(1+rng.IntN(30), 1+rng.IntN(30), 1+rng.IntN(4))
		for i := range m.Pix {
			m.Pix[i] = rng.Float32()
		}
		missing := make([]bool, m.Width*m.Height)
		for i := range missing {
			missing[i] = rng.IntN(3) == 0
		}
		q := NewQuery(image.Pt(min(5, m.Width), min(4, m.Height)), 15, 0.5, 0.7)
		across, down := m.Width-q.size.X+1, m.Height-q.size.Y+1
		ref := image.Pt(rng.IntN(across), rng.IntN(down))

		var all []image.Point
		distances := map[image.Point]float64{}
		for k := range across * down {
			at := image.Pt(k%across, k/across)
			all, distances[at] = append(all, at), naiveDistance(m, missing, ref, at, q)
		}
		slices.SortFunc(all, func(a, b image.Point) int { return cmp.Compare(distances[a], distances[b]) })

		index, got := NewIndex(m, missing), make([]image.Point, 8)
		index.Update()
		searcher.Nearest(got, index, ref, q)
		for i, at := range got {
			if want := all[i%len(all)]; at != want {
				t.Fatalf("%v: match %d of %v is %v, want %v", m.Shape, i, ref, at, want)
			}
		}
	}
}

func TestOfEqualMatchesTheNearerComeFirst(t *testing.T) {
	// Every patch that misses the one bright pixel is equally far from the reference.
	m, ref := lanes.NewImage(30, 30, 1), image.Pt(15, 15)
	m.Pixel(ref.X, ref.Y)[0] = 1
	index, got := NewIndex(m, make([]bool, m.Width*m.Height)), make([]image.Point, 9)
	index.Update()
	new(Searcher).Nearest(got, index, ref, NewQuery(image.Pt(1, 1), 10, 1, 0))
	for _, at := range got {
		if !at.In(image.Rect(14, 14, 17, 17)) {
			t.Fatalf("the matches of %v are %v", ref, got)
		}
	}
}
