package scene

import (
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
)

// A mender holds about this many samples in frames, and twice as many in patches,
// or those of two frames if that is more.
const menderSamples = 1 << 20

// spareBytes is the further room for the patches of so many frames. Each batch of
// patches decodes again from a key frame, so the batches must not grow in number.
func (a *Analyzer) spareBytes(frames int) int { return frames * a.pixels(1) }

// A mender draws the background of a travelling shot: the frame itself, which is
// as sharp and steady as can be, with a patch over each of its objects.
type mender[T uint8 | uint16] struct {
	*Analyzer
	*shot

	read   func(i int, dst []T) error
	levels raster.Levels

	patches []*patch[T] // of consecutive legs
	held    [][]T       // the frames from first on
	first   int
	count   int
}

// scale is the input's pixels to one of the solve.
func (m *mender[T]) scale() int { return m.factor * m.step }

func (m *mender[T]) picture(pix []T) picture[T] {
	return picture[T]{m.width, m.height, m.channels, pix}
}

func (m *mender[T]) patchOf(at int) *patch[T] {
	if len(m.patches) > 0 {
		if k := m.journey.legOf(at) - m.patches[0].leg; k >= 0 && k < len(m.patches) {
			return m.patches[k]
		}
	}
	return nil
}

// prepare makes ready to draw the first of some places, which are in order, and
// returns how many can then be drawn.
func (m *mender[T]) prepare(places []place) (n int, err error) {
	size, first := m.width*m.height*m.channels, places[0].at
	for len(m.held) < min(max(menderSamples/size, 2), len(places)) {
		m.held = append(m.held, make([]T, size))
	}
	if m.patchOf(first) == nil {
		m.count = 0
		if err := m.gather(m.journey.legOf(first), m.journey.legOf(places[len(places)-1].at)); err != nil {
			return 0, err
		}
	}
	if first < m.first || first >= m.first+m.count {
		for m.first, m.count = first, 0; m.count < len(m.held) && first+m.count <= places[len(places)-1].at && m.patchOf(first+m.count) != nil; m.count++ {
			if err := m.read(m.frames[first+m.count], m.held[m.count]); err != nil {
				return 0, err
			}
		}
	}
	for n < len(places) && places[n].at < m.first+m.count {
		n++
	}
	return n, nil
}

// gather makes the patches of leg first, and of as many up to last as there is
// room for. Their sources are read once and in order, since seeking is slow.
func (m *mender[T]) gather(first, last int) error {
	var before *patch[T]
	if len(m.patches) > 0 {
		before = m.patches[len(m.patches)-1]
	}
	type use struct {
		*patch[T]

		source int
	}
	j, uses := m.journey, map[int][]use{}
	m.patches = nil
	room := 2*max(menderSamples, len(m.held[0])) + m.spareBytes(m.own)/binary.Size(T(0))
	for k := first; k <= last && room > 0; k++ {
		p := newPatch[T](j, k)
		if m.patches = append(m.patches, p); p.area.Empty() {
			continue
		}
		w, h := p.area.Dx()*m.scale(), p.area.Dy()*m.scale()
		p.picture = picture[T]{w, h, m.channels, make([]T, w*h*m.channels)}
		room -= len(p.pix) + len(p.needed.Pix)*(len(p.weights)+5)
		for at, weights := range p.weights {
			if frame := j.legs[k].sources[at].frame; weights.Pix != nil {
				uses[frame] = append(uses[frame], use{p, at})
			}
		}
	}
	for _, frame := range slices.Sorted(maps.Keys(uses)) {
		if err := m.read(m.frames[frame], m.held[0]); err != nil {
			return err
		}
		for _, u := range uses[frame] {
			u.addSource(&j.legs[u.leg], u.source, m.picture(m.held[0]), m.levels.Black)
		}
	}
	for _, p := range m.patches {
		if p.pix != nil {
			p.inherit(j, before)
			if err := p.invent(context.Background(), m.levels); err != nil {
				return err
			}
		}
		p.weights, before = nil, p
	}
	return nil
}

// still sets dst to the background of one frame, and leaves nothing prepared.
func (m *mender[T]) still(dst []T, at int) error {
	_, err := m.prepare([]place{{at: at}})
	if err == nil {
		m.draw(dst, at)
	}
	m.patches, m.count = nil, 0
	return err
}

// draw sets dst to the background of a frame that has been prepared. It is safe
// for concurrent use.
func (m *mender[T]) draw(dst []T, at int) {
	copy(dst, m.held[at-m.first])
	j, p, scale := m.journey, m.patchOf(at), m.scale()
	if len(j.covered[at]) == 0 || p.pix == nil {
		return
	}
	frame, toPatch := m.picture(dst), j.toArea(at, p.area, float64(scale))

	// The patch takes the frame's light, from a ring around each object.
	inner, outer, ring := j.cover(at, 0), j.cover(at, 2*feather), raster.NewPlane[float32](j.w, j.h)
	var offsets [3]raster.Plane[float32]
	for ch := range offsets {
		offsets[ch] = raster.NewPlane[float32](j.w, j.h)
	}
	for i, v := range outer.Pix {
		if v > inner.Pix[i] {
			x, y := i%j.w*scale, i/j.w*scale
			u, v := toPatch(float64(x), float64(y))
			want, got := frame.at([2]float32{float32(x), float32(y)}), p.at([2]float32{float32(u), float32(v)})
			// A great difference is an edge that is out of place, and no matter of light.
			ring.Pix[i] = 1 / (1 + square((want[0]+want[1]+want[2]-got[0]-got[1]-got[2])/(float32(m.channels)*strongContrast/2*m.levels.Step)))
			for ch := range offsets {
				offsets[ch].Pix[i] = want[ch] - got[ch]
			}
		}
	}
	for ch := range m.channels {
		offsets[ch].Spread(ring)
		offsets[ch].Box(feather)
	}
	frame.overlay(fade(j.cover(at, feather)), scale, toPatch, func(x, y int, place [2]float32) [3]float32 {
		c, i := p.at(place), y/scale*j.w+x/scale
		return [3]float32{c[0] + offsets[0].Pix[i], c[1] + offsets[1].Pix[i], c[2] + offsets[2].Pix[i]}
	})
}
