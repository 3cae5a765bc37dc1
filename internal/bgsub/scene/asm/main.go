// Command asm generates the AVX2 kernels of package scene. Each follows a Go function
// there step by step, in the same names, and rounds as that does.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// The planes of a line.
const (
	frame     = 0
	frameSum  = 3
	ground    = 4
	groundSum = 7
)

const lanes = 8

// unsigned masks all of a float32 but its sign.
var unsigned = avovec.All[0].Table("unsigned", 1<<31-1)

func main() {
	weigh()
	price()
	Generate()
}

// A kernel runs along lines, eight pixels at a time.
type kernel struct {
	avovec.Loop

	strides [8]reg.Register // the odd multiples of the bytes between planes
}

func newKernel(name, signature, over string) kernel {
	k := kernel{Loop: avovec.NewLoop(name, signature, over)}
	k.strides[1] = avovec.Size("stride")
	for m := 3; m < len(k.strides); m += 2 {
		k.strides[m] = GP64()
		IMUL3Q(U8(uint8(m)), k.strides[1], k.strides[m])
	}
	return k
}

// kept returns a float32 parameter as a vector on the stack.
func (k kernel) kept(name string) Mem { return k.Keep(k.Param(name)) }

// plane returns one plane of the line at a pointer.
func (k kernel) plane(line reg.Register, n int) Mem {
	if n == 0 {
		return Mem{Base: line}
	}
	power := n & -n
	return Mem{Base: line, Index: k.strides[n/power], Scale: uint8(power)}
}

func (k kernel) abs(v Op) Op       { return k.Op(VANDPS, v, unsigned) }
func (k kernel) minus(a, b Op) Op  { return k.Op(VSUBPS, a, b) }
func (k kernel) over(a, b Op) Op   { return k.Op(VDIVPS, a, b) }
func (k kernel) truncate(v Op) Op  { return k.Unary(VCVTDQ2PS, k.Unary(VCVTTPS2DQ, v)) }
func (k kernel) store(v Op, m Mem) { VMOVDQU(avovec.Words(k.Unary(VCVTTPS2DQ, v)), m) }

func (k kernel) clamp(v, least, most Op) Op { return k.Op(VMINPS, k.Op(VMAXPS, v, least), most) }

type colour [3]Op

func (k kernel) colourAt(line reg.Register, first int) colour {
	return colour{k.Load(k.plane(line, first)), k.Load(k.plane(line, first+1)), k.Load(k.plane(line, first+2))}
}

// less subtracts the colour of a line's pixels, or of those some bytes further on.
func (k kernel) less(v colour, line reg.Register, first, offset int) colour {
	for c := range v {
		v[c] = k.minus(v[c], k.plane(line, first+c).Offset(offset))
	}
	return v
}

func (k kernel) dot(v, u colour) reg.VecVirtual {
	return k.Sum(k.Product(v[0], u[0]), k.Product(v[1], u[1]), k.Product(v[2], u[2]))
}

func (k kernel) size(v colour) Op { return k.Sum(k.abs(v[0]), k.abs(v[1]), k.abs(v[2])) }

// times multiplies by the forms at a pointer.
func (k kernel) times(forms reg.Register, v colour) colour {
	row := func(a, b, c int) Op {
		return k.dot(v, colour{avovec.At(forms, 32*a), avovec.At(forms, 32*b), avovec.At(forms, 32*c)})
	}
	return colour{row(0, 3, 4), row(3, 1, 5), row(4, 5, 2)}
}

func advance(lines ...reg.Register) {
	for _, line := range lines {
		ADDQ(Imm(4*lanes), line)
	}
}
