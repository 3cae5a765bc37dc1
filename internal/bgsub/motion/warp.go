// Package motion follows a camera that pans, zooms or is carried, and tells what
// moves by itself from what only seems to.
//
//	travel.go  find the frames in which the camera travels, from a few corners (corners.go)
//	link.go    link each frame to the next, by dense optical flow (flow.go)
//	stray.go   measure how far that flow strays from the ground's
//	warp.go    hold the camera's motion, as a homography with a mesh (mesh.go) on top
//	refine.go  correct a chain of such warps against the pictures at its ends
//
// All of it works on small grey pictures, and in their pixels.
package motion

import (
	"image"
	"math"
	"math/cmplx"

	"github.com/proxproj/proxproj/internal/raster"
)

// A mesh has so many cells along the longer side, unless they would be under so
// many pixels wide. They are smaller than a wall or a lawn, and large enough to
// have some texture.
const cells, leastCell = 16, 7

// A homography is a 3x3 matrix, row by row.
type homography [9]float64

var identity = homography{0: 1, 4: 1, 8: 1}

func (m *homography) apply(x, y float64) (float64, float64) {
	const horizon = 0.05 // points at or behind it go far away, but stay finite
	scale := 1 / max(m[6]*x+m[7]*y+m[8], horizon)
	return (m[0]*x + m[1]*y + m[2]) * scale, (m[3]*x + m[4]*y + m[5]) * scale
}

func (m *homography) then(n *homography) (product homography) {
	for k := range product {
		r, c := k/3*3, k%3
		product[k] = n[r]*m[c] + n[r+1]*m[3+c] + n[r+2]*m[6+c]
	}
	return product
}

func (m *homography) inverse() (inverse homography) {
	for k := range inverse {
		r, c := k/3, k%3
		at := func(down, right int) float64 { return m[(c+down)%3*3+(r+right)%3] }
		inverse[k] = at(1, 1)*at(2, 2) - at(1, 2)*at(2, 1)
	}
	det := m[0]*inverse[0] + m[1]*inverse[3] + m[2]*inverse[6]
	for k := range inverse {
		inverse[k] /= det
	}
	return inverse
}

// A Warp takes the ground of one frame to its place in another. The homography
// is all that a camera needs which turns or zooms. The mesh adds the parallax
// of one that is carried, and keeps its outermost values beyond the frame.
type Warp struct {
	w, h   int
	plane  homography
	dx, dy raster.Plane[float32] // at the centre of each cell
}

// Rest returns the warp that moves nothing in a picture of w x h.
func Rest(w, h int) Warp {
	side := max(w, h, cells*leastCell)
	across, down := raster.Shrunk(w*cells, side), raster.Shrunk(h*cells, side)
	return Warp{w, h, identity, raster.NewPlane[float32](across, down), raster.NewPlane[float32](across, down)}
}

// Apply returns the image of (x, y).
func (t Warp) Apply(x, y float64) (float64, float64) {
	u, v := t.plane.apply(x, y)
	left, right, fx := between(x, t.w, t.dx.W)
	top, bottom, fy := between(y, t.h, t.dx.H)
	blend := func(p []float32) float64 {
		upper, lower := p[top*t.dx.W:], p[bottom*t.dx.W:]
		return float64((1-fy)*(upper[left]+fx*(upper[right]-upper[left])) + fy*(lower[left]+fx*(lower[right]-lower[left])))
	}
	return u + blend(t.dx.Pix), v + blend(t.dy.Pix)
}

// between returns the two of n cells along a side between whose centres a point
// lies, and its share of the way.
func between(at float64, side, n int) (before, after int, share float32) {
	at = (at+0.5)*float64(n)/float64(side) - 0.5
	switch {
	case at >= float64(n-1):
		return n - 1, n - 1, 0
	case at > 0:
		return int(at), int(at) + 1, float32(at - float64(int(at)))
	}
	return 0, 0, 0
}

