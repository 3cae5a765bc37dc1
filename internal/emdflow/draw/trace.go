package draw

import "math"

// A point is in cells: cell (i, j) spans j to j+1 in x, and i to i+1 in y.
type point struct{ x, y float64 }

// trace appends to path the way of the particle that starts at its last point.
//
// With the density ρ(t) = (1-t) source + t target, the velocity flux/ρ(t) carries
// the source onto the target as t goes from 0 to 1 (Dacorogna and Moser). In the
// parameter s, where dt = ρ ds, the velocity is the flux itself, and empty cells
// need no care. Between a cell's sides the flux is linear, so that x, y and t
// each change at a rate that is linear in itself, and have a closed form.
func trace(t Transport, path []point) []point {
	rows, cols := t.Source.H, t.Source.W
	start := path[len(path)-1]
	i, j := int(start.y), int(start.x)
	x, y, clock := start.x-float64(j), start.y-float64(i), 0.0
	for range 4 * (rows + cols) { // an unfinished flux can have loops
		at := i*cols + j
		across, down := ramp{0, t.Flux[2*at]}, ramp{0, t.Flux[2*at+1]}
		if j > 0 {
			across.at0 = t.Flux[2*at-2]
		}
		if i > 0 {
			down.at0 = t.Flux[2*(at-cols)+1]
		}
		density := ramp{t.Source.Pix[at], t.Target.Pix[at]}
		sx, dj := across.exit(x)
		sy, di := down.exit(y)
		st, _ := density.exit(clock)
		s := min(sx, sy, st)
		if math.IsInf(s, 1) {
			break
		}
		x, y, clock = across.advance(x, s), down.advance(y, s), density.advance(clock, s)
		path = append(path, point{float64(j) + x, float64(i) + y})
		switch s {
		case st:
			return path
		case sx:
			j, x = j+dj, float64(1-dj)/2
		default:
			i, y = i+di, float64(1-di)/2
		}
	}
	return path
}

// A ramp is the rate of a quantity between 0 and 1, linear in that quantity.
type ramp struct{ at0, at1 float64 }

func (r ramp) rate(v float64) float64 { return (1-v)*r.at0 + v*r.at1 }

// exit returns how long v takes to reach 1 or 0, and +1 or -1 to say which.
func (r ramp) exit(v float64) (s float64, side int) {
	rate, last, distance, side := r.rate(v), r.at1, 1-v, 1
	if rate < 0 {
		last, distance, side = r.at0, -v, -1
	}
	if rate*last <= 0 {
		return math.Inf(1), 0
	}
	if change := last/rate - 1; math.Abs(change) > 1e-6 {
		return distance / rate * math.Log(last/rate) / change, side
	}
	return distance / rate, side
}

// advance returns v after s.
func (r ramp) advance(v, s float64) float64 {
	if slope, rate := r.at1-r.at0, r.rate(v); slope != 0 && rate != 0 {
		v += rate * math.Expm1(slope*s) / slope
	} else {
		v += rate * s
	}
	return min(max(v, 0), 1)
}
