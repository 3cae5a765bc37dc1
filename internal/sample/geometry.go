package sample

import "math"

type point struct{ x, y float64 }

func (p point) plus(q point) point    { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point   { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point { return point{k * p.x, k * p.y} }
func (p point) dot(q point) float64   { return p.x*q.x + p.y*q.y }
func (p point) cross(q point) float64 { return p.x*q.y - p.y*q.x }
func (p point) length() float64       { return math.Sqrt(p.dot(p)) }

func polar(radius, angle float64) point {
	return point{math.Cos(angle), math.Sin(angle)}.times(radius)
}

// A shape is the set where distance is negative. It lies between low and high.
type shape struct {
	low, high point
	distance  func(point) float64
}

// grown returns s with its edge moved out by margin, which rounds its corners.
func (s shape) grown(margin float64) shape {
	pad := point{margin, margin}
	return shape{s.low.minus(pad), s.high.plus(pad), func(p point) float64 { return s.distance(p) - margin }}
}

func (s shape) without(hole shape) shape {
	return shape{s.low, s.high, func(p point) float64 { return max(s.distance(p), -hole.distance(p)) }}
}

func union(parts ...shape) shape {
	all := parts[0]
	for _, s := range parts {
		all.low = point{min(all.low.x, s.low.x), min(all.low.y, s.low.y)}
		all.high = point{max(all.high.x, s.high.x), max(all.high.y, s.high.y)}
	}
	all.distance = func(p point) float64 {
		nearest := math.Inf(1)
		for _, s := range parts {
			nearest = min(nearest, s.distance(p))
		}
		return nearest
	}
	return all
}

// stroke is the line from a to b, drawn with a round pen.
func stroke(a, b point, radius float64) shape {
	along := b.minus(a)
	squared := max(along.dot(along), math.SmallestNonzeroFloat64)
	low, high := point{min(a.x, b.x), min(a.y, b.y)}, point{max(a.x, b.x), max(a.y, b.y)}
	return shape{low, high, func(p point) float64 {
		p = p.minus(a)
		return p.minus(along.times(clamp(p.dot(along) / squared))).length()
	}}.grown(radius)
}

func disc(middle point, radius float64) shape { return stroke(middle, middle, radius) }

func rectangle(left, top, right, bottom float64) shape {
	return polygon(point{left, top}, point{right, top}, point{right, bottom}, point{left, bottom})
}

func polygon(corners ...point) shape {
	edges := make([]shape, len(corners))
	for i, a := range corners {
		edges[i] = stroke(a, corners[(i+1)%len(corners)], 0)
	}
	outline := union(edges...)
	return shape{outline.low, outline.high, func(p point) float64 {
		// A ray from a point inside crosses an odd number of edges.
		d := outline.distance(p)
		for i, a := range corners {
			b := corners[(i+1)%len(corners)]
			if (a.y > p.y) != (b.y > p.y) && p.x < a.x+(p.y-a.y)/(b.y-a.y)*(b.x-a.x) {
				d = -d
			}
		}
		return d
	}}
}
