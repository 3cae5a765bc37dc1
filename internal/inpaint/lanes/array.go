package lanes

// The arrays of this file have lengths that are positive multiples of [Width].

// Combine stores a x + b y in y.
func Combine(y, x []float32, a, b float32) {
	x = x[:len(y)]
	if fast != nil {
		fast.combine(&y[0], &x[0], len(y), a, b)
		return
	}
	for i, v := range x {
		y[i] = a*v + b*y[i]
	}
}

// Dot returns the inner product of x and y.
func Dot(x, y []float32) float32 {
	y = y[:len(x)]
	var sum [4]float32
	if fast != nil {
		fast.dot(&sum[0], &x[0], &y[0], len(x))
		return sum[0]
	}
	for i, v := range x {
		sum[i%len(sum)] += v * y[i]
	}
	return sum[0] + sum[1] + sum[2] + sum[3]
}

// A Stencil is a filter over a value and its eight neighbours. Those at its
// sides lie Step and Stride values away.
type Stencil struct {
	Side, Corner float32 // the centre's factor is one
	Step, Stride int
}

// Apply stores weight times the filtered x in dst, from the index from up to to.
func (s Stencil) Apply(dst, weight, x []float32, from, to int) {
	dst, weight = dst[from:to], weight[from:to]
	if fast != nil {
		_, _ = x[from-s.Stride-s.Step], x[to-1+s.Stride+s.Step]
		fast.stencil(&dst[0], &weight[0], &x[from], len(dst), s.Step, s.Stride, s.Side, s.Corner)
		return
	}
	vertical := func(k int) float32 { return x[k-s.Stride] + x[k+s.Stride] }
	for i := range dst {
		k := from + i
		sides, corners := vertical(k)+x[k-s.Step]+x[k+s.Step], vertical(k-s.Step)+vertical(k+s.Step)
		dst[i] = weight[i] * (x[k] + s.Side*sides + s.Corner*corners)
	}
}

// Multiply stores the products of x and y in dst, which may be either.
func Multiply(dst, x, y []float32) {
	x, y = x[:len(dst)], y[:len(dst)]
	if fast != nil {
		fast.laneProduct(&dst[0], &x[0], &y[0], len(dst)/Width, 1)
		return
	}
	for i, v := range x {
		dst[i] = v * y[i]
	}
}
