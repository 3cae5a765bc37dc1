package scene

import (
	"slices"

	"github.com/proxproj/proxproj/internal/raster"
)

// keptPainters lets a lamp go on and off at no cost in reading.
const keptPainters = 2

// A Background draws a window's background at the input's size, with samples of
// type T. The model gives each frame's light and position, and a few full-size
// frames give the detail that was lost in shrinking.
type Background[T uint8 | uint16] struct {
	model      *Model
	first, end int // the frames that will be rendered
	read       func(i int, dst []T) error
	newPainter func(*shot) painter[T]

	shots    []*shot // that were last prepared, the latest first
	painters []painter[T]

	mender *mender[T] // of the travelling shot that was last prepared
	levels raster.Levels
}

// A painter draws the background of one shot.
type painter[T uint8 | uint16] interface {
	// add takes the detail from one of the shot's frames, and keeps no reference
	// to it. After the last, finish is called.
	add(at int, frame []T)
	finish()
	// draw sets dst to the background with the given weights, as one of the
	// shot's frames would show it. It is safe for concurrent use.
	draw(dst []T, weights []float32, at int)
}

// NewBackground returns the 8-bit Background for the frames [first, end) of a
// model. It asks read for some of those at full size, and for others only if
// they show ground that those hide.
func (m *Model) NewBackground(first, end int, read func(i int, dst []uint8) error) *Background[uint8] {
	return &Background[uint8]{model: m, first: first, end: end, read: read, levels: raster.Levels{Step: 1}, newPainter: func(s *shot) painter[uint8] { return newBytePainter(m.analyzer, s) }}
}

// NewDeepBackground is like [Model.NewBackground] for frames of 16 bits, which
// the model saw as levels reduces them.
func (m *Model) NewDeepBackground(first, end int, read func(i int, dst []uint16) error, levels raster.Levels) *Background[uint16] {
	return &Background[uint16]{model: m, first: first, end: end, read: read, levels: levels, newPainter: func(s *shot) painter[uint16] { return newDeepPainter(m.analyzer, s, levels) }}
}

// BackgroundBytes returns the memory that one [Background] takes, whatever the
// window's length.
func (a *Analyzer) BackgroundBytes(deep bool) int64 {
	// On a canvas that drift may widen, the sums and counts take 7 bytes a pixel,
	// each painter's detail 3, and the frame 6. Deep ones take 13, 12 and 6.
	bytesPerPixel := 22
	if deep {
		bytesPerPixel = 48
	}
	return int64(bytesPerPixel) * int64(a.width) * int64(a.height)
}

// Prepare makes ready to render frame first, and returns the end of the run of
// frames from there that can then be rendered.
func (b *Background[T]) Prepare(first int) (end int, err error) {
	places, s := b.model.places, b.model.places[first].shot
	for end = first; end < len(places) && places[end].shot == s; {
		end++
	}
	if s.journey != nil {
		n, err := b.mend(s).prepare(places[first:min(end, max(b.end, first+1))])
		return first + n, err
	}
	b.mender = nil
	if slices.Contains(b.shots, s) {
		return end, nil
	}
	kept := min(len(b.shots), keptPainters-1)
	b.shots, b.painters = slices.Delete(b.shots, kept, len(b.shots)), slices.Delete(b.painters, kept, len(b.painters))
	a, p := b.model.analyzer, b.newPainter(s)
	frame := make([]T, a.width*a.height*a.channels)
	for _, at := range s.revealing(b.first, b.end) {
		if err := b.read(s.frames[at], frame); err != nil {
			return 0, err
		}
		p.add(at, frame)
	}
	p.finish()
	b.shots, b.painters = slices.Insert(b.shots, 0, s), slices.Insert(b.painters, 0, p)
	return end, nil
}

// mend returns the mender of a travelling shot, which takes the painters' memory.
func (b *Background[T]) mend(s *shot) *mender[T] {
	if b.mender == nil || b.mender.shot != s {
		b.shots, b.painters, b.mender = nil, nil, &mender[T]{Analyzer: b.model.analyzer, shot: s, read: b.read, levels: b.levels}
	}
	return b.mender
}

// Render sets dst, laid out like the input, to the background of frame i, which
// has been prepared. It is safe for concurrent use. A frame that shows nothing
// gets the background of the last that does.
func (b *Background[T]) Render(i int, dst []T) {
	p := b.model.places[i]
	if p.journey != nil {
		b.mender.draw(dst, p.at)
		return
	}
	b.painters[slices.Index(b.shots, p.shot)].draw(dst, p.background.weightsOf(p.at), p.at)
}

// Plate sets dst, laid out like the input, to the empty scene of the longest
// shot, in its mean light and as seen from its middle frame.
func (b *Background[T]) Plate(dst []T) error {
	s := b.model.longest()
	if s.journey != nil {
		return b.mend(s).still(dst, s.own/2)
	}
	if _, err := b.Prepare(s.frames[0]); err != nil {
		return err
	}
	b.painters[slices.Index(b.shots, s)].draw(dst, s.background.meanWeights(), s.own/2)
	return nil
}

// revealing chooses frames that between them show every part of the background,
// and whose mean removes the noise, by preference from [first, end). It returns their places in order.
func (s *shot) revealing(first, end int) (chosen []int) {
	from, _ := slices.BinarySearch(s.frames[:s.own], first)
	to, _ := slices.BinarySearch(s.frames[:s.own], end)
	shown, even := make([]uint8, s.view.w*s.view.h), spaced(from, to, stretches)
	for k, at := range slices.Concat(even, spaced(from, to, 4*samples), spaced(0, s.own, samples), spaced(s.own, len(s.frames), samples)) {
		news := false
		for p, hidden := range s.view.cover(at, s.objects[at], 2*margin).Pix {
			if hidden == 0 && shown[p] == 0 {
				shown[p], news = 1, true
			}
		}
		if news || k < len(even) {
			if chosen = append(chosen, at); len(chosen) == samples {
				break
			}
		}
	}
	slices.Sort(chosen)
	return chosen
}
