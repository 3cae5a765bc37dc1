//go:build !amd64

package dct

// available returns the kernels that this processor can run.
func available() []kernels[float32] { return []kernels[float32]{portable[float32]()} }
