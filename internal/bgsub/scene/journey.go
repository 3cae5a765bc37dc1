package scene

import (
	"image"
	"slices"

	"github.com/proxproj/proxproj/internal/bgsub/motion"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	// A leg ends after this many frames, or when the picture has moved by this
	// share of its longer side. Parallax within one is then small.
	longestLeg = 8
	legReach   = 0.1

	// A frame informs a leg if it shows this share of the key's view, and agrees
	// with this share of what it shows.
	leastOverlap   = 0.2
	leastAgreement = 0.4
)

// sourceLegs are the distances, in legs, of the keys that inform a leg. The near
// ones have the least parallax, and the far ones see behind slow objects.
var sourceLegs = []int{1, 2, 3, 5, 8, 13, 21}

// A journey is the path of a travelling camera. No one canvas could hold it, so
// it is cut into legs, each with a canvas of its own. Its warps and canvases are
// in pixels of the solve.
type journey struct {
	w, h  int
	legs  []leg
	toKey []motion.Warp // from each frame to the key of its leg

	covered [][]raster.Run // in each frame, by objects and what goes with them, such as shadows
	lost    []bool         // the frames that are not registered
	solves  []Solve        // of each leg
}

// A leg is a few frames, registered on the middle one.
type leg struct {
	first, key, end int

	canvas  image.Rectangle // holds them all, in the key's pixels
	next    *motion.Warp    // to the next leg's key, unless the camera is lost before it
	sources []source        // the nearest first
}

// A source is a frame that shows some of a leg's ground.
type source struct {
	frame   int
	fromKey motion.Warp

	// Together these bring it to the key's light: a gain for each channel, and one
	// for each block of lightBlock pixels of the canvas.
	gain  exposure
	local raster.Plane[float32]
}

// legOf returns the index of the leg that holds frame i.
func (j *journey) legOf(i int) int {
	k, _ := slices.BinarySearchFunc(j.legs, i, func(l leg, i int) int { return l.end - 1 - i })
	return k
}

// toArea maps frame i to an area of its leg's canvas, with both enlarged by a scale.
func (j *journey) toArea(i int, area image.Rectangle, scale float64) raster.Map {
	return raster.Map(j.toKey[i].Apply).Between(raster.Enlarge(1/scale), raster.Shift(-float64(area.Min.X), -float64(area.Min.Y)).Then(raster.Enlarge(scale)))
}

// fromArea maps an area of a canvas to where a warp takes the key, with both
// enlarged by a scale.
func fromArea(area image.Rectangle, fromKey motion.Warp, scale float64) raster.Map {
	return raster.Map(fromKey.Apply).Between(raster.Enlarge(1/scale).Then(raster.Shift(float64(area.Min.X), float64(area.Min.Y))), raster.Enlarge(scale))
}

// cover returns what is covered in frame i, and all within a distance of it.
func (j *journey) cover(i, distance int) raster.Mask {
	m := raster.NewMask(j.w, j.h)
	m.Paint(j.covered[i], 1)
	m.Dilate(distance)
	return m
}

// newJourney registers frames by their ground. Chains of links drift, so each is
// corrected against the pictures at its ends.
func newJourney(pictures []motion.Picture, links []motion.Link, hidden []raster.Mask) *journey {
	j := &journey{w: pictures[0].W, h: pictures[0].H, legs: findLegs(links), toKey: make([]motion.Warp, len(pictures))}
	j.covered, j.lost, j.solves = make([][]raster.Run, len(pictures)), adrift(links), make([]Solve, len(j.legs))
	rest, view := motion.Rest(j.w, j.h), image.Rect(0, 0, j.w, j.h)
	par.For(len(j.legs), func(_, k int) {
		l := &j.legs[k]
		ground := motion.NewTemplate(pictures[l.key], hidden[l.key])
		j.toKey[l.key], l.canvas = rest, view
		reach := func(i int, guess motion.Warp) motion.Warp {
			fromKey, _ := ground.Refine(guess, pictures[i])
			j.toKey[i] = fromKey.Inverse()
			l.canvas = l.canvas.Union(j.toKey[i].Bounds().Intersect(view.Inset(-max(j.w, j.h) / 8)))
			return fromKey
		}
		for i, fromKey := l.key-1, rest; i >= l.first; i-- {
			fromKey = reach(i, fromKey.Then(links[i].Camera.Inverse()))
		}
		fromKey := rest
		for i := l.key + 1; i < l.end; i++ {
			fromKey = reach(i, fromKey.Then(links[i-1].Camera))
		}
		if l.end < len(pictures) && !links[l.end-1].Lost {
			key := j.legs[k+1].key
			for _, link := range links[l.end-1 : key] {
				fromKey = fromKey.Then(link.Camera)
			}
			fromKey, _ = ground.Refine(fromKey, pictures[key])
			l.next = &fromKey
		}
	})
	par.For(len(j.legs), func(_, k int) { j.findSources(k, pictures, hidden) })
	return j
}

// adrift returns the frames that are linked to too few others to have a ground.
func adrift(links []motion.Link) (lost []bool) {
	for end := 1; end <= len(links)+1; end++ {
		if n := end - len(lost); end > len(links) || links[end-1].Lost {
			lost = append(lost, slices.Repeat([]bool{n < moment/2}, n)...)
		}
	}
	return lost
}

func findLegs(links []motion.Link) (legs []leg) {
	n := len(links) + 1
	longest := min(max(n/12, 2), longestLeg) // a short clip needs keys too
	for first := 0; first < n; {
		end := first + 1
		for reach := 0.0; end < min(first+longest, n) && !links[end-1].Lost && (reach < legReach || end-first < longest/2); end++ {
			reach += links[end-1].Camera.Reach()
		}
		legs, first = append(legs, leg{first: first, key: (first + end) / 2, end: end}), end
	}
	return legs
}

// findSources sets those of leg k.
func (j *journey) findSources(k int, pictures []motion.Picture, hidden []raster.Mask) {
	l, rest := &j.legs[k], motion.Rest(j.w, j.h)
	ground := motion.NewTemplate(pictures[l.key], hidden[l.key])
	l.sources = []source{{frame: l.key, fromKey: rest}}
	for _, i := range slices.Compact([]int{l.first, l.end - 1}) { // they show the canvas's margins
		if i != l.key {
			l.sources = append(l.sources, source{frame: i, fromKey: j.toKey[i].Inverse()})
		}
	}
	for _, way := range [2]int{-1, 1} {
		fromKey := rest
		for far := 1; far <= slices.Max(sourceLegs); far++ {
			at := k + way*far
			if at < 0 || at >= len(j.legs) || j.legs[min(at, at-way)].next == nil {
				break
			}
			step := *j.legs[min(at, at-way)].next
			if way < 0 {
				step = step.Inverse()
			}
			if fromKey = fromKey.Then(step); fromKey.Overlap() < leastOverlap {
				break
			}
			if slices.Contains(sourceLegs, far) || at == 0 || at == len(j.legs)-1 {
				var agreement float64
				if fromKey, agreement = ground.Refine(fromKey, pictures[j.legs[at].key]); agreement < leastAgreement {
					break
				}
				l.sources = append(l.sources, source{frame: j.legs[at].key, fromKey: fromKey})
			}
		}
	}
	slices.SortStableFunc(l.sources, func(a, b source) int { return max(a.frame-l.key, l.key-a.frame) - max(b.frame-l.key, l.key-b.frame) })
}
