package raster

import (
	"bytes"
	"image"
	"iter"
)

// Run is the pixels [X0, X1) of row Y.
type Run struct{ Y, X0, X1 int32 }

// Blob is a connected set of pixels.
type Blob struct {
	Runs   []Run // in reading order
	Area   int
	Bounds image.Rectangle
}

// Runs returns the mask's pixels in reading order.
func (m Mask) Runs() []Run {
	var runs []Run
	for y := range m.H {
		for x0, x1 := range m.RunsOf(y) {
			runs = append(runs, Run{int32(y), int32(x0), int32(x1)})
		}
	}
	return runs
}

// RunsOf yields the stretches [x0, x1) of the mask in row y.
func (m Mask) RunsOf(y int) iter.Seq2[int, int] {
	return func(yield func(x0, x1 int) bool) {
		row := m.Row(y)
		for x := 0; ; {
			gap := bytes.IndexByte(row[x:], 1)
			if gap < 0 {
				return
			}
			x += gap
			length := bytes.IndexByte(row[x:], 0)
			if length < 0 {
				length = m.W - x
			}
			if !yield(x, x+length) {
				return
			}
			x += length
		}
	}
}

// Blobs returns the mask's 8-connected parts, ordered by their first pixel.
func (m Mask) Blobs() []Blob { return connect(m.Runs(), 1) }

// connect groups runs by union-find. Runs in adjacent rows join if they
// overlap once one of them is lengthened by slack at both ends.
func connect(runs []Run, slack int32) []Blob {
	parent := make([]int, len(runs))
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	above := 0
	for i, r := range runs {
		parent[i] = i
		for runs[above].Y < r.Y-1 || runs[above].Y == r.Y-1 && runs[above].X1+slack <= r.X0 {
			above++
		}
		for j := above; runs[j].Y == r.Y-1 && runs[j].X0 < r.X1+slack; j++ {
			a, b := root(i), root(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	var blobs []Blob
	index := make([]int, len(runs))
	for i, r := range runs {
		if root(i) == i {
			index[i] = len(blobs)
			blobs = append(blobs, Blob{})
		}
		b := &blobs[index[root(i)]]
		b.Runs = append(b.Runs, r)
	}
	for i, b := range blobs {
		blobs[i].Area, blobs[i].Bounds = Area(b.Runs), Bounds(b.Runs)
	}
	return blobs
}

// Pixels yields the index of each pixel of b in a picture of the given width.
func (b Blob) Pixels(width int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, r := range b.Runs {
			for x := r.X0; x < r.X1; x++ {
				if !yield(int(r.Y)*width + int(x)) {
					return
				}
			}
		}
	}
}

// Outline yields pairs of pixel indices that straddle the edge of b, a blob of
// m. The first lies one pixel within the edge where the blob is thick enough,
// so that a blurred edge falls between the two.
func (m Mask) Outline(b Blob) iter.Seq2[int, int] {
	return func(yield func(in, out int) bool) {
		for p := range b.Pixels(m.W) {
			x, y := p%m.W, p/m.W
			for _, s := range [4][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				step := s[1]*m.W + s[0]
				if !m.contains(x+s[0], y+s[1]) || m.Pix[p+step] == 1 {
					continue
				}
				in := p
				if m.contains(x-s[0], y-s[1]) && m.Pix[p-step] == 1 {
					in -= step
				}
				if !yield(in, p+step) {
					return
				}
			}
		}
	}
}

func (m Mask) contains(x, y int) bool { return uint(x) < uint(m.W) && uint(y) < uint(m.H) }
