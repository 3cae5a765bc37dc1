package scene

import (
	"image"
	"math"
	"slices"

	"github.com/proxproj/proxproj/internal/machine/par"
	"github.com/proxproj/proxproj/internal/raster"
)

const (
	feather    = 2         // pixels of the solve over which one picture fades into another
	leastShare = 1.0 / 512 // of a blend, below which a byte does not change
)

// A picture has the input's channels, and samples of type T.
type picture[T uint8 | uint16] struct {
	w, h, channels int
	pix            []T
}

// at interpolates by Catmull and Rom's cubic, which keeps a picture sharp where a
// bilinear one would not. Beyond its edges the picture repeats them.
func (p picture[T]) at(place [2]float32) (sum [3]float32) {
	x, w0, w1, w2, w3 := cubic(place[0], p.w)
	y, v0, v1, v2, v3 := cubic(place[1], p.h)
	if p.channels == 3 && x >= 1 && x+2 < p.w { // the usual case, whose samples are consecutive
		var a, b, c float32
		for j, down := range [4]float32{v0, v1, v2, v3} {
			s := (*[12]T)(p.pix[3*(min(max(y+j-1, 0), p.h-1)*p.w+x-1):])
			a += down * (w0*float32(s[0]) + w1*float32(s[3]) + w2*float32(s[6]) + w3*float32(s[9]))
			b += down * (w0*float32(s[1]) + w1*float32(s[4]) + w2*float32(s[7]) + w3*float32(s[10]))
			c += down * (w0*float32(s[2]) + w1*float32(s[5]) + w2*float32(s[8]) + w3*float32(s[11]))
		}
		return [3]float32{a, b, c}
	}
	for j, down := range [4]float32{v0, v1, v2, v3} {
		row := p.pix[p.channels*min(max(y+j-1, 0), p.h-1)*p.w:]
		for ch := range p.channels {
			tap := func(k int) float32 { return float32(row[p.channels*min(max(x+k, 0), p.w-1)+ch]) }
			sum[ch] += down * (w0*tap(-1) + w1*tap(0) + w2*tap(1) + w3*tap(2))
		}
	}
	return sum
}

// cubic returns the pixel at or before v along a side, and the weights of the four
// from the one before that.
func cubic(v float32, side int) (pixel int, a, b, c, d float32) {
	if !(v > 0) {
		v = 0
	} else if v > float32(side-1) {
		v = float32(side - 1)
	}
	pixel = int(v)
	f := v - float32(pixel)
	g := 1 - f
	return pixel, -f * g * g / 2, 1 + f*f*(1.5*f-2.5), 1 + g*g*(1.5*g-2.5), -g * f * f / 2
}

// blend moves pixel i by a share of the way to a colour.
func (p picture[T]) blend(i int, to [3]float32, share float32) {
	pixel := p.pix[i*p.channels:][:p.channels]
	for ch, v := range pixel {
		pixel[ch] = T(min(max(int32(float32(v)+share*(to[ch]-float32(v))+0.5), 0), int32(^T(0))))
	}
}

// overlay blends colours into the picture, by shares that are smaller by a scale.
// colour is given each pixel and its place under m.
func (p picture[T]) overlay(shares raster.Plane[float32], scale int, m raster.Map, colour func(x, y int, place [2]float32) [3]float32) {
	par.For(shares.H, func(_, row int) {
		if slices.Max(shares.Row(row)) < leastShare {
			return
		}
		places := make([][2]float32, p.w)
		for y := row * scale; y < min((row+1)*scale, p.h); y++ {
			m.Row(places, y)
			for column, share := range shares.Row(row) {
				for x := column * scale; share >= leastShare && x < min((column+1)*scale, p.w); x++ {
					p.blend(y*p.w+x, colour(x, y, places[x]), share)
				}
			}
		}
	})
}

// A patch is the ground behind the objects of a leg, at the input's scale.
type patch[T uint8 | uint16] struct {
	picture[T]

	leg     int
	area    image.Rectangle // in the key's pixels of the solve
	needed  raster.Mask     // the part of it that an object covers in some frame
	weights []raster.Mask   // of each of the leg's sources, from 0 to 255; nil if it has none
	filled  raster.Plane[float32]
}

