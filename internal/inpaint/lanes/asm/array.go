package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

func (s isa) combine() {
	s.function("combine", "y, x *float32, count int, a, b float32", func() {
		y, x, a, b := avovec.Int("y"), avovec.Int("x"), s.Param("a"), s.Param("b")
		span("value", s.Bytes, avovec.Size("count"), func(j reg.Register) {
			v := s.Op(build.VMULPS, b, indexed(y, j))
			build.VFMADD231PS(indexed(x, j), a, v)
			build.VMOVUPS(v, indexed(y, j))
		})
	})
}

// dot stores the product in each of the four values at dst.
func (s isa) dot() {
	s.function("dot", "dst, x, y *float32, count int", func() {
		x, y, sum := avovec.Int("x"), avovec.Int("y"), s.Zeros(1)[0]
		span("value", s.Bytes, avovec.Size("count"), func(j reg.Register) {
			build.VFMADD231PS(indexed(x, j), s.Load(indexed(y, j)), sum)
		})
		build.VMOVUPS(s.totals([]reg.VecVirtual{sum, sum, sum, sum}), avovec.At(avovec.Int("dst"), 0))
	})
}

func (s isa) stencil() {
	s.function("stencil", "dst, weight, x *float32, count, step, stride int, side, corner float32", func() {
		dst, weight, x := avovec.Int("dst"), avovec.Int("weight"), avovec.Int("x")
		right, stride := avovec.Size("step"), avovec.Size("stride")
		side, corner := s.Param("side"), s.Param("corner")
		up, down, left := avovec.Copy(x), avovec.Copy(x), avovec.Copy(right)
		build.SUBQ(stride, up)
		build.ADDQ(stride, down)
		build.NEGQ(left)
		span("value", s.Bytes, avovec.Size("count"), func(j reg.Register) {
			total := func(places ...operand.Mem) reg.VecVirtual {
				sum := s.Load(places[0])
				for _, place := range places[1:] {
					build.VADDPS(place, sum, sum)
				}
				return sum
			}
			sum := s.Load(indexed(x, j))
			build.VFMADD231PS(total(indexed(up, j), indexed(down, j), indexed(x, left), indexed(x, right)), side, sum)
			build.VFMADD231PS(total(indexed(up, left), indexed(up, right), indexed(down, left), indexed(down, right)), corner, sum)
			build.VMOVUPS(s.Op(build.VMULPS, sum, indexed(weight, j)), indexed(dst, j))
			advance(s.Bytes, left, right)
		})
	})
}
