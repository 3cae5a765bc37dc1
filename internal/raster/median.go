package raster

import "cmp"

// Median returns the middle one of values, the upper of two, and reorders them.
func Median[T cmp.Ordered](values []T) T { return Select(values, len(values)/2) }

// Select returns the value that sorting would put at index k, and reorders
// values.
func Select[T cmp.Ordered](values []T, k int) T {
	for lo, hi := 0, len(values)-1; lo < hi; {
		pivot, i, j := values[k], lo, hi
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for pivot < values[j] {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
	return values[k]
}
