package scene

import "github.com/proxproj/proxproj/internal/raster"

const (
	// An object's core is its evidence beyond plainly, and faintShare of all
	// its evidence. It is plain with a core of leastCore, and of restlessCore
	// more for each unit of variance in the background.
	faintShare   = 0.15
	plainly      = 3.0
	leastCore    = 16.0
	restlessCore = 0.3

	vouching = 4   // frames for which a plain object vouches for those on its track
	speck    = 5.0 // evidence below which a blob is not kept even then

	// mostLikeness is the correlation of edges above which a blob shows the
	// background. Real objects have about none.
	mostLikeness = 0.7
)

// onlyLight reports whether a blob has the background's own edges, as when the
// sun strikes one wall.
func (d *detector) onlyLight(b raster.Blob) bool {
	var both, frame, background float32
	for _, r := range b.Runs {
		for x := r.X0; x < r.X1; x++ {
			n := around(int(x), int(r.Y), 1, d.mask.W, d.mask.H)
			for k := 0; k < len(n); k += 2 {
				p, q := 3*n[k]+1, 3*n[k+1]+1 // green stands for brightness
				f, g := float32(d.frame.Pix[p])-float32(d.frame.Pix[q]), d.background[p]-d.background[q]
				both, frame, background = both+f*g, frame+f*f, background+g*g
			}
		}
	}
	return both > mostLikeness*sqrt(frame*background)
}

// appraise sums up the evidence for a blob.
func (d *detector) appraise(b raster.Blob) object {
	var sum, core int
	var variance float32
	for p := range b.Pixels(d.mask.W) {
		sum += int(d.evidence[p])
		core += max(0, int(d.evidence[p])-unit*plainly)
		variance += d.spreads[p].variance
	}
	scale := float32(d.step*d.step) / unit
	variance /= float32(b.Area)
	plain := scale*(float32(core)+faintShare*float32(sum)) >= leastCore+restlessCore*variance
	return object{b, scale * float32(sum), variance, plain}
}

// confirm keeps the plain objects, and the faint ones that lead to a plain one
// within a few frames. Waves and leaves pass the threshold often, but not by
// much.
func confirm(objects [][]object) {
	// distance counts the frames to the nearest plain object on the same track.
	distance := make([][]int, len(objects))
	for i := range objects {
		distance[i] = make([]int, len(objects[i]))
		for k, o := range objects[i] {
			if !o.plain {
				distance[i][k] = vouching + 1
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
			if distance[i][k] <= vouching && o.evidence >= speck {
				objects[i] = append(objects[i], o)
			}
		}
	}
}
