package lanes

import (
	"slices"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

// A Window moves rectangular patches of rows x width values.
//
// Its kernels move whole vectors, and multiply by zero what lies beyond the end
// of a row. So both the patch and the image need [Width] finite values of slack
// after the last one that belongs to the patch.
type Window struct {
	rows, width int
	mask        []float32 // width ones, padded with zeros to whole vectors
}

// NewWindow returns a window of rows x width values.
func NewWindow(rows, width int) Window {
	mask := make([]float32, simd.Pad(width, Width))
	copy(mask, slices.Repeat([]float32{1}, width))
	return Window{rows, width, mask}
}

// Cut stores in patch, row after row, the values at the start of image, whose
// rows are stride apart. It may zero the slack of patch.
func (w *Window) Cut(patch, image []float32, stride int) {
	if fast != nil {
		_, _ = patch[(w.rows-1)*w.width+len(w.mask)-1], image[(w.rows-1)*stride+len(w.mask)-1]
		fast.cut(&patch[0], &image[0], &w.mask[0], w.rows, w.width, stride)
		return
	}
	for i := range w.rows {
		copy(patch[i*w.width:][:w.width], image[i*stride:])
	}
}

// Paste is the adjoint of [Window.Cut]: it adds the patch to image.
func (w *Window) Paste(patch, image []float32, stride int) {
	if fast != nil {
		_, _ = patch[(w.rows-1)*w.width+len(w.mask)-1], image[(w.rows-1)*stride+len(w.mask)-1]
		fast.paste(&patch[0], &image[0], &w.mask[0], w.rows, w.width, stride)
		return
	}
	for i := range w.rows {
		to := image[i*stride:][:w.width]
		for j, v := range patch[i*w.width:][:w.width] {
			to[j] += v
		}
	}
}

// A Tap is one value of a reference patch.
type Tap struct {
	Offset int32   // from the patch's first value; not negative
	Value  float32 // already multiplied by Weight
	Weight float32
}

// DistanceRows is the number of rows of positions that [Distances] takes.
const DistanceRows = 4

// Distances compares a reference patch with those at DistanceRows x width
// positions of image, where width is a multiple of [Width]:
//
//	dst[i*width+j] = Σ (tap.Weight image[i*stride+j+tap.Offset] - tap.Value)²
//
// The last tap must have the largest offset.
func Distances(dst, image []float32, taps []Tap, width, stride int) {
	dst = dst[:DistanceRows*width]
	if fast != nil {
		_ = image[(DistanceRows-1)*stride+width-1+int(taps[len(taps)-1].Offset)]
		fast.distances(&dst[0], &image[0], &taps[0].Offset, len(taps), width, stride)
		return
	}
	clear(dst)
	for i := range DistanceRows {
		sums := dst[i*width:][:width]
		for _, tap := range taps {
			for j, v := range image[i*stride+int(tap.Offset):][:width] {
				d := tap.Weight*v - tap.Value
				sums[j] += d * d
			}
		}
	}
}

// Compare subtracts the patch at the start of b from that at the start of a.
// Each has the given number of rows, stride apart, of len(sums) values, which is
// a multiple of [Width]. With the weights, whose rows are packed, it stores the
// sum of each column of differences in sums, and that of all squares in squares[0].
func Compare(squares *[4]float32, sums, weights, a, b []float32, rows, stride int) {
	if fast != nil {
		last := (rows-1)*stride + len(sums) - 1
		_, _, _ = a[last], b[last], weights[rows*len(sums)-1]
		fast.compare(&squares[0], &sums[0], &weights[0], &a[0], &b[0], rows, len(sums), stride)
		return
	}
	var total float32
	clear(sums)
	for i := range rows {
		a, b := a[i*stride:][:len(sums)], b[i*stride:][:len(sums)]
		for j, w := range weights[i*len(sums):][:len(sums)] {
			d := a[j] - b[j]
			sums[j] += w * d
			total += w * d * d
		}
	}
	squares[0] = total
}
