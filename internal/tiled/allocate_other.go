//go:build !linux

package tiled

import "github.com/x448/float16"

func allocate(n int) (x []float16.Float16, free func()) {
	return make([]float16.Float16, n), func() {}
}
