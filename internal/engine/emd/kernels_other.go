//go:build !amd64

package emd

// available returns the kernels that this processor can run.
func available() []kernels { return []kernels{portable} }
