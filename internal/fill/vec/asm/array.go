package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) combine() {
	s.function("combine", "y, x *float32, count int, a, b float32", func() {
		y, x, a, b := arg("y"), arg("x"), s.floatArg("a"), s.floatArg("b")
		span("value", s.bytes, byteArg("count"), func(j reg.Register) {
			v := s.apply(build.VMULPS, b, indexed(y, j))
			build.VFMADD231PS(indexed(x, j), a, v)
			build.VMOVUPS(v, indexed(y, j))
		})
	})
}

// dot stores the product in each of the four values at dst.
func (s isa) dot() {
	s.function("dot", "dst, x, y *float32, count int", func() {
		x, y, sum := arg("x"), arg("y"), s.zeros(1)[0]
		span("value", s.bytes, byteArg("count"), func(j reg.Register) {
			build.VFMADD231PS(indexed(x, j), s.load(indexed(y, j)), sum)
		})
		build.VMOVUPS(s.totals([]reg.VecVirtual{sum, sum, sum, sum}), at(arg("dst"), 0))
	})
}

func (s isa) stencil() {
	s.function("stencil", "dst, weight, x *float32, count, step, stride int, side, corner float32", func() {
		dst, weight, x := arg("dst"), arg("weight"), arg("x")
		right, stride := byteArg("step"), byteArg("stride")
		side, corner := s.floatArg("side"), s.floatArg("corner")
		up, down, left := clone(x), clone(x), clone(right)
		build.SUBQ(stride, up)
		build.ADDQ(stride, down)
		build.NEGQ(left)
		span("value", s.bytes, byteArg("count"), func(j reg.Register) {
			total := func(places ...operand.Mem) reg.VecVirtual {
				sum := s.load(places[0])
				for _, place := range places[1:] {
					build.VADDPS(place, sum, sum)
				}
				return sum
			}
			sum := s.load(indexed(x, j))
			build.VFMADD231PS(total(indexed(up, j), indexed(down, j), indexed(x, left), indexed(x, right)), side, sum)
			build.VFMADD231PS(total(indexed(up, left), indexed(up, right), indexed(down, left), indexed(down, right)), corner, sum)
			build.VMOVUPS(s.apply(build.VMULPS, sum, indexed(weight, j)), indexed(dst, j))
			advance(s.bytes, left, right)
		})
	})
}
