package raster

import "image"

// Count returns how many pixels are marked.
func Count(marked []bool) (n int) {
	for _, m := range marked {
		if m {
			n++
		}
	}
	return n
}

// A Counter counts the marked pixels of any rectangle in constant time.
type Counter struct {
	stride int
	sums   []int32 // of the pixels above and to the left
}

// NewCounter returns a counter of the pixels marked row after row.
func NewCounter(marked []bool, width int) Counter {
	height := len(marked) / width
	c := Counter{width + 1, make([]int32, (width+1)*(height+1))}
	for y := range height {
		above, sums := c.sums[y*c.stride+1:], c.sums[(y+1)*c.stride+1:]
		var run int32
		for x, m := range marked[y*width:][:width] {
			if m {
				run++
			}
			sums[x] = above[x] + run
		}
	}
	return c
}

// In returns the count in the rectangle with the given top left corner and size.
func (c Counter) In(at, size image.Point) int {
	top := at.Y*c.stride + at.X
	bottom := top + size.Y*c.stride
	return int(c.sums[bottom+size.X] - c.sums[bottom] - c.sums[top+size.X] + c.sums[top])
}
