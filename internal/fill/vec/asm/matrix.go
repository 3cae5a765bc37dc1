package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// reflect goes through z in order, since z comes from main memory.
func (s isa) reflect() {
	s.function("reflect", "x, z, sum *float32, rows, cols int, relaxation, share float32", func() {
		x, z, sum, cols := arg("x"), arg("z"), arg("sum"), byteArg("cols")
		relaxation, share := s.floatArg("relaxation"), s.floatArg("share")
		repeat("reflectRow", arg("rows"), func() {
			span("reflect", s.bytes, cols, func(j reg.Register) {
				xv, zv := s.load(indexed(x, j)), s.load(indexed(z, j))
				d := s.apply(build.VSUBPS, xv, zv)
				build.VFMADD231PS(d, relaxation, zv)
				build.VADDPS(d, xv, xv)
				build.VMOVUPS(zv, indexed(z, j))
				build.VMOVUPS(xv, indexed(x, j))
				build.VMOVUPS(s.apply(build.VADDPS, xv, indexed(sum, j)), indexed(sum, j))
			})
			build.ADDQ(cols, x)
			build.ADDQ(cols, z)
		})
		repeat("centreRow", arg("rows"), func() {
			build.SUBQ(cols, x)
			span("centre", s.bytes, cols, func(j reg.Register) {
				xv := s.load(indexed(x, j))
				build.VFNMADD231PS(indexed(sum, j), share, xv)
				build.VMOVUPS(xv, indexed(x, j))
			})
		})
	})
}

// gram takes the inner products of the four rows at a with pairs of rows at b.
func (s isa) gram() {
	s.function("gram", "dst, a, b *float32, pairs, cols, stride int", func() {
		dst, cols, stride := arg("dst"), byteArg("cols"), byteArg("stride")
		a, b := rowPointers(arg("a"), cols, 4), rowPointers(arg("b"), cols, 2)
		repeat("pair", arg("pairs"), func() {
			sums := s.zeros(8)
			span("column", s.bytes, cols, func(j reg.Register) {
				first, second := s.load(indexed(b[0], j)), s.load(indexed(b[1], j))
				for i, row := range a {
					v := s.load(indexed(row, j))
					build.VFMADD231PS(v, first, sums[i])
					build.VFMADD231PS(v, second, sums[4+i])
				}
			})
			for i, row := range b {
				build.VMOVUPS(s.totals(sums[4*i:4*i+4]), at(dst, 0))
				build.ADDQ(stride, dst)
				build.LEAQ(operand.Mem{Base: row, Index: cols, Scale: 2}, row)
			}
		})
	})
}

// totals returns the sums of the elements of four vectors.
func (s isa) totals(v []reg.VecVirtual) reg.Register {
	fold := func(low, high func(...operand.Op), a, b reg.VecVirtual) reg.VecVirtual {
		return s.apply(build.VADDPS, s.apply(low, a, b), s.apply(high, a, b))
	}
	sum := fold(build.VUNPCKLPD, build.VUNPCKHPD,
		fold(build.VUNPCKLPS, build.VUNPCKHPS, v[0], v[1]),
		fold(build.VUNPCKLPS, build.VUNPCKHPS, v[2], v[3]))
	upper := build.YMM()
	if s.bytes == laneBytes {
		build.VEXTRACTF64X4(operand.U8(1), sum, upper)
		build.VADDPS(upper, sum.AsY(), sum.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), sum.AsY(), upper.AsX())
	build.VADDPS(upper.AsX(), sum.AsX(), sum.AsX())
	return sum.AsX()
}

// mulAdd updates four rows of z.
func (s isa) mulAdd() {
	s.function("mulAdd", "z, q, v *float32, rows, cols int", func() {
		cols, rows := byteArg("cols"), byteArg("rows")
		q := rowPointers(arg("q"), rows, 4)
		span("column", 2*s.bytes, cols, func(j reg.Register) {
			sums, v := s.zeros(8), arg("v")
			build.ADDQ(j, v)
			span("term", 4, rows, func(k reg.Register) {
				left, right := s.load(at(v, 0)), s.load(at(v, s.bytes))
				for i, row := range q {
					factor := s.broadcast(indexed(row, k))
					build.VFMADD231PS(factor, left, sums[2*i])
					build.VFMADD231PS(factor, right, sums[2*i+1])
				}
				build.ADDQ(cols, v)
			})
			z := arg("z")
			for i, sum := range sums {
				zAt := indexed(z, j).Offset(i % 2 * s.bytes)
				build.VMOVUPS(s.apply(build.VADDPS, sum, zAt), zAt)
				if i%2 == 1 {
					build.ADDQ(cols, z)
				}
			}
		})
	})
}