// newPatch plans that of leg k. Each place comes from the nearest source that
// shows it, since a mean of several would blur it.
func newPatch[T uint8 | uint16](j *journey, k int) *patch[T] {
	const context = 12 // pixels around the objects, from which unseen ground is made up
	l, p := &j.legs[k], &patch[T]{leg: k}
	for i := l.first; i < l.end; i++ {
		for _, r := range j.covered[i] {
			for _, x := range [2]int32{r.X0, r.X1} {
				u, v := j.toKey[i].Apply(float64(x), float64(r.Y))
				at := image.Pt(int(math.Round(u)), int(math.Round(v)))
				p.area = p.area.Union(image.Rectangle{at, at}.Inset(-context))
			}
		}
	}
	if p.area = p.area.Intersect(l.canvas); p.area.Empty() {
		return p
	}
	w, h := p.area.Dx(), p.area.Dy()
	p.needed, p.filled, p.weights = raster.NewMask(w, h), raster.NewPlane[float32](w, h), make([]raster.Mask, len(l.sources))
	for i := l.first; i < l.end; i++ {
		for at, v := range fromArea(p.area, j.toKey[i].Inverse(), 1).Mask(j.cover(i, feather+1), w, h, 0).Pix {
			p.needed.Pix[at] |= v
		}
	}
	left := slices.Repeat([]uint8{255}, w*h)
	for at, s := range l.sources {
		shown := fromArea(p.area, s.fromKey, 1).Mask(j.cover(s.frame, 0), w, h, 1)
		shown.Invert()
		soft, weights := fade(shown), raster.NewMask(w, h)
		for i, v := range soft.Pix {
			if shown.Pix[i] != 0 {
				weights.Pix[i] = raster.Byte(float32(left[i]) * max(2*v-1, 0.1))
				left[i] -= weights.Pix[i]
			}
		}
		if slices.Max(weights.Pix) > 0 {
			p.weights[at] = weights
		}
	}
	return p
}

// fade returns a mask as 0 and 1, with its outline feathered.
func fade(m raster.Mask) raster.Plane[float32] {
	soft := raster.NewPlane[float32](m.W, m.H)
	for i, v := range m.Pix {
		soft.Pix[i] = float32(v)
	}
	soft.Box(feather)
	return soft
}

// add takes colours by their weights, and keeps the mean of all so far.
func (p *patch[T]) add(weights raster.Mask, m raster.Map, colour func(x, y int, place [2]float32) [3]float32) {
	shares := raster.NewPlane[float32](weights.W, weights.H)
	for i, w := range weights.Pix {
		p.filled.Pix[i] += float32(w)
		shares.Pix[i] = float32(w) / max(p.filled.Pix[i], 1)
	}
	p.overlay(shares, p.w/weights.W, m, colour)
}

// addSource takes from the picture of one of the leg's sources what the weights
// say. Gains apply to what samples have above black.
func (p *patch[T]) addSource(l *leg, at int, from picture[T], black float32) {
	s, scale, corner := l.sources[at], p.w/p.area.Dx(), p.area.Min.Sub(l.canvas.Min)
	block := func(v, first int) float32 { return (float32(v)/float32(scale)+float32(first))/lightBlock - 0.5 }
	p.add(p.weights[at], fromArea(p.area, s.fromKey, float64(scale)), func(x, y int, place [2]float32) [3]float32 {
		c, local := from.at(place), s.local.Sample(block(x, corner.X), block(y, corner.Y))
		for ch, gain := range s.gain {
			c[ch] = black + local*gain*(c[ch]-black)
		}
		return c
	})
}

// unseen returns the part of the patch that nothing has been added to.
func (p *patch[T]) unseen() raster.Mask {
	m := raster.NewMask(p.filled.W, p.filled.H)
	for i, v := range p.filled.Pix {
		if v == 0 {
			m.Pix[i] = 1
		}
	}
	return m
}

// inherit fills what no source shows from the patch of the leg before, so that
// ground which is made up stays as it was.
func (p *patch[T]) inherit(j *journey, before *patch[T]) {
	if before == nil || before.leg != p.leg-1 || before.pix == nil || j.legs[before.leg].next == nil {
		return
	}
	back := j.legs[before.leg].next.Inverse()
	toBefore := func(scale float64) raster.Map {
		return fromArea(p.area, back, scale).Between(raster.Shift(0, 0), raster.Shift(-scale*float64(before.area.Min.X), -scale*float64(before.area.Min.Y)))
	}
	weights, absent := p.unseen(), before.unseen()
	absent.Dilate(1) // as far as an interpolation reaches
	for i, v := range toBefore(1).Mask(absent, weights.W, weights.H, 1).Pix {
		weights.Pix[i] &^= v
	}
	p.add(weights, toBefore(float64(p.w/weights.W)), func(_, _ int, place [2]float32) [3]float32 { return before.at(place) })
}