// centre returns that of cell k.
func (t Warp) centre(k int) (x, y float64) {
	return (float64(k%t.dx.W)+0.5)*float64(t.w)/float64(t.dx.W) - 0.5, (float64(k/t.dx.W)+0.5)*float64(t.h)/float64(t.dx.H) - 0.5
}

// through returns the warp with the given homography that agrees with m at the
// centre of each cell.
func (t Warp) through(plane homography, m raster.Map) Warp {
	out := Rest(t.w, t.h)
	out.plane = plane
	for k := range out.dx.Pix {
		u, v := m(t.centre(k))
		flatU, flatV := plane.apply(t.centre(k))
		out.dx.Pix[k], out.dy.Pix[k] = float32(u-flatU), float32(v-flatV)
	}
	return out
}

// Then returns the warp that applies t and then u.
func (t Warp) Then(u Warp) Warp {
	return t.through(t.plane.then(&u.plane), func(x, y float64) (float64, float64) { return u.Apply(t.Apply(x, y)) })
}

// Inverse returns the warp that undoes t.
func (t Warp) Inverse() Warp {
	back := t.plane.inverse()
	return t.through(back, func(u, v float64) (float64, float64) {
		aimU, aimV := u, v
		for range 4 { // each round leaves the error times the mesh's slope
			gotU, gotV := t.Apply(back.apply(aimU, aimV))
			aimU, aimV = aimU+u-gotU, aimV+v-gotV
		}
		return back.apply(aimU, aimV)
	})
}

// Flat returns t without its mesh.
func (t Warp) Flat() Warp {
	flat := Rest(t.w, t.h)
	flat.plane = t.plane
	return flat
}

// Reach returns how far t moves the ground at most, as a share of the picture's
// longer side.
func (t Warp) Reach() (far float64) {
	for k := range t.dx.Pix {
		x, y := t.centre(k)
		u, v := t.Apply(x, y)
		far = max(far, math.Hypot(u-x, v-y))
	}
	return far / float64(max(t.w, t.h))
}

// Overlap returns the share of the picture that t keeps in view.
func (t Warp) Overlap() float64 {
	kept := 0
	for k := range t.dx.Pix {
		if u, v := t.Apply(t.centre(k)); u >= 0 && v >= 0 && u < float64(t.w) && v < float64(t.h) {
			kept++
		}
	}
	return float64(kept) / float64(len(t.dx.Pix))
}

// Bounds returns the pixels onto which t takes the picture.
func (t Warp) Bounds() (bounds image.Rectangle) {
	for row := range t.dx.H + 1 {
		for column := range t.dx.W + 1 {
			u, v := t.Apply(float64(column*(t.w-1)/t.dx.W), float64(row*(t.h-1)/t.dx.H))
			bounds = bounds.Union(image.Rect(int(math.Floor(u)), int(math.Floor(v)), int(math.Ceil(u))+1, int(math.Ceil(v))+1))
		}
	}
	return bounds
}

// Similarity returns the shift, turn and zoom that are nearest to t midway between
// the centres of its two pictures, where a pan stretches nothing.
func (t Warp) Similarity() raster.Affine {
	const points = 8 // on a circle
	centre, radius := complex(float64(t.w-1)/2, float64(t.h-1)/2), float64(min(t.w, t.h))/4
	at := func(p complex128) complex128 { return complex(t.Apply(real(p), imag(p))) }
	centre -= (at(centre) - centre) / 2
	var turn, shift complex128
	for k := range points {
		spoke := cmplx.Rect(radius, 2*math.Pi*float64(k)/points)
		turn, shift = turn+at(centre+spoke)/spoke/points, shift+at(centre+spoke)/points
	}
	shift -= turn * centre
	return raster.Affine{A: real(turn), B: -imag(turn), X: real(shift), C: imag(turn), D: real(turn), Y: imag(shift)}
}
