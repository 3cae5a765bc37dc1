package align

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	noise    = 4    // grey levels by which a point may differ without moving
	maxSteps = 8    // of Gauss-Newton on a level
	settled  = 0.03 // pixels: a smaller step ends a level

	// lostMismatch is the mismatch of a frame whose edges mostly lie more
	// than a pixel from those of the view.
	lostMismatch = 0.55

	// stiffness holds back rotation, zoom and shear where the edges are too
	// few or too bunched to fix them.
	stiffness = 0.002
)

// clearlyBetter compares mismatches. Swaying trees, passers-by and noise
// explain less than its margins.
func clearlyBetter(moved, atRest float32) bool {
	const share, least = 0.85, 0.03
	return moved < share*atRest && moved < atRest-least
}

// locate finds the view in a frame. It returns rest if the view is not there.
func (t template) locate(frame pyramid) raster.Affine {
	m := t.match(frame)
	gain := t[0].gain(frame[0], m)
	moved := t[0].mismatch(frame[0], m, gain)
	if moved > lostMismatch || !clearlyBetter(moved, t[0].mismatch(frame[0], rest, gain)) {
		return rest
	}
	return m
}

// match returns the best map within reach, working from coarse to fine.
func (t template) match(frame pyramid) raster.Affine {
	if len(t[0].points) < minPoints {
		return rest
	}
	last := len(t) - 1
	m := t[last].search(frame[last], t[last].gain(frame[last], rest))
	for k := last; k >= 0; k-- {
		if k < last {
			m = raster.Enlarge(0.5).Then(m).Then(raster.Enlarge(2))
		}
		// A large object, or lines that all run one way, can carry off the
		// match at a coarse level, so each of those starts from rest as well.
		l, starts := t[k], []raster.Affine{m}
		if k > 0 && m.Reach(l.w, l.h) > 1 {
			starts = append(starts, rest)
		}
		m = rest
		least := l.mismatch(frame[k], rest, l.gain(frame[k], rest))
		for _, start := range starts {
			gain := l.gain(frame[k], start)
			found := l.refine(frame[k], start, gain)
			if cost := l.mismatch(frame[k], found, gain); cost < least && found.Reach(l.w, l.h) <= maxReach*float64(max(l.w, l.h)) {
				m, least = found, cost
			}
		}
	}
	return m
}

// gain returns the factor that brings the frame to the view's brightness, if m
// is the view's place in it.
func (l level) gain(frame raster.Plane[float32], m raster.Affine) float32 {
	ratios := append(make([]float32, 0, len(l.points)+1), 1)
	l.differences(frame, m, 1, func(p *point, d float32) { ratios = append(ratios, (p.value+1)/(p.value+d+1)) })
	return raster.Median(ratios)
}

// differences yields each point that m takes into the frame, and by how much
// the frame is brighter there.
func (l level) differences(frame raster.Plane[float32], m raster.Affine, gain float32, yield func(p *point, d float32)) {
	a, b, x, c, d, y := float32(m.A), float32(m.B), float32(m.X), float32(m.C), float32(m.D), float32(m.Y)
	for i := range l.points {
		p := &l.points[i]
		if u, v := a*p.x+b*p.y+x, c*p.x+d*p.y+y; frame.Inside(u, v) {
			// This is frame.At, which is too long for the compiler to inline.
			ix, iy := int(u), int(v)
			fx, near := u-float32(ix), frame.Pix[iy*frame.W+ix:][:frame.W+2]
			top := near[0] + fx*(near[1]-near[0])
			yield(p, gain*(top+(v-float32(iy))*(near[frame.W]+fx*(near[frame.W+1]-near[frame.W])-top))-p.value)
		}
	}
}

// mismatch is the mean distance of the edges from their places. Each counts as
// at most 1, so that covered points cannot outweigh the rest, and as a half if
// it lies outside the frame.
func (l level) mismatch(frame raster.Plane[float32], m raster.Affine, gain float32) float32 {
	var sum float32
	l.differences(frame, m, gain, func(p *point, d float32) { sum += p.mismatch(d) - 0.5 })
	return 0.5 + sum/float32(max(len(l.points), 1))
}

// mismatchAtRest is the mismatch of a frame as it is, and needs no pyramid.
func (l level) mismatchAtRest(frame raster.Image) float32 {
	var sum float32
	for i := range l.points {
		p := &l.points[i]
		sum += p.mismatch(frame.Luma(int(p.y)*l.w+int(p.x)) - p.value)
	}
	return sum / float32(max(len(l.points), 1))
}

func (p *point) mismatch(d float32) float32 { return simd.Abs(d) / (simd.Abs(d) + p.slack/2) }

// search walks over whole shifts for as long as one nearby matches better.
func (l level) search(frame raster.Plane[float32], gain float32) raster.Affine {
	const radius = 2
	if len(l.points) < minPoints {
		return rest
	}
	best := rest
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
func (l level) refine(frame raster.Plane[float32], m raster.Affine, gain float32) raster.Affine {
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
				v *= w
				step[r] += v * float64(d)
				row := (*[6]float64)(normal[6*r:]) // whole, which is quicker than a triangle
				row[0], row[1], row[2] = row[0]+v*j[0], row[1]+v*j[1], row[2]+v*j[2]
				row[3], row[4], row[5] = row[3]+v*j[3], row[4]+v*j[4], row[5]+v*j[5]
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
