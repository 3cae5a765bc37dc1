package track

import (
	"image"
	"math"
)

// A vector has an x and a y.
type vector [2]float64

func (v vector) plus(u vector) vector   { return vector{v[0] + u[0], v[1] + u[1]} }
func (v vector) minus(u vector) vector  { return vector{v[0] - u[0], v[1] - u[1]} }
func (v vector) times(s float64) vector { return vector{s * v[0], s * v[1]} }
func (v vector) length() float64        { return math.Hypot(v[0], v[1]) }

// toward returns the point that is a share of the way from v to u.
func (v vector) toward(u vector, share float64) vector { return v.plus(u.minus(v).times(share)) }

func (v vector) point() image.Point { return image.Pt(int(math.Round(v[0])), int(math.Round(v[1]))) }

func toVector(p image.Point) vector { return vector{float64(p.X), float64(p.Y)} }

func centre(r image.Rectangle) vector { return toVector(r.Min.Add(r.Max)).times(0.5) }

func area(r image.Rectangle) float64 { return float64(r.Dx()) * float64(r.Dy()) }

// side returns that of a square as large as r. Distances are measured in it.
func side(r image.Rectangle) float64 { return math.Sqrt(area(r)) }

// overlap returns the intersection of two rectangles over their union.
func overlap(a, b image.Rectangle) float64 {
	shared := area(a.Intersect(b))
	return shared / max(area(a)+area(b)-shared, 1)
}

// inside returns the share of the smaller rectangle that lies in the other.
func inside(a, b image.Rectangle) float64 { return area(a.Intersect(b)) / min(area(a), area(b)) }

// travel returns how far all of a has moved to become b. A box that only grows
// or shrinks has not moved.
func travel(a, b image.Rectangle) float64 {
	low, high := b.Min.Sub(a.Min), b.Max.Sub(a.Max)
	both := func(p, q int) int { return max(min(p, q), -max(p, q), 0) }
	return toVector(image.Pt(both(low.X, high.X), both(low.Y, high.Y))).length()
}

// unlike returns the size of the logarithm of a ratio.
func unlike(a, b float64) float64 { return math.Abs(math.Log(a / b)) }
