package sample

import "math"

// A place is in metres: x to the right, y away from the camera, z above the ground.
type place struct{ x, y, z float64 }

// The camera stands on a pole above the origin, and sees a 16:9 frame.
const (
	cameraHeight = 7.5
	focalLength  = 0.95 // in frame widths
)

var (
	sinTilt, cosTilt = math.Sincos(28 * math.Pi / 180)
	frameMiddle      = point{0.5, 0.5 * 9 / 16}
)

// scale is the length in the frame of one metre at p.
func (p place) scale() float64 { return focalLength / (p.y*cosTilt + (cameraHeight-p.z)*sinTilt) }

// seen is where p appears in the frame.
func (p place) seen() point {
	return frameMiddle.plus(point{p.x, (cameraHeight-p.z)*cosTilt - p.y*sinTilt}.times(p.scale()))
}

// shadow is where the sun throws p on the ground.
func (p place) shadow() place { return place{p.x + 0.5*p.z, p.y + 0.2*p.z, 0} }

// groundAt inverts [place.seen] for places on the ground.
func groundAt(seen point) point {
	ray := seen.minus(frameMiddle).times(1 / focalLength)
	return point{ray.x, cosTilt - ray.y*sinTilt}.times(cameraHeight / (sinTilt + ray.y*cosTilt))
}

// A face is a flat polygon, anticlockwise as seen from outside.
type face []place

func (f face) seen() shape {
	corners := make([]point, len(f))
	for i, p := range f {
		corners[i] = p.seen()
	}
	return polygon(corners...)
}

func (f face) shadow() face {
	cast := make(face, len(f))
	for i, p := range f {
		cast[i] = p.shadow()
	}
	return cast
}

func (f face) facesCamera() bool {
	a, b, c := f[0].seen(), f[1].seen(), f[2].seen()
	return b.minus(a).cross(c.minus(b)) < 0
}

// floor is a level rectangle at height z.
func floor(left, near, right, far, z float64) face {
	return face{{left, near, z}, {right, near, z}, {right, far, z}, {left, far, z}}
}

// A limb is a rod with round ends.
type limb struct {
	from, to place
	radius   float64
	paint    rgb
}

func (l limb) seen() shape { return stroke(l.from.seen(), l.to.seen(), l.radius*l.from.scale()) }

func (l limb) shadow() shape {
	return limb{from: l.from.shadow(), to: l.to.shadow(), radius: 0.7 * l.radius}.seen()
}
