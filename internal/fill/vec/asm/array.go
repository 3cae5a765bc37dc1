package main

import (
	"github.com/mmcloughlin/avo/build"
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
	s.function("stencil", "dst, weight, x, up, down, left, right *float32, count int, centre, side float32", func() {
		dst, weight, x := arg("dst"), arg("weight"), arg("x")
		up, down, left, right := arg("up"), arg("down"), arg("left"), arg("right")
		centre, side := s.floatArg("centre"), s.floatArg("side")
		span("value", s.bytes, byteArg("count"), func(j reg.Register) {
			sum := s.load(indexed(up, j))
			for _, neighbour := range []reg.Register{down, left, right} {
				build.VADDPS(indexed(neighbour, j), sum, sum)
			}
			build.VMULPS(side, sum, sum)
			build.VFMADD231PS(indexed(x, j), centre, sum)
			build.VMOVUPS(s.apply(build.VMULPS, sum, indexed(weight, j)), indexed(dst, j))
		})
	})
}
