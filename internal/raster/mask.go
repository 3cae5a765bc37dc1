package raster

import (
	"encoding/binary"
	"slices"
)

// Mask is a set of pixels: 1 inside and 0 outside.
type Mask struct {
	W, H int
	Pix  []uint8
}

// ones is eight pixels of value 1, for work on a word at a time.
const ones = 0x0101010101010101

// NewMask returns an empty mask.
func NewMask(w, h int) Mask { return Mask{w, h, make([]uint8, w*h)} }

// Row returns row y, or the nearest row if y is outside.
func (m Mask) Row(y int) []uint8 { return m.Pix[min(max(y, 0), m.H-1)*m.W:][:m.W] }

// Paint sets the pixels of runs to value.
func (m Mask) Paint(runs []Run, value uint8) {
	for _, r := range runs {
		row := m.Row(int(r.Y))[r.X0:r.X1]
		for ; len(row) >= 8; row = row[8:] {
			binary.LittleEndian.PutUint64(row, ones*uint64(value))
		}
		for x := range row {
			row[x] = value
		}
	}
}

// Invert exchanges inside and outside.
func (m Mask) Invert() {
	p := m.Pix
	for ; len(p) >= 8; p = p[8:] {
		binary.LittleEndian.PutUint64(p, binary.LittleEndian.Uint64(p)^ones)
	}
	for i := range p {
		p[i] ^= 1
	}
}

// Dilate adds the pixels within radius of the mask, along each axis.
func (m Mask) Dilate(radius int) {
	runs := m.Runs()
	r := int32(radius)
	for _, run := range runs {
		for y := max(run.Y-r, 0); y <= min(run.Y+r, int32(m.H-1)); y++ {
			m.Paint([]Run{{y, max(run.X0-r, 0), min(run.X1+r, int32(m.W))}}, 1)
		}
	}
}

// Erode removes the pixels within radius of the outside. The picture's edge
// does not count as outside.
func (m Mask) Erode(radius int) {
	m.Invert()
	m.Dilate(radius)
	m.Invert()
}

// Close fills the gaps that are no wider than twice radius.
func (m Mask) Close(radius int) {
	m.Dilate(radius)
	m.Erode(radius)
}

// FillHoles adds the parts of the outside that the mask surrounds, if they are
// no larger than a share of a blob whose bounds hold them. It returns the blobs
// that result.
func (m Mask) FillHoles(share float64) []Blob {
	inside := m.Runs()
	blobs, filled := connect(inside, 1), false
	for _, hole := range connect(m.gaps(inside), 0) {
		if slices.ContainsFunc(blobs, func(b Blob) bool {
			return hole.Bounds.Inset(-1).In(b.Bounds) && float64(hole.Area) <= share*float64(b.Area)
		}) {
			m.Paint(hole.Runs, 1)
			filled = true
		}
	}
	if filled {
		return m.Blobs()
	}
	return blobs
}

// gaps returns the runs of the outside, from those of the inside.
func (m Mask) gaps(inside []Run) []Run {
	outside := make([]Run, 0, len(inside)+m.H)
	for y := range int32(m.H) {
		x := int32(0)
		for ; len(inside) > 0 && inside[0].Y == y; inside = inside[1:] {
			if x < inside[0].X0 {
				outside = append(outside, Run{y, x, inside[0].X0})
			}
			x = inside[0].X1
		}
		if x < int32(m.W) {
			outside = append(outside, Run{y, x, int32(m.W)})
		}
	}
	return outside
}
