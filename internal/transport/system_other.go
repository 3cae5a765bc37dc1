//go:build !linux

package transport

import "runtime"

// allocate returns n zeros.
func allocate(n int) []float64 { return make([]float64, n) }

// borrow returns n zeros that last until release is called.
func borrow(n int) (zeros []float32, release func()) { return make([]float32, n), func() {} }

// yield lets other work run.
func yield() { runtime.Gosched() }
