package scene

import (
	"github.com/proxproj/proxproj/internal/machine/simd"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// An object is salient if its core reaches leastCore, or more where the
	// background is restless. The core is the evidence beyond half of a pixel's
	// most, and an eighth of all its evidence.
	leastCore = 12.0

	// mostLikeness is the correlation of edges above which a blob shows the
	// background. Real objects have about none.
	mostLikeness = 0.7
)

// onlyLight reports whether a blob has the background's own edges, scaled as its
// brightness is, as when the sun strikes one wall. A faint copy of an object that
// has leaked into the background has its edges too, but far weaker.
func (d *detector) onlyLight(b raster.Blob) bool {
	var both, frame, background, lit, unlit float32
	w, h := d.mask.W, d.mask.H
	for _, r := range b.Runs {
		y := int(r.Y)
		own, above, below := 3*w*y+1, 3*w*max(y-1, 0)+1, 3*w*min(y+1, h-1)+1 // green stands for brightness
		pix, ground := d.frame.Pix, d.background[:len(d.frame.Pix)]
		for s := 3 * int(r.X0); s < 3*int(r.X1); s += 3 {
			left, right := own+max(s-3, 0), own+min(s+3, 3*w-3)
			fx, gx := float32(int(pix[left])-int(pix[right])), ground[left]-ground[right]
			fy, gy := float32(int(pix[above+s])-int(pix[below+s])), ground[above+s]-ground[below+s]
			both, frame, background = both+(fx*gx+fy*gy), frame+(fx*fx+fy*fy), background+(gx*gx+gy*gy)
			lit, unlit = lit+float32(pix[own+s]), unlit+ground[own+s]
		}
	}
	return both > mostLikeness*simd.Sqrt(frame*background) && both*unlit < mostGain*background*lit
}

// appraise sums up the evidence for a blob.
func (d *detector) appraise(b raster.Blob) object {
	var sum, core int
	var variance float32
	for p := range b.Pixels(d.mask.W) {
		sum += int(d.evidence[p])
		core += max(0, int(d.evidence[p])-unit*maxEvidence/2)
		variance += d.spreads[p].variance
	}
	scale := float32(d.step*d.step) / unit
	variance /= float32(b.Area)
	salient := scale*(float32(core)+float32(sum)/8) >= leastCore*(1+variance/restless)
	return object{b, scale * float32(sum), variance, salient, nil}
}

// confirm keeps the salient objects, and the faint ones that lead to a salient one
// within half a moment. Waves and leaves pass the threshold often, but not by
// much.
func confirm(objects [][]object) {
	// distance counts the frames to the nearest salient object on the same track.
	distance := make([][]int, len(objects))
	for i := range objects {
		distance[i] = make([]int, len(objects[i]))
		for k, o := range objects[i] {
			if !o.salient {
				distance[i][k] = moment
			}
		}
	}
	follow := func(from, to int) {
		for j, p := range objects[from] {
			for k, o := range objects[to] {
				if distance[from][j]+1 < distance[to][k] && o.Bounds.Overlaps(p.Bounds) {
					distance[to][k] = distance[from][j] + 1
				}
			}
		}
	}
	for i := 1; i < len(objects); i++ {
		follow(i-1, i)
	}
	for i := len(objects) - 1; i > 0; i-- {
		follow(i, i-1)
	}
	for i, found := range objects {
		objects[i] = nil
		for k, o := range found {
			if distance[i][k] < moment/2 {
				objects[i] = append(objects[i], o)
			}
		}
	}
}
