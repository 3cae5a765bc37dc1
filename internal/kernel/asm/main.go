// Command asm generates the AVX2 and AVX-512 forms of package kernel. The plain
// Go forms there say what each one computes.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set.
type isa struct {
	name  string
	lanes int
	vec   func() reg.VecVirtual
}

func main() {
	Package("github.com/proxproj/proxproj/internal/kernel")
	for _, s := range []isa{{"AVX2", 8, YMM}, {"AVX512", 16, ZMM}} {
		s.mul()
		s.start()
		s.reflect()
		s.update()
		s.tails()
	}
	Generate()
}

// op returns a new vector that holds instruction(a, b). As in Go's assembler,
// the operands of a subtraction are reversed: op(VSUBPS, a, b) is b - a.
func (s isa) op(instruction func(...Op), a, b Op) reg.VecVirtual {
	v := s.vec()
	instruction(a, b, v)
	return v
}

func (s isa) zero() reg.VecVirtual {
	v := s.vec()
	VXORPS(v, v, v)
	return v
}

func (s isa) broadcast(from Op) reg.VecVirtual {
	v := s.vec()
	VBROADCASTSS(from, v)
	return v
}

func (s isa) constant(value float32) reg.VecVirtual {
	bits, x := GP32(), XMM()
	MOVL(U32(math.Float32bits(value)), bits)
	VMOVD(bits, x)
	return s.broadcast(x)
}

func (s isa) param(name string) reg.VecVirtual {
	address, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return s.broadcast(address.Addr)
}

func integer(name string) reg.Register { return Load(Param(name), GP64()) }
