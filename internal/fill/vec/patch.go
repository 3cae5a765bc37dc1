package vec

// A Window gives a weight to each value of a rectangular patch.
//
// Its kernels move whole vectors, and rely on zero weights beyond the end of
// each row. So both the patch and the image need [Width] finite values of slack
// after the last one that belongs to the patch.
type Window struct {
	rows, width int
	weights     []float32 // rows, each padded to whole vectors
}

// NewWindow returns a window of rows x width values.
func NewWindow(rows, width int, weight func(row, col int) float32) Window {
	padded := Pad(width, Width)
	w := Window{rows, width, make([]float32, rows*padded)}
	for i := range rows {
		for j := range width {
			w.weights[i*padded+j] = weight(i, j)
		}
	}
	return w
}

// Cut stores in patch, row after row, the values at the start of image times
// the window and gain. Rows of image are stride apart. It may zero the slack of
// patch.
func (w *Window) Cut(patch, image []float32, stride int, gain float32) {
	padded := Pad(w.width, Width)
	if fast != nil {
		_, _ = patch[(w.rows-1)*w.width+padded-1], image[(w.rows-1)*stride+padded-1]
		fast.cut(&patch[0], &image[0], &w.weights[0], w.rows, w.width, stride, gain)
		return
	}
	for i := range w.rows {
		to, from := patch[i*w.width:][:w.width], image[i*stride:][:w.width]
		for j, weight := range w.weights[i*padded:][:w.width] {
			to[j] = gain * weight * from[j]
		}
	}
}

// Paste is the adjoint of [Window.Cut]: it adds the weighted patch to image.
func (w *Window) Paste(patch, image []float32, stride int, gain float32) {
	padded := Pad(w.width, Width)
	if fast != nil {
		_, _ = patch[(w.rows-1)*w.width+padded-1], image[(w.rows-1)*stride+padded-1]
		fast.paste(&patch[0], &image[0], &w.weights[0], w.rows, w.width, stride, gain)
		return
	}
	for i := range w.rows {
		from, to := patch[i*w.width:][:w.width], image[i*stride:][:w.width]
		for j, weight := range w.weights[i*padded:][:w.width] {
			to[j] += gain * weight * from[j]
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
