package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// reflect goes through z in order, since z comes from main memory.
func (s isa) reflect() {
	s.function("reflect", "x, z, sum *float32, rows, cols int, relaxation, share float32", func() {
		x, z, sum, cols := avovec.Int("x"), avovec.Int("z"), avovec.Int("sum"), avovec.Size("cols")
		relaxation, share := s.Param("relaxation"), s.Param("share")
		avovec.Repeat("reflectRow", avovec.Int("rows"), func() {
			span("reflect", s.Bytes, cols, func(j reg.Register) {
				xv, zv := s.Load(indexed(x, j)), s.Load(indexed(z, j))
				d := s.Op(build.VSUBPS, xv, zv)
				build.VFMADD231PS(d, relaxation, zv)
				build.VADDPS(d, xv, xv)
				build.VMOVUPS(zv, indexed(z, j))
				build.VMOVUPS(xv, indexed(x, j))
				build.VMOVUPS(s.Op(build.VADDPS, xv, indexed(sum, j)), indexed(sum, j))
			})
			build.ADDQ(cols, x)
			build.ADDQ(cols, z)
		})
		avovec.Repeat("centreRow", avovec.Int("rows"), func() {
			build.SUBQ(cols, x)
			span("centre", s.Bytes, cols, func(j reg.Register) {
				xv := s.Load(indexed(x, j))
				build.VFNMADD231PS(indexed(sum, j), share, xv)
				build.VMOVUPS(xv, indexed(x, j))
			})
		})
	})
}

// gram takes the inner products of the four rows at a with pairs of rows at b.
func (s isa) gram() {
	s.function("gram", "dst, a, b *float32, pairs, cols, stride int", func() {
		dst, cols, stride := avovec.Int("dst"), avovec.Size("cols"), avovec.Size("stride")
		a, b := rowPointers(avovec.Int("a"), cols, 4), rowPointers(avovec.Int("b"), cols, 2)
		avovec.Repeat("pair", avovec.Int("pairs"), func() {
			sums := s.Zeros(8)
			span("column", s.Bytes, cols, func(j reg.Register) {
				first, second := s.Load(indexed(b[0], j)), s.Load(indexed(b[1], j))
				for i, row := range a {
					v := s.Load(indexed(row, j))
					build.VFMADD231PS(v, first, sums[i])
					build.VFMADD231PS(v, second, sums[4+i])
				}
			})
			for i, row := range b {
				build.VMOVUPS(s.totals(sums[4*i:4*i+4]), avovec.At(dst, 0))
				build.ADDQ(stride, dst)
				build.LEAQ(operand.Mem{Base: row, Index: cols, Scale: 2}, row)
			}
		})
	})
}

// totals returns the sums of the elements of four vectors.
func (s isa) totals(v []reg.VecVirtual) reg.Register {
	fold := func(low, high func(...operand.Op), a, b reg.VecVirtual) reg.VecVirtual {
		return s.Op(build.VADDPS, s.Op(low, a, b), s.Op(high, a, b))
	}
	sum := fold(build.VUNPCKLPD, build.VUNPCKHPD,
		fold(build.VUNPCKLPS, build.VUNPCKHPS, v[0], v[1]),
		fold(build.VUNPCKLPS, build.VUNPCKHPS, v[2], v[3]))
	upper := build.YMM()
	if s.Bytes == laneBytes {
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
		cols, rows := avovec.Size("cols"), avovec.Size("rows")
		q := rowPointers(avovec.Int("q"), rows, 4)
		span("column", 2*s.Bytes, cols, func(j reg.Register) {
			sums, v := s.Zeros(8), avovec.Int("v")
			build.ADDQ(j, v)
			span("term", 4, rows, func(k reg.Register) {
				left, right := s.Load(avovec.At(v, 0)), s.Load(avovec.At(v, s.Bytes))
				for i, row := range q {
					factor := s.Spread(indexed(row, k))
					build.VFMADD231PS(factor, left, sums[2*i])
					build.VFMADD231PS(factor, right, sums[2*i+1])
				}
				build.ADDQ(cols, v)
			})
			z := avovec.Int("z")
			for i, sum := range sums {
				zAt := indexed(z, j).Offset(i % 2 * s.Bytes)
				build.VMOVUPS(s.Op(build.VADDPS, sum, zAt), zAt)
				if i%2 == 1 {
					build.ADDQ(cols, z)
				}
			}
		})
	})
}
