package motion

import "github.com/proxproj/proxproj/internal/raster"

// A Flow says how far each pixel of a picture has moved, as x and y in turn.
type Flow []float32

// Carry returns, at each pixel of a flow's picture, the value of p where it goes,
// and its own value where it leaves the picture.
func (f Flow) Carry(p, own raster.Plane[float32]) raster.Plane[float32] {
	out := raster.NewPlane[float32](p.W, p.H)
	for y := range p.H {
		for x := range p.W {
			i := y*p.W + x
			if u, v := float32(x)+f[2*i], float32(y)+f[2*i+1]; p.Inside(u, v) {
				out.Pix[i] = p.At(u, v)
			} else {
				out.Pix[i] = own.Pix[i]
			}
		}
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
