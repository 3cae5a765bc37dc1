package raster

import "cmp"

// Median returns the middle one of values, the upper of two, and reorders them.
func Median[T cmp.Ordered](values []T) T { return Select(values, len(values)/2) }

// Select returns the value that sorting would put at index k. It puts it there,
// with none greater before it and none less after it.
//
// It is quickselect with Lomuto's partition, in a form that exchanges every value
// and so has no branch to mispredict.
func Select[T cmp.Ordered](values []T, k int) T {
	for len(values) > 1 {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		if b < a {
			a, b = b, a
		}
		pivot := b // the median of the three
		if c < a {
			pivot = a
		} else if c < b {
			pivot = c
		}
		n := 0
		for i, v := range values {
			values[i], values[n] = values[n], v
			n += oneIf(v < pivot)
		}
		if n == 0 { // the pivot is the least, and is set apart with its equals
			for i, v := range values {
				values[i], values[n] = values[n], v
				n += 1 - oneIf(pivot < v)
			}
			if k < n {
				break
			}
		}
		if k < n {
			values = values[:n]
		} else {
			values, k = values[n:], k-n
		}
	}
	return values[k]
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
