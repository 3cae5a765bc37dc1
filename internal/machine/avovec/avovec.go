// Package avovec lets one avo generator emit a float32 kernel for both AVX2 and
// AVX-512. Only generators import it.
package avovec

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An ISA is a set of vector instructions.
type ISA struct {
	Name  string // the suffix of its functions
	Bytes int    // the size of a register
}

// All lists the instruction sets. Package simd says what each includes.
var All = []ISA{{"AVX2", 32}, {"AVX512", 64}}

// Func starts a function that keeps none of its pointers.
func (s ISA) Func(name, signature string) {
	build.TEXT(name+s.Name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

// Return ends a function.
func Return() {
	build.VZEROUPPER()
	build.RET()
}

// Int loads an integer parameter.
func Int(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// Size loads a number of float32 values as a number of bytes.
func Size(name string) reg.Register {
	r := Int(name)
	build.SHLQ(operand.U8(2), r)
	return r
}

// Base loads the address of a slice parameter.
func Base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// Len loads the length of a slice parameter.
func Len(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// Copy returns a new general register that holds r.
func Copy(r operand.Op) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// At returns the memory that lies offset bytes past base.
func At(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// Repeat runs body count times, at least once, and uses count up.
func Repeat(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JG(operand.LabelRef(label))
}

// New returns a vector register.
func (s ISA) New() reg.VecVirtual {
	if s.Bytes == 64 {
		return build.ZMM()
	}
	return build.YMM()
}

// Zeros returns n registers of zeros.
func (s ISA) Zeros(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = s.New()
		build.VXORPS(v[i], v[i], v[i])
	}
	return v
}

// Op returns a new register that holds instruction(a, b), with the operands in
// the order of mathematics: Op(VSUBPS, a, b) is a - b. Only b may be memory.
func (s ISA) Op(instruction func(...operand.Op), a, b operand.Op) reg.VecVirtual {
	r := s.New()
	instruction(b, a, r)
	return r
}

// Load reads a vector.
func (s ISA) Load(m operand.Op) reg.VecVirtual {
	r := s.New()
	build.VMOVUPS(m, r)
	return r
}

// Spread reads one number into every lane.
func (s ISA) Spread(m operand.Op) reg.VecVirtual {
	r := s.New()
	build.VBROADCASTSS(m, r)
	return r
}

// Param spreads a float32 parameter. It reads the stack itself, since avo would load
// it with an SSE instruction, and one of those among AVX ones can cost 100 ns.
func (s ISA) Param(name string) reg.VecVirtual {
	place, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return s.Spread(place.Addr)
}

// Floor rounds down.
func (s ISA) Floor(v operand.Op) reg.VecVirtual {
	const down = operand.U8(9) // towards -Inf, without an exception
	r := s.New()
	if s.Bytes == 64 {
		build.VRNDSCALEPS(down, v, r)
	} else {
		build.VROUNDPS(down, v, r)
	}
	return r
}

var constants = map[float32]operand.Mem{}

// Const spreads a constant.
func (s ISA) Const(v float32) reg.VecVirtual {
	if _, ok := constants[v]; !ok {
		constants[v] = build.ConstData("const"+string(rune('A'+len(constants))), operand.F32(v))
	}
	return s.Spread(constants[v])
}
