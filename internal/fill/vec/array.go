package vec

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

// A Stencil is a filter over a value and its four neighbours, which lie Step
// and Stride values away.
type Stencil struct {
	Centre, Side float32
	Step, Stride int
}

// Apply stores weight times the filtered x in dst, from the index from up to to.
func (s Stencil) Apply(dst, weight, x []float32, from, to int) {
	n := to - from
	dst, weight = dst[from:to], weight[from:to]
	up, down := x[from-s.Stride:][:n], x[from+s.Stride:][:n]
	left, right := x[from-s.Step:][:n], x[from+s.Step:][:n]
	if fast != nil {
		fast.stencil(&dst[0], &weight[0], &x[from], &up[0], &down[0], &left[0], &right[0], n, s.Centre, s.Side)
		return
	}
	for i, v := range x[from:to] {
		dst[i] = weight[i] * (s.Centre*v + s.Side*(up[i]+down[i]+left[i]+right[i]))
	}
}
