package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// weigh follows detector.weigh and detector.asLight.
func weigh() {
	k := newKernel("weigh", `func(evidence []int16, line, above, below []float32, stride, reach int, spreads []float32,
		gain, light, deepest, brightest, doubt, lamp, texture, penumbra, unit, least, most float32)`, "evidence")
	evidence, spreads := k.Slice("evidence", 2), avovec.Base("spreads")
	line, above, below, reach := avovec.Base("line"), avovec.Base("above"), avovec.Base("below"), avovec.Size("reach")
	gain, light, deepest, brightest := k.kept("gain"), k.kept("light"), k.kept("deepest"), k.kept("brightest")
	lightDoubt, lamp, texture, penumbra := k.kept("doubt"), k.kept("lamp"), k.kept("texture"), k.kept("penumbra")
	unit, least, most := k.kept("unit"), k.kept("least"), k.kept("most")
	one := k.Const(1)
	threshold := avovec.At(spreads, 32*6)

	unlessAny := func(mask Op, label string) {
		VTESTPS(mask, mask)
		JZ(LabelRef(label))
	}
	asLight := func(stray colour, square reg.VecVirtual) {
		background := k.colourAt(line, ground)
		whitened := k.times(spreads, background)
		along, length := k.dot(whitened, stray), k.Sum(k.dot(whitened, background), k.Const(1e-3))
		change := k.clamp(k.over(along, length), deepest, brightest)
		depth := k.over(k.abs(change), light)
		doubt := k.Product(k.Sum(one, depth), lightDoubt)
		explained := k.Product(change, gain, k.minus(k.Sum(along, along), k.Product(change, length)))
		lit := k.Sum(k.Product(doubt, doubt), k.over(k.abs(k.minus(square, explained)), k.Sum(one, k.over(depth, lamp))))
		unlessAny(k.Above(square, lit), "weighed")

		left, right := avovec.Copy(line), avovec.Copy(line)
		SUBQ(reach, left)
		ADDQ(reach, right)
		factor, misfit := k.Sum(one, change), k.Zeros(1)[0]
		for _, q := range []reg.Register{left, right, above, below} {
			misfit = k.Sum(misfit, k.abs(k.minus(k.Product(factor, k.plane(q, groundSum)), k.plane(q, frameSum))))
		}
		share := k.over(misfit, k.Product(k.Sum(k.abs(k.Load(k.plane(line, groundSum))), k.Const(3)), k.Const(4)))
		VMINPS(k.Sum(lit, k.over(k.Product(share, texture, share), k.Sum(k.over(one, length), penumbra))), square, square)
	}
	k.Run(lanes, func() {
		stray := k.less(k.colourAt(line, frame), line, ground, 0)
		square := k.Product(k.dot(k.times(spreads, stray), stray), gain)
		quiet := k.Sum(k.Load(threshold), least)
		loud, doubt := k.Above(square, k.Product(quiet, quiet)), k.Load(lightDoubt)
		unlessAny(k.Above(square, k.Product(doubt, doubt)), "weighed")
		asLight(stray, square)
		Label("weighed")
		odds := k.New()
		VBLENDVPS(loud, k.clamp(k.minus(k.Unary(VSQRTPS, square), threshold), least, most), k.Load(least), odds)
		k.store(k.Product(odds, unit), evidence)
		advance(line, above, below)
		ADDQ(U32(7*4*lanes), spreads)
	})
}

// price follows detector.cost.
func price() {
	k := newKernel("price", "func(toRight, toBelow []int16, line, below []float32, stride int, scale, least, parting, half float32)", "toRight")
	toRight, toBelow, line, below := k.Slice("toRight", 2), k.Slice("toBelow", 2), avovec.Base("line"), avovec.Base("below")
	scale, least, parting, half := k.kept("scale"), k.kept("least"), k.Param("parting"), k.kept("half")
	k.Run(lanes, func() {
		own, background := k.colourAt(line, frame), k.colourAt(line, ground)
		cost := func(dst Mem, neighbour reg.Register, offset int) {
			edge, novel := k.less(own, neighbour, frame, offset), k.less(background, neighbour, ground, offset)
			for c := range novel {
				novel[c] = k.minus(edge[c], novel[c])
			}
			contrast := k.truncate(k.Op(VMINPS, k.size(novel), k.size(edge)))
			k.store(k.Product(k.Sum(k.over(parting, k.Sum(k.Product(contrast, contrast), half)), least), scale), dst)
		}
		cost(toRight, line, 4)
		cost(toBelow, below, 0)
		advance(line, below)
	})
}
