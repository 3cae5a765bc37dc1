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

// dot returns the inner product of x and y.
func dot(x, y []float32) float32 {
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

// stencil is [Filter.Apply] from the index from up to to. A value's neighbours lie
// step and stride away.
func (f Filter) stencil(dst, weight, x []float32, from, to, step, stride int) {
	dst, weight = dst[from:to], weight[from:to]
	if fast != nil {
		_, _ = x[from-stride-step], x[to-1+stride+step]
		fast.stencil(&dst[0], &weight[0], &x[from], len(dst), step, stride, f.Side, f.Corner)
		return
	}
	vertical := func(k int) float32 { return x[k-stride] + x[k+stride] }
	for i := range dst {
		k := from + i
		sides, corners := vertical(k)+x[k-step]+x[k+step], vertical(k-step)+vertical(k+step)
		dst[i] = weight[i] * (x[k] + f.Side*sides + f.Corner*corners)
	}
}

// multiply stores the products of x and y in dst, which may be either.
func multiply(dst, x, y []float32) {
	x, y = x[:len(dst)], y[:len(dst)]
	if fast != nil {
		fast.laneProduct(&dst[0], &x[0], &y[0], len(dst)/Width, 1)
		return
	}
	for i, v := range x {
		dst[i] = v * y[i]
	}
}
