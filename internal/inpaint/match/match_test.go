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

func TestGraftContinuesATilingOnAGradient(t *testing.T) {
	const side, period = 72, 6
	ramp := func(x, y int) float32 { return float32(x+2*y) / 2000 }
	truth := func(x, y int) float32 { return ramp(x, y) + float32(x%period*(y%period))/25 }
	m, blurred := lanes.NewImage(side, side, 1), lanes.NewImage(side, side, 1)
	for i := range side * side {
		x, y := i%side, i/side
		m.Pixel(x, y)[0], blurred.Pixel(x, y)[0] = truth(x, y), ramp(x, y)+0.25
	}
	var order []int
	for y := 24; y < 48; y++ {
		for x := 24; x < 48; x++ {
			order, m.Pixel(x, y)[0] = append(order, y*side+x), blurred.Pixel(x, y)[0]
		}
	}
	for i, origin := range Graft(m, blurred, order) {
		x, y := i%side, i/side
		if got := m.Pixel(x, y)[0]; math.Abs(float64(got-truth(x, y))) > 1e-5 || (origin.Piece > 0) != slices.Contains(order, i) {
			t.Fatalf("pixel %d, %d is %g from %+v, want %g", x, y, got, origin, truth(x, y))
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

func TestGraftKeepsTheGuessesBrightnessThoughNoPieceHasIt(t *testing.T) {
	const side, outside, inside = 72, 0.2, 0.6
	hole := image.Rect(24, 24, 48, 48)
	m, blurred := lanes.NewImage(side, side, 1), lanes.NewImage(side, side, 1)
	var order []int
	for i := range side * side {
		x, y, v := i%side, i/side, float32(outside)
		if image.Pt(x, y).In(hole) {
			order, v = append(order, i), inside
		}
		m.Pixel(x, y)[0], blurred.Pixel(x, y)[0] = v, v
	}
	origins := Graft(m, blurred, order)
	if got := m.Pixel(36, 36)[0]; origins[36*side+36].Piece == 0 || math.Abs(float64(got)-inside) > 1e-5 {
		t.Errorf("the middle is %g from %+v, want %g from a piece", got, origins[36*side+36], inside)
	}
}
