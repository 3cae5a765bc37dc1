package editor

import (
	"errors"
	"image"
	"slices"

	"github.com/proxproj/proxproj/pkg/media"
)

// maxPoints bounds the strokes held, at about a day of unbroken painting.
const maxPoints = 4 << 20

// A history is a picture with the steps that led to it, and those undone.
type history struct {
	picture *media.Image
	initial []bool // the marks before the first step, or nil

	steps  []step
	done   int // how many of the steps are in force
	lastID int
}

// A step is a stroke, or else a fill. A fill uses up the marks made before it.
type step struct {
	id     int // from 1, and never used twice
	stroke stroke
	fill   *fill
}

// A fill holds only the pixels that it changes: those that are not in the picture
// now. So undoing and redoing are the same exchange.
type fill struct {
	runs  []run
	pix   []uint8
	pix16 []uint16
	tiles map[image.Point]bool // the previews that it shows in
}

// A run is the pixels from first up to end, counted row after row, within one row.
type run struct{ first, end int }

func (h *history) add(s step) {
	h.lastID++
	s.id = h.lastID
	h.steps = append(slices.Delete(h.steps, h.done, len(h.steps)), s)
	h.done++
}

func (h *history) addStroke(s stroke) error {
	points := len(s.Points)
	for _, earlier := range h.steps[:h.done] {
		points += 1 + len(earlier.stroke.Points)
	}
	if points > maxPoints {
		return errors.New("there are too many strokes to keep; save, and start the command again")
	}
	h.add(step{stroke: s})
	return nil
}

// addFill takes the marked pixels from filled.
func (h *history) addFill(filled *media.Image, marked []bool) {
	f := &fill{tiles: map[image.Point]bool{}}
	for i := 0; i < len(marked); i++ {
		if !marked[i] {
			continue
		}
		r := run{i, i + 1}
		for r.end%filled.Width != 0 && marked[r.end] {
			r.end++
		}
		i = r.end - 1
		f.runs = append(f.runs, r)
		markTiles(f.tiles, filled.Bounds(), image.Rect(r.first%filled.Width, i/filled.Width, i%filled.Width+1, i/filled.Width+1))
	}
	f.pix, f.pix16 = gather(filled.Pix, f.runs, filled.Channels), gather(filled.Pix16, f.runs, filled.Channels)
	h.add(step{fill: f})
	h.exchange(f)
}

func gather[T uint8 | uint16](pix []T, runs []run, channels int) (held []T) {
	for i := 0; i < len(runs) && len(pix) > 0; i++ {
		held = append(held, pix[runs[i].first*channels:runs[i].end*channels]...)
	}
	return held
}

func swap[T uint8 | uint16](pix, held []T, r run, channels int) (rest []T) {
	if len(pix) == 0 {
		return nil
	}
	pix = pix[r.first*channels : r.end*channels]
	for i := range pix {
		pix[i], held[i] = held[i], pix[i]
	}
	return held[len(pix):]
}

func (h *history) exchange(f *fill) {
	if f == nil {
		return
	}
	m, pix, pix16 := h.picture, f.pix, f.pix16
	for _, r := range f.runs {
		pix, pix16 = swap(m.Pix, pix, r, m.Channels), swap(m.Pix16, pix16, r, m.Channels)
	}
}

func (h *history) undo() {
	if h.done > 0 {
		h.done--
		h.exchange(h.steps[h.done].fill)
	}
}

func (h *history) redo() {
	if h.done < len(h.steps) {
		h.exchange(h.steps[h.done].fill)
		h.done++
	}
}

// version names the present state: it is the id of the last step in force, or zero.
func (h *history) version() int {
	if h.done == 0 {
		return 0
	}
	return h.steps[h.done-1].id
}

// sinceFill returns the id of the last fill in force, or zero, and the strokes after it.
func (h *history) sinceFill() (id int, strokes []stroke) {
	strokes = []stroke{}
	for _, s := range h.steps[:h.done] {
		if strokes = append(strokes, s.stroke); s.fill != nil {
			id, strokes = s.id, strokes[:0]
		}
	}
	return id, strokes
}

// marks returns what is marked and not yet filled.
func (h *history) marks() []bool {
	m := h.picture
	c := canvas{make([]bool, m.Width*m.Height), m.Width, m.Height}
	lastFill, strokes := h.sinceFill()
	if lastFill == 0 {
		copy(c.marked, h.initial)
	}
	for _, s := range strokes {
		c.draw(s)
	}
	return c.marked
}

// mask is white wherever the picture is marked or has been filled.
func (h *history) mask() *media.Image {
	mask := media.NewImage(h.picture.Width, h.picture.Height, 1, 8)
	mask.Metadata = h.picture.Metadata.Geometry()
	for i, marked := range h.marks() {
		if marked {
			mask.Pix[i] = 255
		}
	}
	for _, s := range h.steps[:h.done] {
		if s.fill == nil {
			continue
		}
		for _, r := range s.fill.runs {
			for i := r.first; i < r.end; i++ {
				mask.Pix[i] = 255
			}
		}
	}
	return mask
}
