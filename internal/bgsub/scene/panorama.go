package scene

import (
	"image"
	"math"

	"github.com/proxproj/proxproj/internal/bgsub/motion"
	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

// A panorama is shrunk to this many pixels, if it would have more.
const panoramaPixels = 8 << 20

// PanoramaBytes returns the most memory that [Background.Panorama] adds.
func (a *Analyzer) PanoramaBytes(deep bool) int64 {
	if deep {
		return int64(4+2*a.channels) * panoramaPixels
	}
	return int64(4+a.channels) * panoramaPixels
}

// Panorama returns all the ground that the longest shot shows, with the input's
// channels and black where it shows nothing. For a fixed camera it is the plate.
func (b *Background[T]) Panorama() (pix []T, w, h int, err error) {
	a, s := b.model.analyzer, b.model.longest()
	frame := make([]T, a.width*a.height*a.channels)
	if s.journey == nil {
		return frame, a.width, a.height, b.Plate(frame)
	}
	m := b.mend(s)
	defer func() { b.mender = nil }()
	legs := s.journey.longestChain()
	views, bounds := layOut(legs, s.journey.w, s.journey.h)
	scale := min(float64(m.scale()), math.Sqrt(panoramaPixels/float64(bounds.Dx())/float64(bounds.Dy())))
	w, h = max(int(scale*float64(bounds.Dx())), 1), max(int(scale*float64(bounds.Dy())), 1)
	whole, weights := picture[T]{w, h, a.channels, make([]T, w*h*a.channels)}, make([]float32, w*h)
	keys := make([]place, len(legs))
	for k, l := range legs {
		keys[k].at = l.key
	}
	for k, v := range views {
		if _, err := m.prepare(keys[k:]); err != nil {
			return nil, 0, 0, err
		}
		m.draw(frame, keys[k].at)
		toWhole := raster.Shift(-float64(bounds.Min.X), -float64(bounds.Min.Y)).Then(raster.Enlarge(scale))
		area := toWhole.Bounds(v.bounds).Intersect(image.Rect(0, 0, w, h))
		toFrame := v.toKey.Between(raster.Shift(float64(area.Min.X), 0).Then(toWhole.Inverse()), raster.Enlarge(float64(m.scale())))
		whole.paste(weights, area, m.picture(frame), toFrame)
	}
	return whole.pix, w, h, nil
}

// paste blends a frame into an area of the picture. Each place goes mostly to the
// frame that shows it nearest to its centre, where the registration is best.
func (p picture[T]) paste(weights []float32, area image.Rectangle, frame picture[T], toFrame raster.Map) {
	inward := func(at float32, side int) float32 {
		t := max(1-square(2*(at+0.5)/float32(side)-1), 0)
		return t * square(square(square(t)))
	}
	par.For(area.Dy(), func(_, row int) {
		places, y := make([][2]float32, area.Dx()), area.Min.Y+row
		toFrame.Row(places, y)
		for x, at := range places {
			weight, i := inward(at[0], frame.w)*inward(at[1], frame.h), y*p.w+area.Min.X+x
			if weight > leastShare*weights[i] {
				weights[i] += weight
				p.blend(i, frame.at(at), weight/weights[i])
			}
		}
	})
}

// longestChain returns the most legs between which the camera is never lost.
func (j *journey) longestChain() (chain []leg) {
	first := 0
	for k, l := range j.legs {
		if l.next == nil {
			if k+1-first > len(chain) {
				chain = j.legs[first : k+1]
			}
			first = k + 1
		}
	}
	return chain
}

// A placing is where a key lies in a panorama.
type placing struct {
	toKey  raster.Map
	bounds image.Rectangle
}

// layOut places the keys of linked legs on the plane of the middle one. A plane
// cannot hold a wide pan. The keys are then only shifted, turned and zoomed, which
// unrolls their middles as a cylinder would.
func layOut(legs []leg, w, h int) (views []placing, bounds image.Rectangle) {
	const mostStretch = 3 // of a key's area, beyond its zoom
	middle, frame := len(legs)/2, image.Rect(0, 0, w, h)
	planes, turns := make([]motion.Warp, len(legs)), make([]raster.Affine, len(legs))
	planes[middle], turns[middle] = motion.Rest(w, h), raster.Shift(0, 0)
	for k := middle + 1; k < len(legs); k++ {
		planes[k], turns[k] = planes[k-1].Then(*legs[k-1].next).Flat(), turns[k-1].Then(legs[k-1].next.Similarity())
	}
	for k := middle - 1; k >= 0; k-- {
		planes[k], turns[k] = planes[k+1].Then(legs[k].next.Inverse()).Flat(), turns[k+1].Then(legs[k].next.Similarity().Inverse())
	}
	area := func(r image.Rectangle) float64 { return float64(r.Dx()) * float64(r.Dy()) }
	var flat, unrolled []placing
	for k := range legs {
		unrolled = append(unrolled, placing{turns[k].Apply, turns[k].Inverse().Bounds(frame)})
		if p := (placing{planes[k].Apply, planes[k].Inverse().Bounds()}); area(p.bounds) < mostStretch*area(unrolled[k].bounds) {
			flat = append(flat, p)
		}
	}
	if views = unrolled; len(flat) == len(legs) {
		views = flat
	}
	for _, v := range views {
		bounds = bounds.Union(v.bounds)
	}
	return views, bounds
}
