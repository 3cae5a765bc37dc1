package align

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

const (
	noise    = 4    // grey levels by which a point may differ without moving
	maxSteps = 8    // of Gauss-Newton on a level
	settled  = 0.03 // pixels: a smaller step ends a level

	// clearlyBetter is the share of the mismatch at rest that a motion must
	// get under. Swaying trees and passers-by explain less than that.
	clearlyBetter = 0.85

	// lostMismatch is the mismatch of a frame whose edges mostly lie more
	// than a pixel from those of the view.
	lostMismatch = 0.55

	// stiffness holds back rotation, zoom and shear where the edges are too
	// few or too bunched to fix them.
	stiffness = 0.002
)

// match finds the view in a frame, from coarse to fine.
func (t template) match(frame pyramid) Motion {
	rest := raster.Shift(0, 0)
	if len(t[0].points) < minPoints {
		return Motion{Map: rest}
	}
	last := len(t) - 1
	gain := t[last].gain(frame[last])
	m := t[last].search(frame[last], gain)
	for k := last; k >= 0; k-- {
		if k < last {
			m = raster.Enlarge(0.5).Then(m).Then(raster.Enlarge(2))
		}
		m = t[k].refine(frame[k], m, gain)
		// A large object can carry off the match at a coarse level.
		if t[k].mismatch(frame[k], m, gain) > clearlyBetter*t[k].mismatch(frame[k], rest, gain) {
			m = rest
			if k == 0 {
				break
			}
		}
	}
	w, h := t[0].w, t[0].h
	if !(m.Reach(w, h) <= MaxReach*float64(max(w, h))) || t[0].mismatch(frame[0], m, gain) > lostMismatch {
		return Motion{Map: rest, Lost: true}
	}
	return Motion{Map: m}
}

// gain returns the factor that brings the frame to the view's brightness.
func (l level) gain(frame raster.Plane) float32 {
	if len(l.points) == 0 {
		return 1
	}
	ratios := make([]float32, len(l.points))
	for i, p := range l.points {
		ratios[i] = (p.value + 1) / (frame.At(p.x, p.y) + 1)
	}
	return raster.Median(ratios)
}

// differences yields each point that m takes into the frame, and by how much
// the frame is brighter there.
func (l level) differences(frame raster.Plane, m raster.Affine, gain float32, yield func(p *point, d float32)) {
	a, b, x, c, d, y := float32(m.A), float32(m.B), float32(m.X), float32(m.C), float32(m.D), float32(m.Y)
	for i := range l.points {
		p := &l.points[i]
		if u, v := a*p.x+b*p.y+x, c*p.x+d*p.y+y; frame.Inside(u, v) {
			yield(p, gain*frame.At(u, v)-p.value)
		}
	}
}

// mismatch is the mean distance of the edges from their places, with each
// counted as at most 1, so that covered points cannot outweigh the rest.
func (l level) mismatch(frame raster.Plane, m raster.Affine, gain float32) float32 {
	sum, count := float32(1), float32(1)
	l.differences(frame, m, gain, func(p *point, d float32) {
		d = abs(d)
		sum += d / (d + p.slack/2)
		count++
	})
	return sum / count
}

// search walks over whole shifts for as long as one nearby matches better.
func (l level) search(frame raster.Plane, gain float32) raster.Affine {
	const radius = 2
	best := raster.Shift(0, 0)
	least := l.mismatch(frame, best, gain)
	for {
		centre := best
		for y := -radius; y <= radius; y++ {
			for x := -radius; x <= radius; x++ {
				m := centre.Then(raster.Shift(float64(x), float64(y)))
				if cost := l.mismatch(frame, m, gain); cost < least {
					best, least = m, cost
				}
			}
		}
		if best == centre {
			return best
		}
	}
}

// refine improves m by inverse compositional Gauss-Newton steps (Baker and
// Matthews), in which points that disagree with the rest lose their weight.
func (l level) refine(frame raster.Plane, m raster.Affine, gain float32) raster.Affine {
	if len(l.points) < minPoints {
		return m
	}
	// The step's linear part is about the centre, in units of half the width.
	cx, cy, unit := float64(l.w)/2, float64(l.h)/2, 2/float64(max(l.w, l.h))
	for range maxSteps {
		var normal [36]float64
		var step [6]float64
		l.differences(frame, m, gain, func(p *point, d float32) {
			w := float64(p.slack / (p.slack*p.slack + 4*d*d))
			w *= w
			x, y, dx, dy := (float64(p.x)-cx)*unit, (float64(p.y)-cy)*unit, float64(p.dx), float64(p.dy)
			j := [6]float64{dx, dy, dx * x, dx * y, dy * x, dy * y}
			for r, v := range &j {
				step[r] += w * v * float64(d)
				for c := r; c < 6; c++ {
					normal[6*r+c] += w * v * j[c]
				}
			}
		})
		hold := stiffness * (normal[0] + normal[7])
		for r, now := range [6]float64{0, 0, m.A - 1, m.B, m.C, m.D - 1} {
			normal[7*r] += hold
			step[r] += hold * now / unit
		}
		var factor mat.Cholesky
		s := mat.NewVecDense(6, step[:])
		if !factor.Factorize(mat.NewSymDense(6, normal[:])) || factor.SolveVecTo(s, s) != nil {
			break
		}
		update := raster.Shift(-cx, -cy).Then(raster.Affine{
			A: 1 + step[2]*unit, B: step[3] * unit, X: cx + step[0],
			C: step[4] * unit, D: 1 + step[5]*unit, Y: cy + step[1],
		})
		reach := update.Reach(l.w, l.h)
		if math.IsNaN(reach) {
			break
		}
		if m = update.Inverse().Then(m); reach < settled {
			break
		}
	}
	return m
}
