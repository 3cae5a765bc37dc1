package rows

import "github.com/proxproj/proxproj/internal/machine/simd"

// Sort sorts each column of a table whose rows have the given width. A network
// compares the same rows whatever they hold, so it takes a vector of columns at a
// time, with no branch to mispredict. None of the values may be NaN.
func Sort(table []float32, width int) { network(table, width, order) }

// SortBytes is [Sort] for bytes.
func SortBytes(table []uint8, width int) { network(table, width, orderBytes) }

// network is Batcher's merge exchange (Knuth's Algorithm 5.2.2M). The rows that it
// compares with those d further on come in runs of p, which are ordered at once.
func network[T uint8 | float32](table []T, width int, order func(low, high []T)) {
	n, top := len(table)/width, 1
	for 2*top < n {
		top *= 2
	}
	for p := top; p > 0; p /= 2 {
		for q, first, d := top, 0, p; d > 0; q, first, d = q/2, p, q-p {
			for i := first; i < n-d; i += 2 * p {
				order(table[i*width:min(i+p, n-d)*width], table[(i+d)*width:])
			}
		}
	}
}

// order exchanges the values of low and high that are out of order.
func order(low, high []float32) {
	n := simd.Whole(len(low), 8)
	if n > 0 {
		vector.order(low[:n], high[:n])
	}
	for i := n; i < len(low); i++ {
		low[i], high[i] = min(low[i], high[i]), max(low[i], high[i])
	}
}

func orderBytes(low, high []uint8) {
	n := simd.Whole(len(low), 32)
	if n > 0 {
		vector.orderBytes(low[:n], high[:n])
	}
	for i := n; i < len(low); i++ {
		low[i], high[i] = min(low[i], high[i]), max(low[i], high[i])
	}
}

// Least lowers each value of dst to that of src, where that is less.
func Least(dst, src []float32) {
	n := simd.Whole(len(dst), 8)
	if n > 0 {
		vector.least(dst[:n], src[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = min(dst[i], src[i])
	}
}
