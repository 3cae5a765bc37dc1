//go:build !linux

package transport

func allocate[T float32 | float64](n int) []T { return make([]T, n) }
