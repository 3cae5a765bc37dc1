// Command asm generates the AVX2 kernels of package mincut. Their scalar twins there
// say what each one computes.
package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

const lanes = 16

func main() {
	pass()
	markRoots()
	markOpen()
	Generate()
}

func pass() {
	l := avovec.NewLoop("pass", "func(from, to, forth, back []int16)", "from")
	from, to, forth, back, zero := l.Slice("from", 2), l.Slice("to", 2), l.Slice("forth", 2), l.Slice("back", 2), l.Zeros(1)[0]
	l.Run(lanes, func() {
		excess, room := l.Load(from), l.Load(forth)
		flow := l.Op(VPMINSW, l.Op(VPMAXSW, excess, zero), room)
		VMOVDQU(l.Op(VPSUBW, excess, flow), from)
		VMOVDQU(l.Op(VPADDW, flow, to), to)
		VMOVDQU(l.Op(VPSUBW, room, flow), forth)
		VMOVDQU(l.Op(VPADDW, flow, back), back)
	})
}

// flags turns lanes of all ones into bytes of 1.
func flags(l avovec.Loop, mask reg.VecVirtual) reg.VecVirtual {
	return avovec.Bytes(l.Op(VPSRLW, mask, operand.U8(15)))
}

func markRoots() {
	l := avovec.NewLoop("markRoots", "func(dst []uint8, excess []int16)", "dst")
	dst, excess, zero := l.Slice("dst", 1), l.Slice("excess", 2), l.Zeros(1)[0]
	l.Run(lanes, func() { VMOVDQU(flags(l, l.Op(VPCMPGTW, l.Load(excess), zero)), dst) })
}

func markOpen() {
	l := avovec.NewLoop("markOpen", "func(dst []uint8, from, to, forth []int16)", "dst")
	dst, from, to, forth, zero := l.Slice("dst", 1), l.Slice("from", 2), l.Slice("to", 2), l.Slice("forth", 2), l.Zeros(1)[0]
	l.Run(lanes, func() {
		able := l.Op(VPCMPGTW, l.Op(VPMINSW, l.Load(from), forth), zero)
		open := flags(l, l.Op(avovec.Fixed(VPANDN), l.Op(VPCMPGTW, l.Load(to), zero), able))
		VPOR(dst, open, open)
		VMOVDQU(open, dst)
	})
}
