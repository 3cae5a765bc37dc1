package sample

import (
	"cmp"
	"image"
	"math"
	"slices"
)

// A walker goes straight from one spot to another, both out of view, and starts
// again. No path leads behind a car, so the masks need no occlusion.
type walker struct {
	from, to             point   // on the ground, in metres
	speed                float64 // metres a second
	headStart            float64 // metres walked before the first frame
	coat, trousers, skin rgb
}

var walkers = []walker{
	{point{-11, 13.4}, point{11, 14.6}, 1.45, 4, rgb{196, 52, 46}, rgb{40, 46, 72}, rgb{222, 176, 148}},
	{point{12, 16.2}, point{-12, 15.4}, 1.3, 4.5, rgb{232, 228, 214}, rgb{52, 52, 56}, rgb{140, 98, 72}},
	{point{10, 13}, point{-10, 12.6}, 1.6, 0.5, rgb{36, 84, 150}, rgb{176, 156, 116}, rgb{204, 154, 120}},
	{point{-13, 15.8}, point{12, 16}, 1.2, 0, rgb{228, 172, 44}, rgb{58, 76, 112}, rgb{104, 72, 54}},
}

// strideLength is the metres from one fall of a foot to its next.
const strideLength = 1.5

// A pose is a walker at one moment.
type pose struct {
	at    point
	limbs []limb // from the farthest to the nearest
}

func (w walker) pose(seconds float64) pose {
	path := w.to.minus(w.from)
	walked := math.Mod(w.headStart+w.speed*seconds, path.length())
	forward := path.times(1 / path.length())
	at := w.from.plus(forward.times(walked))
	away := point{-forward.y, forward.x}.times(math.Copysign(1, forward.x))
	joint := func(ahead, aside, z float64) place {
		p := at.plus(forward.times(ahead)).plus(away.times(aside))
		return place{p.x, p.y, z}
	}
	// side is 1 for the far half of the body and -1 for the near half. Each arm
	// swings against its leg, and a foot lifts while it moves forward.
	half := func(side float64) []limb {
		swing, lift := math.Sincos(2 * math.Pi * walked / strideLength)
		swing, lift = side*swing, max(side*lift, 0)
		knee, ankle := joint(0.2*swing+0.12*lift, 0.09*side, 0.52), joint(0.36*swing, 0.09*side, 0.09+0.12*lift)
		elbow, hand := joint(-0.13*swing, 0.23*side, 1.13), joint(0.08-0.24*swing, 0.23*side, 0.89)
		light := 0.9 - 0.1*side
		return []limb{
			{joint(0, 0.09*side, 0.92), knee, 0.1, w.trousers.times(light)},
			{knee, ankle, 0.075, w.trousers.times(light)},
			{ankle, joint(0.36*swing+0.14, 0.09*side, 0.05+0.1*lift), 0.055, rgb{34, 30, 30}},
			{joint(0, 0.2*side, 1.4), elbow, 0.065, w.coat.times(0.85 * light)},
			{elbow, hand, 0.055, w.coat.times(0.85 * light)},
			{hand, hand, 0.05, w.skin},
		}
	}
	near := half(-1)
	trunk := []limb{
		{joint(0, 0, 1.02), joint(0.02, 0, 1.34), 0.17, w.coat},
		{joint(0.04, 0, 1.62), joint(0.04, 0, 1.66), 0.105, w.skin},
		{joint(0, 0, 1.69), joint(0.03, 0, 1.72), 0.095, rgb{52, 38, 30}},
	}
	return pose{at, slices.Concat(half(1), near[:3], trunk, near[3:])}
}

func drawPeople(c *canvas, mask *image.Gray, seconds float64) {
	poses := make([]pose, len(walkers))
	for i, w := range walkers {
		poses[i] = w.pose(seconds)
		c.shade(poses[i].outline(limb.shadow), shadowLight)
	}
	slices.SortFunc(poses, func(a, b pose) int { return cmp.Compare(b.at.y, a.at.y) })
	for _, p := range poses {
		for _, l := range p.limbs {
			c.fill(l.seen(), l.paint.at)
		}
		c.mark(mask, p.outline(limb.seen))
	}
}

func (p pose) outline(view func(limb) shape) shape {
	parts := make([]shape, len(p.limbs))
	for i, l := range p.limbs {
		parts[i] = view(l)
	}
	return union(parts...)
}
