package editor

import (
	"math"
	"math/rand/v2"
	"testing"
)

// covers is the plain twin of canvas.draw: by distance for a line, and by the angle swept for an area.
func (s stroke) covers(p point) bool {
	var swept float64
	for i, b := range s.Points {
		if s.Kind == "area" {
			a := s.Points[(i+1)%len(s.Points)]
			swept += math.Remainder(math.Atan2(a[1]-p[1], a[0]-p[0])-math.Atan2(b[1]-p[1], b[0]-p[0]), 2*math.Pi)
			continue
		}
		a := s.Points[max(i-1, 0)]
		dx, dy := b[0]-a[0], b[1]-a[1]
		along := min(max(((p[0]-a[0])*dx+(p[1]-a[1])*dy)/max(dx*dx+dy*dy, 1e-300), 0), 1)
		if math.Hypot(a[0]+along*dx-p[0], a[1]+along*dy-p[1]) < s.Radius {
			return true
		}
	}
	return math.Abs(swept) > math.Pi
}

func randomStroke(random *rand.Rand, width, height int) stroke {
	s := stroke{Kind: []string{"line", "area"}[random.IntN(2)], Erase: random.IntN(3) == 0, Radius: 0.5 + 12*random.Float64()}
	for range 1 + random.IntN(7) {
		s.Points = append(s.Points, point{float64(width) * (1.6*random.Float64() - 0.3), float64(height) * (1.6*random.Float64() - 0.3)})
	}
	return s
}

func TestAStrokeChangesThePixelsWhoseCentresItCovers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	c := canvas{make([]bool, 41*29), 41, 29}
	want := make([]bool, len(c.marked))
	for range 200 {
		s := randomStroke(random, c.width, c.height)
		c.draw(s)
		for i := range want {
			if s.covers(point{float64(i%c.width) + 0.5, float64(i/c.width) + 0.5}) {
				want[i] = !s.Erase
			}
			if c.marked[i] != want[i] {
				t.Fatalf("after %+v, pixel %d, %d is %v", s, i%c.width, i/c.width, c.marked[i])
			}
		}
	}
}
