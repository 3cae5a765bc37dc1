//go:build !linux

package tiled

import "github.com/x448/float16"

func allocate(n int) []float16.Float16 { return make([]float16.Float16, n) }
