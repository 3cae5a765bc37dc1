// Command asm generates the AVX2 and AVX-512 kernels of package lanes. Each is
// written once, for vectors of either width; its Go twin says what it computes.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// laneBytes is the size of a lanes.Lane.
const laneBytes = 64

// isa is an instruction set.
type isa struct{ avovec.ISA }

func main() {
	for _, set := range avovec.All {
		s := isa{set}
		s.combine()
		s.dot()
		s.stencil()
		s.cut()
		s.paste()
		s.distances()
		s.compare()
		s.reflect()
		s.gram()
		s.mulAdd()
		s.laneProduct()
		s.laneMulVec()
		s.laneOuter()
		s.laneSweep()
	}
	build.Generate()
}

// function emits a kernel around body.
func (s isa) function(name, params string, body func()) {
	s.Func(name, "func("+params+")")
	body()
	avovec.Return()
}

func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(bytes), p)
	}
}

// span runs body at the offsets 0, step, 2 step... below end, at least once.
func span(label string, step int, end reg.Register, body func(offset reg.Register)) {
	offset := build.GP64()
	build.XORQ(offset, offset)
	build.Label(label)
	body(offset)
	advance(step, offset)
	build.CMPQ(offset, end)
	build.JL(operand.LabelRef(label))
}

// rowPointers returns the addresses of n rows that are stride bytes apart.
func rowPointers(first, stride reg.Register, n int) []reg.Register {
	rows := []reg.Register{avovec.Copy(first)}
	for i := 1; i < n; i++ {
		rows = append(rows, build.GP64())
		build.LEAQ(indexed(rows[i-1], stride), rows[i])
	}
	return rows
}
