package avovec

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A Loop is an AVX2 function that runs once along some slices.
type Loop struct {
	ISA

	I, n reg.Register // the index, and where it ends
}

// NewLoop starts a function whose index runs over the slice that is named last.
func NewLoop(name, signature, over string) Loop {
	l := Loop{ISA: All[0]}
	l.Func(name, signature)
	l.I, l.n = build.GP64(), Len(over)
	build.XORQ(l.I, l.I)
	return l
}

// Slice returns the element at the index, in a slice parameter whose elements have
// the given size.
func (l Loop) Slice(name string, size uint8) operand.Mem {
	return operand.Mem{Base: Base(name), Index: l.I, Scale: size}
}

// Run repeats body, at least once, with the index rising by step. It ends the
// function.
func (l Loop) Run(step int, body func()) {
	build.Label("loop")
	body()
	build.ADDQ(operand.U32(uint32(step)), l.I)
	build.CMPQ(l.I, l.n)
	build.JLT(operand.LabelRef("loop"))
	Return()
}

// Unary returns a new register that holds instruction(a).
func (s ISA) Unary(instruction func(...operand.Op), a operand.Op) reg.VecVirtual {
	r := s.New()
	instruction(a, r)
	return r
}

// Table returns a read-only vector with the given 32-bit lanes, which repeat if
// they are too few.
func (s ISA) Table(name string, lanes ...uint32) operand.Mem {
	m := build.GLOBL(name, build.RODATA|build.NOPTR)
	for i := range s.Bytes / 4 {
		build.DATA(4*i, operand.U32(lanes[i%len(lanes)]))
	}
	return m
}

// Words narrows the eight 32-bit lanes of v to 16 bits, saturating.
func Words(v reg.VecVirtual) reg.VecVirtual {
	x := build.XMM()
	build.VEXTRACTI128(operand.U8(1), v, x)
	build.VPACKSSDW(x, v.AsX(), x)
	return x
}

// Bytes narrows the sixteen 16-bit lanes of v to unsigned bytes, saturating.
func Bytes(v reg.VecVirtual) reg.VecVirtual {
	x := build.XMM()
	build.VEXTRACTI128(operand.U8(1), v, x)
	build.VPACKUSWB(x, v.AsX(), x)
	return x
}

// Fixed adapts an instruction that has exactly three operands to [ISA.Op].
func Fixed(instruction func(a, b, c operand.Op)) func(...operand.Op) {
	return func(ops ...operand.Op) { instruction(ops[0], ops[1], ops[2]) }
}

// Keep moves a vector to the stack, to spare a register.
func (s ISA) Keep(v reg.VecVirtual) operand.Mem {
	m := build.AllocLocal(s.Bytes)
	build.VMOVUPS(v, m)
	return m
}

// Sum adds float32 vectors from left to right, as Go does.
func (s ISA) Sum(first operand.Op, rest ...operand.Op) reg.VecVirtual {
	sum := s.Op(build.VADDPS, first, rest[0])
	for _, v := range rest[1:] {
		build.VADDPS(v, sum, sum)
	}
	return sum
}

// Product multiplies float32 vectors from left to right, as Go does.
func (s ISA) Product(first operand.Op, rest ...operand.Op) reg.VecVirtual {
	product := s.Op(build.VMULPS, first, rest[0])
	for _, v := range rest[1:] {
		build.VMULPS(v, product, product)
	}
	return product
}

// Floats reads bytes as float32.
func (s ISA) Floats(m operand.Op) reg.VecVirtual {
	return s.Unary(build.VCVTDQ2PS, s.Unary(build.VPMOVZXBD, m))
}

// Above is all ones where a > b, in AVX2.
func (s ISA) Above(a, b operand.Op) reg.VecVirtual {
	const greater = operand.U8(14)
	mask := s.New()
	build.VCMPPS(greater, b, a, mask)
	return mask
}
