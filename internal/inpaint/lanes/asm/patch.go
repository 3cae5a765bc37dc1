package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// overPatch emits the loops that cut and paste share. It hands body a vector's
// place in the patch and in the image, and its mask.
func (s isa) overPatch(name string, body func(patch, image operand.Mem, mask reg.VecVirtual)) {
	s.function(name, "patch, image, mask *float32, rows, width, stride int", func() {
		patch, image, masks := avovec.Int("patch"), avovec.Int("image"), avovec.Int("mask")
		width, stride := avovec.Size("width"), avovec.Size("stride")
		avovec.Repeat("row", avovec.Int("rows"), func() {
			span("column", s.Bytes, width, func(j reg.Register) {
				body(indexed(patch, j), indexed(image, j), s.Load(indexed(masks, j)))
			})
			build.ADDQ(width, patch)
			build.ADDQ(stride, image)
		})
	})
}

func (s isa) cut() {
	s.overPatch("cut", func(patch, image operand.Mem, mask reg.VecVirtual) {
		build.VMOVUPS(s.Op(build.VMULPS, mask, image), patch)
	})
}

func (s isa) paste() {
	s.overPatch("paste", func(patch, image operand.Mem, mask reg.VecVirtual) {
		sum := s.Load(image)
		build.VFMADD231PS(patch, mask, sum)
		build.VMOVUPS(sum, image)
	})
}

func (s isa) distances() {
	const rows, tapBytes = 4, 12
	s.function("distances", "dst, image *float32, taps *int32, count, width, stride int", func() {
		dst, width := avovec.Int("dst"), avovec.Size("width")
		image := rowPointers(avovec.Int("image"), avovec.Size("stride"), rows)
		span("column", s.Bytes, width, func(j reg.Register) {
			sums, tap := s.Zeros(rows), avovec.Int("taps")
			avovec.Repeat("tap", avovec.Int("count"), func() {
				offset := build.GP64()
				build.MOVLQSX(avovec.At(tap, 0), offset)
				build.LEAQ(operand.Mem{Base: j, Index: offset, Scale: 4}, offset)
				value, weight := s.Spread(avovec.At(tap, 4)), s.Spread(avovec.At(tap, 8))
				for i, sum := range sums {
					d := s.Load(indexed(image[i], offset))
					build.VFMSUB213PS(value, weight, d)
					build.VFMADD231PS(d, d, sum)
				}
				advance(tapBytes, tap)
			})
			out := avovec.Copy(dst)
			for _, sum := range sums {
				build.VMOVUPS(sum, indexed(out, j))
				build.ADDQ(width, out)
			}
		})
	})
}

// compare stores the sum of squares in each of the four values at dst.
func (s isa) compare() {
	s.function("compare", "dst, sums, weights, a, b *float32, rows, width, stride int", func() {
		sums, a, b, stride := avovec.Int("sums"), avovec.Int("a"), avovec.Int("b"), avovec.Size("stride")
		total, width := s.Zeros(1)[0], avovec.Size("width")
		span("column", s.Bytes, width, func(j reg.Register) {
			weights, at, sum, squares := avovec.Int("weights"), avovec.Copy(j), s.Zeros(1)[0], s.Zeros(1)[0]
			avovec.Repeat("row", avovec.Int("rows"), func() {
				d := s.Op(build.VSUBPS, s.Load(indexed(a, at)), indexed(b, at))
				weighted := s.Op(build.VMULPS, d, indexed(weights, j))
				build.VADDPS(weighted, sum, sum)
				build.VFMADD231PS(weighted, d, squares)
				build.ADDQ(width, weights)
				build.ADDQ(stride, at)
			})
			build.VMOVUPS(sum, indexed(sums, j))
			build.VADDPS(squares, total, total)
		})
		build.VMOVUPS(s.totals([]reg.VecVirtual{total, total, total, total}), avovec.At(avovec.Int("dst"), 0))
	})
}
