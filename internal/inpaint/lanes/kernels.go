// Package lanes holds the float32 arithmetic of the patch method, laid out for
// vector instructions: an image, a least-squares fit of its missing pixels,
// products of small matrices, and an eigensolver.
//
// The eigensolver replaces gonum's because the method spends its time on many
// small problems. With AVX-512 it takes 3 µs for a 16x16 matrix and 17 µs for a
// 32x32 one, a tenth of gonum's time (BenchmarkGonum, on an AMD EPYC).
//
// Each kernel runs in AVX-512 or AVX2 where the processor has them, and otherwise
// in the Go loop that stands in its function.
package lanes

import "github.com/proxproj/proxproj/internal/machine/simd"

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg lanes

// Width is the number of values in the widest vector.
const Width = 16

// kernels are the assembly functions for one instruction set. They check
// nothing, so their callers index the last value that they will touch.
type kernels struct {
	combine     func(y, x *float32, count int, a, b float32)
	dot         func(dst, x, y *float32, count int)
	stencil     func(dst, weight, x *float32, count, step, stride int, side, corner float32)
	cut, paste  func(patch, image, mask *float32, rows, width, stride int)
	distances   func(dst, image *float32, taps *int32, count, width, stride int)
	compare     func(dst, sums, weights, a, b *float32, rows, width, stride int)
	reflect     func(x, z, sum *float32, rows, cols int, relaxation, share float32)
	gram        func(dst, a, b *float32, pairs, cols, stride int)
	mulAdd      func(z, q, v *float32, rows, cols int)
	laneProduct func(dst, x, y *float32, count, step int)
	laneMulVec  func(dst, a, x *float32, rows, cols, stride int)
	laneOuter   func(a, x, y *float32, rows, cols, stride int)
	laneSweep   func(d, e, u, shift *float32, steps, cols int, one, tiny float32)
}

var (
	kernelSets [simd.AVX512 + 1]*kernels // nil for the Go loops
	fast       *kernels                  // the best set that the processor runs
)
