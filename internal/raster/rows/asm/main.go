// Command asm generates the AVX2 kernels of package rows. Their scalar twins there say
// what each one computes.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

func main() {
	mix("mix", false)
	mix("addMix", true)
	addScaled()
	addProducts()
	zeroBeyond()
	widen()
	narrow()
	split()
	smooth()
	half()
	add()
	addDistances()
	interpolate()
	follow()
	least()
	order("order", "float32", 4, VMINPS, VMAXPS)
	order("orderBytes", "uint8", 1, VPMINUB, VPMAXUB)
	Generate()
}

func mix(name string, add bool) {
	l := avovec.NewLoop(name, "func(dst, weights, src []float32, stride int)", "dst")
	dst, src, stride := l.Slice("dst", 4), l.Slice("src", 4), avovec.Size("stride")
	l.Run(32, func() {
		sums, row, weight := l.Zeros(4), GP64(), avovec.Base("weights")
		for k := 0; add && k < len(sums); k++ {
			VMOVUPS(dst.Offset(32*k), sums[k])
		}
		LEAQ(src, row)
		avovec.Repeat("row", avovec.Len("weights"), func() {
			w := l.Spread(avovec.At(weight, 0))
			for k, sum := range sums {
				VADDPS(l.Product(w, avovec.At(row, 32*k)), sum, sum)
			}
			ADDQ(Imm(4), weight)
			ADDQ(stride, row)
		})
		for k, sum := range sums {
			VMOVUPS(sum, dst.Offset(32*k))
		}
	})
}

func addScaled() {
	l := avovec.NewLoop("addScaled", "func(dst []float32, weight float32, src []float32)", "dst")
	dst, weight, src := l.Slice("dst", 4), l.Param("weight"), l.Slice("src", 4)
	l.Run(8, func() { VMOVUPS(l.Sum(l.Product(weight, src), dst), dst) })
}

func addProducts() {
	l := avovec.NewLoop("addProducts", "func(dst, a, b []float32)", "dst")
	dst, a, b := l.Slice("dst", 4), l.Slice("a", 4), l.Slice("b", 4)
	l.Run(8, func() { VMOVUPS(l.Sum(l.Product(l.Load(a), b), dst), dst) })
}

func zeroBeyond() {
	l := avovec.NewLoop("zeroBeyond", "func(dst, sizes, limits []float32)", "dst")
	dst, sizes, limits := l.Slice("dst", 4), l.Slice("sizes", 4), l.Slice("limits", 4)
	l.Run(8, func() { VMOVUPS(l.Op(VANDNPS, l.Above(l.Load(sizes), limits), dst), dst) })
}

func widen() {
	l := avovec.NewLoop("widen", "func(dst []float32, src []uint8)", "dst")
	dst, src := l.Slice("dst", 4), l.Slice("src", 1)
	l.Run(16, func() {
		PREFETCHT0(src.Offset(1024)) // frames are too many to stay in the cache
		VMOVUPS(l.Floats(src), dst)
		VMOVUPS(l.Floats(src.Offset(8)), dst.Offset(32))
	})
}

func narrow() {
	l := avovec.NewLoop("narrow", "func(dst []uint8, src []float32)", "dst")
	dst, src, half := l.Slice("dst", 1), l.Slice("src", 4), l.Const(0.5)
	l.Run(8, func() {
		words := avovec.Words(l.Unary(VCVTTPS2DQ, l.Sum(half, src)))
		VPACKUSWB(words, words, words)
		VMOVQ(words, dst)
	})
}

