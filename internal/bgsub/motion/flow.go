package motion

import (
	"github.com/proxproj/proxproj/internal/raster"
	"github.com/proxproj/proxproj/internal/raster/rows"
)

// A Flow says how far each pixel of a picture has moved, as x and y in turn.
type Flow []float32

// Carry returns, at each pixel of a flow's picture, the value of p where it goes,
// and its own value where it leaves the picture.
func (f Flow) Carry(p, own raster.Plane[float32]) raster.Plane[float32] {
	out := own.Clone()
	for y := range p.H {
		rows.Follow(out.Row(y), p.Pix, p.W, y, f[2*y*p.W:])
	}
	return out
}

// reversed returns the flow back, and the strays where the flow takes them. Where
// pixels meet, the one that strays most is in front. Where none arrives, ground
// has been uncovered, which moves back with the camera.
func (f Flow) reversed(strays raster.Plane[float32], back Warp) (Flow, raster.Plane[float32]) {
	const ground = 0.2 // strays less than this
	w, h := strays.W, strays.H
	flow, arrived, places := make(Flow, len(f)), raster.NewPlane[float32](w, h), make([][2]float32, w)
	for y := range h {
		raster.Map(back.Apply).Row(places, y)
		for x, at := range places {
			flow[2*(y*w+x)], flow[2*(y*w+x)+1] = at[0]-float32(x), at[1]-float32(y)
		}
	}
	for i, stray := range strays.Pix {
		if stray < ground {
			continue
		}
		if u, v := float32(i%w)+f[2*i], float32(i/w)+f[2*i+1]; arrived.Inside(u, v) {
			corner := int(v)*w + int(u)
			for _, to := range [4]int{corner, corner + 1, corner + w, corner + w + 1} {
				if stray > arrived.Pix[to] {
					arrived.Pix[to], flow[2*to], flow[2*to+1] = stray, -f[2*i], -f[2*i+1]
				}
			}
		}
	}
	return flow, arrived
}
