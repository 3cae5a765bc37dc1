// Command asm generates the AVX2 kernels of package svd. Their plain twins there
// say what each one computes.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// isa is an instruction set to write the kernels in.
type isa struct{ avovec.ISA }

func main() {
	Package("github.com/proxproj/proxproj/internal/engine/svd")
	s := isa{avovec.All[0]}
	s.tile()
	s.rotate()
	s.dot()
	s.axpy()
	Generate()
}

// size loads a number of float64 values as a number of bytes.
func size(name string) reg.Register {
	r := avovec.Int(name)
	SHLQ(U8(3), r)
	return r
}

func (s isa) spread(m Mem) reg.VecVirtual {
	r := s.New()
	VBROADCASTSD(m, r)
	return r
}

// tile adds a b to four rows of c, two vectors of columns at a time. Eight sums
// are enough to hide the latency of the multiply-add.
func (s isa) tile() {
	s.Func("tile", "func(c *float64, cRow int, a *float64, aRow int, b *float64, bRow, depth, cols int)")
	cRow, aRow, bRow, end := size("cRow"), size("aRow"), size("bRow"), size("cols")
	aRow3, j := GP64(), GP64()
	LEAQ(Mem{Base: aRow, Index: aRow, Scale: 2}, aRow3)
	XORQ(j, j)

	Label("columns")
	a, b, sums := avovec.Int("a"), avovec.Int("b"), s.Zeros(8)
	ADDQ(j, b)
	avovec.Repeat("depth", avovec.Int("depth"), func() {
		left, right := s.Load(avovec.At(b, 0)), s.Load(avovec.At(b, s.Bytes))
		for i, m := range []Mem{{Base: a}, {Base: a, Index: aRow, Scale: 1}, {Base: a, Index: aRow, Scale: 2}, {Base: a, Index: aRow3, Scale: 1}} {
			factor := s.spread(m)
			VFMADD231PD(factor, left, sums[2*i])
			VFMADD231PD(factor, right, sums[2*i+1])
		}
		ADDQ(Imm(8), a)
		ADDQ(bRow, b)
	})

	c := avovec.Int("c")
	ADDQ(j, c)
	for i, sum := range sums {
		at := avovec.At(c, i%2*s.Bytes)
		VMOVUPD(s.Op(VADDPD, sum, at), at)
		if i%2 == 1 {
			ADDQ(cRow, c)
		}
	}
	ADDQ(U32(2*s.Bytes), j)
	CMPQ(j, end)
	JLT(LabelRef("columns"))
	avovec.Return()
}

// rotate keeps in registers the row that one rotation hands to the next.
func (s isa) rotate() {
	const rowBytes = 8 * 32 // a stripRow
	s.Func("rotate", "func(rows []stripRow, turns []rotation)")
	rows, turns := avovec.Base("rows"), avovec.Base("turns")
	carried := make([]reg.VecVirtual, rowBytes/s.Bytes)
	for i := range carried {
		carried[i] = s.Load(avovec.At(rows, i*s.Bytes))
	}
	avovec.Repeat("turn", avovec.Len("turns"), func() {
		cos, sin := s.spread(avovec.At(turns, 0)), s.spread(avovec.At(turns, 8))
		for i, upper := range carried {
			lower := s.Load(avovec.At(rows, rowBytes+i*s.Bytes))
			done := s.Op(VMULPD, sin, lower)
			VFMADD231PD(cos, upper, done)
			VMOVUPD(done, avovec.At(rows, i*s.Bytes))
			VFNMADD213PD(s.Op(VMULPD, cos, lower), sin, upper)
		}
		ADDQ(U32(rowBytes), rows)
		ADDQ(Imm(16), turns)
	})
	for i, last := range carried {
		VMOVUPD(last, avovec.At(rows, i*s.Bytes))
	}
	avovec.Return()
}

// runBytes is the size of a run, the unit of dot and axpy.
const runBytes = 8 * 32

// dot asks for x ahead of its use: it is the operand that comes from memory.
func (s isa) dot() {
	const ahead, line = 2048, 64
	s.Func("dot", "func(x, y *float64, runs int) float64")
	x, y, sums := avovec.Int("x"), avovec.Int("y"), s.Zeros(runBytes/s.Bytes)
	avovec.Repeat("run", avovec.Int("runs"), func() {
		for at := 0; at < runBytes; at += line {
			PREFETCHT0(avovec.At(x, ahead+at))
		}
		for i, sum := range sums {
			VFMADD231PD(avovec.At(y, i*s.Bytes), s.Load(avovec.At(x, i*s.Bytes)), sum)
		}
		ADDQ(U32(runBytes), x)
		ADDQ(U32(runBytes), y)
	})
	for ; len(sums) > 1; sums = sums[:len(sums)/2] {
		for i, other := range sums[len(sums)/2:] {
			VADDPD(other, sums[i], sums[i])
		}
	}
	lanes, total := AllocLocal(s.Bytes), XMM()
	VMOVUPD(sums[0], lanes)
	VMOVSD(lanes, total)
	for at := 8; at < s.Bytes; at += 8 {
		VADDSD(lanes.Offset(at), total, total)
	}
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

func (s isa) axpy() {
	s.Func("axpy", "func(y, x *float64, runs int, alpha float64)")
	y, x, alpha := avovec.Int("y"), avovec.Int("x"), s.New()
	VBROADCASTSD(Load(Param("alpha"), XMM()), alpha)
	avovec.Repeat("run", avovec.Int("runs"), func() {
		for at := 0; at < runBytes; at += s.Bytes {
			sum := s.Load(avovec.At(y, at))
			VFMADD231PD(avovec.At(x, at), alpha, sum)
			VMOVUPD(sum, avovec.At(y, at))
		}
		ADDQ(U32(runBytes), x)
		ADDQ(U32(runBytes), y)
	})
	avovec.Return()
}
