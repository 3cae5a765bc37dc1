// Command asm generates the AVX2 and AVX-512 kernels of package vec. Each is
// written once, for vectors of either width; its Go twin says what it computes.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// laneBytes is the size of a vec.Lane.
const laneBytes = 64

// isa is an instruction set.
type isa struct {
	name   string
	bytes  int // of a vector
	vector func() reg.VecVirtual
}

func main() {
	for _, s := range []isa{{"AVX2", 32, build.YMM}, {"AVX512", 64, build.ZMM}} {
		s.combine()
		s.dot()
		s.stencil()
		s.cut()
		s.paste()
		s.distances()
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
	build.TEXT(name+s.name, build.NOSPLIT, "func("+params+")")
	build.Pragma("noescape")
	body()
	build.VZEROUPPER()
	build.RET()
}

// arg loads a pointer or an int.
func arg(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// byteArg loads a number of float32 values as a number of bytes.
func byteArg(name string) reg.Register {
	r := arg(name)
	build.SHLQ(operand.U8(2), r)
	return r
}

// floatArg loads a float32 into every element of a vector.
func (s isa) floatArg(name string) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSS(build.Load(build.Param(name), build.XMM()), v)
	return v
}

func clone(r operand.Op) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(bytes), p)
	}
}

// repeat runs body count times, at least once, and uses count up.
func repeat(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JG(operand.LabelRef(label))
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

func (s isa) load(m operand.Mem) reg.VecVirtual {
	v := s.vector()
	build.VMOVUPS(m, v)
	return v
}

func (s isa) broadcast(m operand.Mem) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSS(m, v)
	return v
}

func (s isa) zeros(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = s.vector()
		build.VXORPS(v[i], v[i], v[i])
	}
	return v
}

// apply returns a new vector that holds a op b.
func (s isa) apply(op func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	v := s.vector()
	op(b, a, v)
	return v
}

// rowPointers returns the addresses of n rows that are stride bytes apart.
func rowPointers(first, stride reg.Register, n int) []reg.Register {
	rows := []reg.Register{clone(first)}
	for i := 1; i < n; i++ {
		rows = append(rows, build.GP64())
		build.LEAQ(indexed(rows[i-1], stride), rows[i])
	}
	return rows
}
