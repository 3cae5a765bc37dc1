package motion

import (
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
)

// lost is the agreement below which two frames have nothing in common.
const lost = 0.25

// A Link is the motion between a frame and the next.
type Link struct {
	Camera Warp // from the first to the second
	Lost   bool // to a cut or to blur, so that nothing else holds
	Repeat bool // the second frame is the first again

	// Of the pixels of the first frame, and of the second.
	Flows  [2]Flow
	Strays [2]raster.Plane[float32] // in units of the flow's error
}

// Reversed returns the link from the second frame to the first.
func (l Link) Reversed() Link {
	l.Camera = l.Camera.Inverse()
	slices.Reverse(l.Flows[:])
	slices.Reverse(l.Strays[:])
	return l
}

// NewLink links two pictures of one size. The flow of the first is measured, and
// that of the second follows from it.
func NewLink(first, second Picture) (l Link, err error) {
	w, h := first.W, first.H
	camera := Rest(w, h)
	camera.plane = fitPlane(newAnchor(first, 2*corners).track(second))
	ground := NewTemplate(first, raster.NewMask(w, h))
	camera, _ = ground.refine(camera, second, 1, 0)
	flat := camera.Flat()
	ahead, err := newResidual(first, second, flat)
	if err != nil {
		return l, err
	}
	l.Flows[0], l.Strays[0] = ahead.flow(), ahead.strays()
	pulls := make([]pull, len(camera.dx.Pix))
	for y := 1; y < h-1; y++ {
		for x := 1 + y%2; x < w-1; x += 2 {
			if i := y*w + x; l.Strays[0].Pix[i] < 1 {
				gx, gy := slope(ahead.from, i)
				pulls[camera.cell(x, y)].add(gx, gy, gx*ahead.x(i)+gy*ahead.y(i), 2/(noise*noise+gx*gx+gy*gy))
			}
		}
	}
	l.Camera = flat.yield(pulls)
	l.Flows[1], l.Strays[1] = l.Flows[0].reversed(l.Strays[0], l.Camera.Inverse())
	l.Lost = ground.Agreement(l.Camera, second) < lost
	l.Repeat = repeats(first, second)
	return l, nil
}

// Strays is like a link's, for pictures that the warp registers.
func Strays(from, to Picture, warp Warp) (raster.Plane[float32], error) {
	r, err := newResidual(from, to, warp.Flat())
	if err != nil {
		return raster.Plane[float32]{}, err
	}
	return r.strays(), nil
}

// repeats reports whether two pictures differ by no more than compression does.
func repeats(a, b Picture) bool {
	changed := 0
	for i, v := range a.Pix {
		if d := int(v) - int(b.Pix[i]); d*d > noise*noise {
			changed++
		}
	}
	return changed < len(a.Pix)/2000
}
