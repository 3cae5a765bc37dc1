// Package vec holds the float32 kernels of the patch method. Each runs in
// AVX-512 or AVX2 where the processor has them, and otherwise in the Go code
// that stands in its exported function.
package vec

//go:generate go run ./asm -out kernels_amd64.s -stubs kernels_amd64.go -pkg vec

// Width is the number of values in the widest vector.
const Width = 16

// Pad rounds n up to a multiple of unit.
func Pad(n, unit int) int { return (n + unit - 1) / unit * unit }

// kernels are the assembly functions for one instruction set. They check
// nothing, so their callers index the last value that they will touch.
type kernels struct {
	combine     func(y, x *float32, count int, a, b float32)
	dot         func(dst, x, y *float32, count int)
	stencil     func(dst, weight, x *float32, count, step, stride int, side, corner float32)
	cut, paste  func(patch, image, mask *float32, rows, width, stride int)
	distances   func(dst, image *float32, taps *int32, count, width, stride int)
	reflect     func(x, z, sum *float32, rows, cols int, relaxation, share float32)
	gram        func(dst, a, b *float32, pairs, cols, stride int)
	mulAdd      func(z, q, v *float32, rows, cols int)
	laneProduct func(dst, x, y *float32, count, step int)
	laneMulVec  func(dst, a, x *float32, rows, cols, stride int)
	laneOuter   func(a, x, y *float32, rows, cols, stride int)
	laneSweep   func(d, e, u, shift *float32, steps, cols int, one, tiny float32)
}

// fast is the best set that the processor can run, or nil.
var fast = func() *kernels {
	if sets := supported(); len(sets) > 0 {
		return sets[len(sets)-1]
	}
	return nil
}()
