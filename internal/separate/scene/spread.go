package scene

import (
	"github.com/proxproj/proxproj/internal/par"
	"github.com/proxproj/proxproj/internal/separate/scene/raster"
)

const (
	spreadSamples = 100.0 // frames from which the spread is measured

	colourFloor   = 2.0  // grey levels by which any channel may stray
	lightFloor    = 0.02 // the share by which any pixel's brightness may stray
	edgeFloor     = 0.1  // pixels by which any edge may stray
	spreadPooling = 1.0  // passes of blur: a leaf may be where its neighbour was
	spreadScale   = 1.0

	quietShare = 0.25 // of the time, a pixel is taken to show the background
	laterShare = 0.5
	quietFloor = 3.0
	quietReach = 4.0 // times that quantile, a difference is still background
)

// A form is a symmetric 3x3 matrix over the channels: 00, 11, 22, 01, 02, 12.
type form [6]float32

// addOuter adds weight v v'.
func (f *form) addOuter(weight, v0, v1, v2 float32) {
	w0, w1, w2 := weight*v0, weight*v1, weight*v2
	f[0] += w0 * v0
	f[1] += w1 * v1
	f[2] += w2 * v2
	f[3] += w0 * v1
	f[4] += w0 * v2
	f[5] += w1 * v2
}

// times returns f v.
func (f *form) times(v0, v1, v2 float32) (float32, float32, float32) {
	return f[0]*v0 + f[3]*v1 + f[4]*v2, f[3]*v0 + f[1]*v1 + f[5]*v2, f[4]*v0 + f[5]*v1 + f[2]*v2
}

func (f *form) inverse() form {
	a, b, c, d, e, g := float64(f[0]), float64(f[1]), float64(f[2]), float64(f[3]), float64(f[4]), float64(f[5])
	cofactors := [6]float64{b*c - g*g, a*c - e*e, a*b - d*d, e*g - c*d, d*g - b*e, d*e - a*g}
	det := a*cofactors[0] + d*cofactors[3] + e*cofactors[4]
	var inv form
	for k, v := range cofactors {
		inv[k] = float32(v / det)
	}
	return inv
}

// A spread holds, for each pixel, the inverse covariance of the difference
// between frame and background. A leaf against the sky strays far, but only
// along the line between the two colours.
type spread []form

// measureSpread measures the spread from the samples that are not hidden, so
// that people who linger do not widen it.
func measureSpread(c clip, background lowRank, hidden []raster.Mask, share float32) spread {
	frames := spaced(0, len(c.frames), int(spreadSamples))
	var moments [7]raster.Plane // a form's entries, and the count
	for k := range moments {
		moments[k] = raster.NewPlane(c.w, c.h)
	}
	shift := 0 // hidden is at the clip's size or half of it
	if hidden[0].W < c.w || hidden[0].H < c.h {
		shift = 1
	}
	scratch := make([][][4]float32, par.Workers())
	par.For(c.h, func(worker, y int) {
		row, counts := make([]float32, 3*c.w), make([]int, c.w)
		if scratch[worker] == nil {
			scratch[worker] = make([][4]float32, c.w*len(frames))
		}
		strays := scratch[worker]
		for _, i := range frames {
			background.render(row, i, 3*c.w*y)
			pix, skip := c.frames[i].Pix[3*c.w*y:], hidden[i].Row(y>>shift)
			for x := range counts {
				if skip[x>>shift] == 0 {
					p, b := pix[3*x:3*x+3], row[3*x:3*x+3]
					d0, d1, d2 := float32(p[0])-b[0], float32(p[1])-b[1], float32(p[2])-b[2]
					strays[x*len(frames)+counts[x]] = [4]float32{d0, d1, d2, d0*d0 + d1*d1 + d2*d2}
					counts[x]++
				}
			}
		}
		sizes := make([]float32, len(frames))
		for x, count := range counts {
			if count == 0 {
				continue
			}
			own := strays[x*len(frames):][:count]
			for k := range own {
				sizes[k] = own[k][3]
			}
			limit := quietReach * quietReach * (raster.Select(sizes[:count], int(share*float32(count))) + quietFloor)
			var sum form
			for _, d := range own {
				if d[3] <= limit {
					sum.addOuter(1, d[0], d[1], d[2])
					moments[6].Pix[y*c.w+x]++
				}
			}
			for k, v := range sum {
				moments[k].Pix[y*c.w+x] = v
			}
		}
	})
	par.For(len(moments), func(_, k int) {
		for range int(spreadPooling) {
			moments[k].Blur()
		}
	})

	typical := make([]float32, background.samples)
	background.render(typical, len(c.frames)/2, 0)
	s := make(spread, c.w*c.h)
	par.For(c.h, func(_, y int) {
		at := func(x, y int) []float32 { return typical[3*(min(max(y, 0), c.h-1)*c.w+min(max(x, 0), c.w-1)):] }
		for x := range c.w {
			p := y*c.w + x
			f := form{colourFloor * colourFloor, colourFloor * colourFloor, colourFloor * colourFloor}
			for k := range f {
				f[k] += spreadScale * moments[k].Pix[p] / max(moments[6].Pix[p], 1)
			}
			b := at(x, y)
			f.addOuter(lightFloor*lightFloor, b[0], b[1], b[2])
			for _, n := range [4][]float32{at(x-1, y), at(x+1, y), at(x, y-1), at(x, y+1)} {
				f.addOuter(edgeFloor*edgeFloor/2, n[0]-b[0], n[1]-b[1], n[2]-b[2])
			}
			s[p] = f.inverse()
		}
	})
	return s
}
