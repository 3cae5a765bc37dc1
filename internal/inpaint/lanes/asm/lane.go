package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// laneArg loads a number of Lanes as a number of bytes.
func laneArg(name string) reg.Register {
	r := avovec.Int(name)
	build.SHLQ(operand.U8(6), r)
	return r
}

// overLane calls body for each vector that makes up a Lane, with its offset and
// a suffix for its labels.
func (s isa) overLane(body func(part int, suffix string)) {
	for part := 0; part < laneBytes; part += s.Bytes {
		body(part, fmt.Sprint(part))
	}
}

func (s isa) laneProduct() {
	s.function("laneProduct", "dst, x, y *float32, count, step int", func() {
		dst, x, y, step := avovec.Int("dst"), avovec.Int("x"), avovec.Int("y"), laneArg("step")
		span("entry", laneBytes, laneArg("count"), func(j reg.Register) {
			s.overLane(func(part int, _ string) {
				build.VMOVUPS(s.Op(build.VMULPS, s.Load(indexed(x, j).Offset(part)), avovec.At(y, part)), indexed(dst, j).Offset(part))
			})
			build.ADDQ(step, y)
		})
	})
}

func (s isa) laneMulVec() {
	s.function("laneMulVec", "dst, a, x *float32, rows, cols, stride int", func() {
		dst, a, x, cols, stride := avovec.Int("dst"), avovec.Int("a"), avovec.Int("x"), laneArg("cols"), laneArg("stride")
		avovec.Repeat("row", avovec.Int("rows"), func() {
			s.overLane(func(part int, suffix string) {
				sum := s.Zeros(1)[0]
				span("column"+suffix, laneBytes, cols, func(j reg.Register) {
					build.VFMADD231PS(indexed(a, j).Offset(part), s.Load(indexed(x, j).Offset(part)), sum)
				})
				build.VMOVUPS(sum, avovec.At(dst, part))
			})
			advance(laneBytes, dst)
			build.ADDQ(stride, a)
		})
	})
}

func (s isa) laneOuter() {
	s.function("laneOuter", "a, x, y *float32, rows, cols, stride int", func() {
		a, x, y, cols, stride := avovec.Int("a"), avovec.Int("x"), avovec.Int("y"), laneArg("cols"), laneArg("stride")
		avovec.Repeat("row", avovec.Int("rows"), func() {
			s.overLane(func(part int, suffix string) {
				factor := s.Load(avovec.At(x, part))
				span("column"+suffix, laneBytes, cols, func(j reg.Register) {
					v := s.Load(indexed(a, j).Offset(part))
					build.VFNMADD231PS(indexed(y, j).Offset(part), factor, v)
					build.VMOVUPS(v, indexed(a, j).Offset(part))
				})
			})
			advance(laneBytes, x)
			build.ADDQ(stride, a)
		})
	})
}

// laneSweep starts from the last entries of d and e and the last row of u, and
// works backwards.
func (s isa) laneSweep() {
	mul := func(a, b operand.Op) reg.VecVirtual { return s.Op(build.VMULPS, a, b) }
	s.function("laneSweep", "d, e, u, shift *float32, steps, cols int, one, tiny float32", func() {
		cols := laneArg("cols")
		s.overLane(func(part int, suffix string) {
			d, e, u, shift := avovec.Int("d"), avovec.Int("e"), avovec.Int("u"), s.Load(avovec.At(avovec.Int("shift"), part))
			tiny, cos, sin := s.Param("tiny"), s.Param("one"), s.Zeros(1)[0]
			p := s.Op(build.VSUBPS, s.Load(avovec.At(d, part)), shift)
			avovec.Repeat("rotation"+suffix, avovec.Int("steps"), func() {
				ei := s.Op(build.VADDPS, tiny, avovec.At(e, part-laneBytes))
				di := s.Op(build.VSUBPS, s.Load(avovec.At(d, part-laneBytes)), shift)
				g, h, r := mul(cos, ei), mul(cos, p), mul(ei, ei)
				build.VFMADD231PS(p, p, r)
				build.VSQRTPS(r, r)
				build.VMOVUPS(mul(sin, r), avovec.At(e, part))
				build.VDIVPS(r, p, cos)
				build.VDIVPS(r, ei, sin)
				build.VMULPS(cos, di, p)
				build.VFNMADD231PS(sin, g, p)
				build.VMULPS(cos, g, g)
				build.VFMADD231PS(sin, di, g)
				build.VFMADD231PS(sin, g, h)
				build.VMOVUPS(s.Op(build.VADDPS, h, shift), avovec.At(d, part))

				lower := avovec.Copy(u)
				build.SUBQ(cols, u)
				span("column"+suffix, laneBytes, cols, func(j reg.Register) {
					aAt, bAt := indexed(u, j).Offset(part), indexed(lower, j).Offset(part)
					a, b := s.Load(aAt), s.Load(bAt)
					newA, newB := mul(cos, a), mul(cos, b)
					build.VFNMADD231PS(sin, b, newA)
					build.VFMADD231PS(sin, a, newB)
					build.VMOVUPS(newA, aAt)
					build.VMOVUPS(newB, bAt)
				})
				build.SUBQ(operand.U8(laneBytes), d)
				build.SUBQ(operand.U8(laneBytes), e)
			})
			build.VMOVUPS(mul(sin, p), avovec.At(e, part))
			build.VFMADD231PS(cos, p, shift)
			build.VMOVUPS(shift, avovec.At(d, part))
		})
	})
}
