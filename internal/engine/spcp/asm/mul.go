package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// mul makes eight rows of c, one vector of columns at a time. Eight sums are
// enough to hide the latency of the multiply-add.
func (s isa) mul() {
	s.Func("mul", "func(c *float32, cRow int, a *float32, aRow, aCol int, b *float32, bRow, depth, cols int)")
	cRow, aRow, aCol, bRow := avovec.Size("cRow"), avovec.Size("aRow"), avovec.Size("aCol"), avovec.Size("bRow")
	aRow3, j := GP64(), GP64()
	LEAQ(Mem{Base: aRow, Index: aRow, Scale: 2}, aRow3)
	XORQ(j, j)

	Label("columns")
	upper, lower, b, depth := avovec.Int("a"), GP64(), avovec.Int("b"), avovec.Int("depth")
	LEAQ(Mem{Base: upper, Index: aRow, Scale: 4}, lower)
	sums := s.Zeros(8)
	Label("depth")
	v := s.Load(Mem{Base: b, Index: j, Scale: 4})
	for i, sum := range sums {
		base := []reg.Register{upper, lower}[i/4]
		a := []Mem{{Base: base}, {Base: base, Index: aRow, Scale: 1}, {Base: base, Index: aRow, Scale: 2}, {Base: base, Index: aRow3, Scale: 1}}[i%4]
		if s.lanes() == 16 {
			VFMADD231PS_BCST(a, v, sum)
		} else {
			VFMADD231PS(s.Spread(a), v, sum)
		}
	}
	ADDQ(aCol, upper)
	ADDQ(aCol, lower)
	ADDQ(bRow, b)
	DECQ(depth)
	JNZ(LabelRef("depth"))

	c := avovec.Int("c")
	for _, sum := range sums {
		VMOVUPS(sum, Mem{Base: c, Index: j, Scale: 4})
		ADDQ(cRow, c)
	}
	ADDQ(Imm(s.lanes()), j)
	CMPQ(j, avovec.Int("cols"))
	JLT(LabelRef("columns"))
	avovec.Return()
}
