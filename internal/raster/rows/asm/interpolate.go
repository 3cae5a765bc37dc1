package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// interpolate makes four pixels at a time, one in each 64-bit lane.
func interpolate() {
	l := avovec.NewLoop("interpolate", "func(dst, src []uint8, stride int, u, v, du, dv int64)", "dst")
	dst, top, bottom := l.Slice("dst", 1), avovec.Base("src"), avovec.Base("src")
	ADDQ(avovec.Int("stride"), bottom)
	spread := func(r Op) reg.VecVirtual {
		x := XMM()
		VMOVQ(r, x)
		return l.Unary(VPBROADCASTQ, x)
	}
	// coordinate returns that of each lane, and its step.
	coordinate := func(name string) (lanes, step reg.VecVirtual) {
		at, by, memory := avovec.Int(name), avovec.Int("d"+name), AllocLocal(32)
		for k := range 4 {
			MOVQ(at, memory.Offset(8*k))
			ADDQ(by, at)
		}
		return l.Load(memory), l.Op(VPSLLQ, spread(by), U8(2))
	}
	u, du := coordinate("u")
	v, dv := coordinate("v")
	stride, three := spread(avovec.Int("stride")), l.Table("three", 3, 0)
	sixBits, sixtyFour, rounding := l.Table("sixBits", 63, 0), l.Table("sixtyFour", 64, 0), l.Table("rounding", 1<<11)
	neighbours := l.Table("neighbours", 0x04010300, 0x80800502, 0x0c090b08, 0x80800d0a)
	firstWord := l.Table("firstWord", 0x01000100, 0x01000100, 0x09080908, 0x09080908)
	packed := l.Table("packed", 0x04020100, 0x09080605, 0x0e0d0c0a, 0x80808080)

	// weights returns 64 - f and, so many bits above it, f.
	weights := func(at Op, bits uint8) reg.VecVirtual {
		f := l.Op(avovec.Fixed(VPAND), l.Op(VPSRLQ, at, U8(26)), sixBits)
		return l.Op(VPADDQ, l.Op(VPSUBQ, l.Op(VPSLLQ, f, U8(bits)), f), sixtyFour)
	}
	l.Run(12, func() {
		index := l.Op(VPADDQ, l.Op(VPMULUDQ, l.Op(VPSRLQ, v, U8(32)), stride), l.Op(VPMULUDQ, l.Op(VPSRLQ, u, U8(32)), three))
		across, down := l.Op(VPSHUFB, weights(u, 8), firstWord), weights(v, 16)
		var rows [2]Op
		for k, base := range []reg.Register{top, bottom} {
			pair, all := l.Zeros(1)[0], l.Op(VPCMPEQD, u, u)
			VPGATHERQQ(all, Mem{Base: base, Index: index, Scale: 1}, pair)
			rows[k] = l.Op(VPMADDUBSW, l.Op(VPSHUFB, pair, neighbours), across)
		}
		blend := func(unpack func(...Op), pixel U8) Op {
			sum := l.Op(VPMADDWD, l.Op(unpack, rows[0], rows[1]), l.Op(VPSHUFD, down, pixel))
			return l.Op(VPSRLD, l.Op(VPADDD, sum, rounding), U8(12))
		}
		pixels := avovec.Bytes(l.Op(VPACKUSDW, blend(VPUNPCKLWD, 0x00), blend(VPUNPCKHWD, 0xaa)))
		VPSHUFB(packed, pixels, pixels)
		VMOVQ(pixels, dst)
		VPEXTRD(U8(2), pixels, dst.Offset(8))
		VPADDQ(du, u, u)
		VPADDQ(dv, v, v)
	})
}

func follow() {
	l := avovec.NewLoop("follow", "func(dst, src, flow []float32, width int, y, right, bottom float32)", "dst")
	dst, flow, top, lower := l.Slice("dst", 4), l.Slice("flow", 8), avovec.Base("src"), avovec.Base("src")
	ADDQ(avovec.Size("width"), lower)
	width := XMM()
	VMOVQ(avovec.Int("width"), width)
	widths, y, right, bottom := l.Keep(l.Unary(VPBROADCASTD, width)), l.Keep(l.Param("y")), l.Param("right"), l.Param("bottom")
	x, eight, zero := l.Unary(VCVTDQ2PS, l.Table("ramp", 0, 1, 2, 3, 4, 5, 6, 7)), l.Keep(l.Const(8)), l.Zeros(1)[0]
	l.Run(8, func() {
		component := func(pick U8) reg.VecVirtual {
			v := l.New()
			VSHUFPS(pick, flow.Offset(32), l.Load(flow), v)
			return l.Op(VPERMPD, v, U8(0xd8))
		}
		u, v := l.Sum(component(0x88), x), l.Sum(component(0xdd), y)
		inside := l.Op(VANDNPS, l.Op(VORPS, l.Above(zero, u), l.Above(zero, v)), l.Op(VANDPS, l.Above(right, u), l.Above(bottom, v)))
		column, row := l.Unary(VCVTTPS2DQ, u), l.Unary(VCVTTPS2DQ, v)
		fx, fy := l.Op(VSUBPS, u, l.Unary(VCVTDQ2PS, column)), l.Op(VSUBPS, v, l.Unary(VCVTDQ2PS, row))
		index := l.Op(VPADDD, l.Op(VPMULLD, row, widths), column)
		pixel := func(base reg.Register, offset int) Op {
			values := l.Zeros(1)[0]
			VGATHERDPS(l.Load(inside), Mem{Base: base, Index: index, Scale: 4, Disp: offset}, values)
			return values
		}
		between := func(a, b, share Op) Op { return l.Sum(l.Product(l.Op(VSUBPS, b, a), share), a) }
		value := between(between(pixel(top, 0), pixel(top, 4), fx), between(pixel(lower, 0), pixel(lower, 4), fx), fy)
		VBLENDVPS(inside, value, l.Load(dst), value)
		VMOVUPS(value, dst)
		VADDPS(eight, x, x)
	})
}