// split reads eight pixels as three vectors. No lane has the same channel in two of
// them, so blending collects a channel, and a permutation puts it in order.
func split() {
	l := avovec.NewLoop("split", "func(dst []float32, stride int, src []float32)", "dst")
	src, stride, planes := avovec.Base("src"), avovec.Size("stride"), []Mem{l.Slice("dst", 4)}
	var orders [3]reg.VecVirtual
	var blends [3][3]U8
	for c := range orders {
		next := avovec.Copy(planes[c].Base)
		ADDQ(stride, next)
		planes = append(planes, Mem{Base: next, Index: l.I, Scale: 4})
		var lanes []uint32
		for s := c; s < 24; s += 3 {
			lanes = append(lanes, uint32(s%8))
			blends[c][s/8] |= 1 << (s % 8)
		}
		orders[c] = l.Load(l.Table("channel"+string(rune('A'+c)), lanes...))
	}
	l.Run(8, func() {
		a, b, c := l.Load(avovec.At(src, 0)), l.Load(avovec.At(src, 32)), l.Load(avovec.At(src, 64))
		var channels [3]Op
		for k := range channels {
			v := l.New()
			VBLENDPS(blends[k][1], b, a, v)
			VBLENDPS(blends[k][2], c, v, v)
			VPERMPS(v, orders[k], v)
			VMOVUPS(v, planes[k])
			channels[k] = v
		}
		VMOVUPS(l.Sum(channels[0], channels[1:]...), planes[3])
		ADDQ(Imm(96), src)
	})
}

func smooth() {
	l := avovec.NewLoop("smooth", "func(dst, a, b, c []float32, scale float32)", "dst")
	dst, a, b, c, scale := l.Slice("dst", 4), l.Slice("a", 4), l.Slice("b", 4), l.Slice("c", 4), l.Param("scale")
	l.Run(8, func() { VMOVUPS(l.Product(l.Sum(l.Load(b), b, a, c), scale), dst) })
}

// half takes four pixels of a row into each half of a vector, and puts the samples
// that are to be added side by side.
func half() {
	l := avovec.NewLoop("half", "func(dst, top, bottom []uint8)", "dst")
	dst, rows := l.Slice("dst", 1), []Mem{l.Slice("top", 2), l.Slice("bottom", 2)}
	pairs, ones := l.Load(l.Table("pairs", 0x04010300, 0x09060502, 0x0b080a07, 0x80808080)), l.Load(l.Table("ones", 0x01010101))
	two, joined := l.Load(l.Table("twos", 0x00020002)), l.Load(l.Table("joined", 0x03020100, 0x09080504, 0x0d0c0b0a, 0x80808080))
	l.Run(12, func() {
		sum := two
		for _, row := range rows {
			v := l.New()
			VMOVDQU(row, v.AsX())
			VINSERTI128(U8(1), row.Offset(12), v, v)
			sum = l.Op(VPADDW, sum, l.Op(VPMADDUBSW, l.Op(VPSHUFB, v, pairs), ones))
		}
		means := avovec.Bytes(l.Op(VPSRLW, sum, U8(2)))
		VPSHUFB(joined.AsX(), means, means)
		VMOVDQU(means, dst)
	})
}

func add() {
	l := avovec.NewLoop("add", "func(sums []uint16, src []uint8)", "sums")
	sums, src := l.Slice("sums", 2), l.Slice("src", 1)
	l.Run(16, func() { VMOVDQU(l.Op(VPADDW, l.Unary(VPMOVZXBW, src), sums), sums) })
}

func addDistances() {
	l := avovec.NewLoop("addDistances", "func(sums []uint16, a, b []uint8)", "sums")
	sums, a, b := l.Slice("sums", 2), l.Slice("a", 1), l.Slice("b", 1)
	l.Run(16, func() {
		step := l.Op(VPSUBW, l.Unary(VPMOVZXBW, a), l.Unary(VPMOVZXBW, b))
		VMOVDQU(l.Op(VPADDW, l.Unary(VPABSW, step), sums), sums)
	})
}

func least() {
	l := avovec.NewLoop("least", "func(dst, src []float32)", "dst")
	dst, src := l.Slice("dst", 4), l.Slice("src", 4)
	l.Run(8, func() { VMOVUPS(l.Op(VMINPS, l.Load(dst), src), dst) })
}

func order(name, element string, size uint8, least, most func(...Op)) {
	l := avovec.NewLoop(name, "func(low, high []"+element+")", "low")
	low, high := l.Slice("low", size), l.Slice("high", size)
	l.Run(32/int(size), func() {
		a, b := l.Load(low), l.Load(high)
		VMOVUPS(l.Op(least, a, b), low)
		VMOVUPS(l.Op(most, a, b), high)
	})
}
