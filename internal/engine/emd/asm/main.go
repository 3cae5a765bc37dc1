// Command asm generates the vector kernels of package emd. Each has a
// twin in kernels.go, which says what it computes.
package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // instructions read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// These repeat constants of package emd; its tests hold the two together.
const (
	vectorBytes     = 64
	offsets         = 8
	flattenMomentum = 0.8
	flattenRate     = 0.3
)

var allButSign = ConstData("allButSign", U32(1<<31-1))

type generator struct{ avovec.ISA }

func main() {
	for _, isa := range avovec.All {
		g := generator{isa}
		g.relaxL1()
		g.relaxL2()
		g.shortfall()
		g.eliminate()
		g.multiplyAdd()
		g.envelop()
		g.roundings()
		g.push()
	}
	Generate()
}

// A row is a slice parameter at the position that a loop has reached.
type row = Mem

// each loops over the named slices, a register at a time, for the length of
// the first. setup runs before the loop and returns its body.
func (g generator) each(names []string, setup func(rows []row) func()) {
	j, n := GP64(), avovec.Len(names[0])
	XORQ(j, j)
	rows := make([]row, len(names))
	for i, name := range names {
		rows[i] = Mem{Base: avovec.Base(name), Index: j, Scale: 4}
	}
	body := setup(rows)
	Label("loop")
	body()
	ADDQ(Imm(uint64(g.Bytes/4)), j)
	CMPQ(j, n)
	JL(LabelRef("loop"))
}

// gradient returns a function that emits the forward differences of r.
func (g generator) gradient(r row) func() (x, y reg.VecVirtual) {
	under := r
	under.Base = GP64()
	LEAQ(Mem{Base: r.Base, Index: avovec.Int("below"), Scale: 4}, under.Base)
	return func() (x, y reg.VecVirtual) {
		here := g.Load(r)
		return g.Op(VSUBPS, g.Load(r.Offset(4)), here), g.Op(VSUBPS, g.Load(under), here)
	}
}

// accumulators loads count vectors of a parameter. keep stores them again.
func (g generator) accumulators(name string, count int) (sums []reg.VecVirtual, keep func()) {
	at := avovec.Int(name)
	for k := range count {
		sums = append(sums, g.Load(avovec.At(at, k*vectorBytes)))
	}
	return sums, func() {
		for k, sum := range sums {
			VMOVUPS(sum, avovec.At(at, k*vectorBytes))
		}
	}
}

func (g generator) square(x, y Op) reg.VecVirtual {
	s := g.Op(VMULPS, x, x)
	VFMADD231PS(y, y, s)
	return s
}

func (g generator) root(v Op) reg.VecVirtual {
	r := g.New()
	VSQRTPS(v, r)
	return r
}

// addSquares adds x² + y² to sum.
func addSquares(sum, x, y Op) {
	VFMADD231PS(x, x, sum)
	VFMADD231PS(y, y, sum)
}

// A shrinker, for the flux m and v = m - alpha ∇potential, returns the cost of m
// and replaces v with what the prox removes.
type shrinker func(m, v []reg.VecVirtual) (cost Op)

// relax emits what both norms share. setup runs before the loop.
func (g generator) relax(name string, setup func(alpha Op) shrinker) {
	g.Func(name, "func(x, y, correction, potential []float32, below int, alpha, relaxation float32, sums *[4][16]float32)")
	sums, keep := g.accumulators("sums", 4)
	alpha, relaxation := g.Param("alpha"), g.Param("relaxation")
	shrink := setup(alpha)
	g.each([]string{"x", "y", "correction", "potential"}, func(rows []row) func() {
		correction, potential := g.gradient(rows[2]), g.gradient(rows[3])
		return func() {
			cx, cy := correction()
			addSquares(sums[3], cx, cy)
			m := []reg.VecVirtual{g.Op(VSUBPS, g.Load(rows[0]), cx), g.Op(VSUBPS, g.Load(rows[1]), cy)}
			addSquares(sums[1], m[0], m[1])
			px, py := potential()
			v := []reg.VecVirtual{g.Load(m[0]), g.Load(m[1])}
			VFNMADD231PS(px, alpha, v[0])
			VFNMADD231PS(py, alpha, v[1])
			VADDPS(shrink(m, v), sums[0], sums[0])
			for axis, slope := range []Op{px, py} {
				VFMADD231PS(slope, alpha, v[axis])
				VMULPS(relaxation, v[axis], v[axis])
				VMOVUPS(g.Op(VSUBPS, m[axis], v[axis]), rows[axis])
			}
			addSquares(sums[2], v[0], v[1])
		}
	})
	keep()
	avovec.Return()
}

func (g generator) relaxL1() {
	g.relax("relaxL1", func(alpha Op) shrinker {
		least, magnitude := g.Op(VSUBPS, g.Const(0), alpha), g.Spread(allButSign)
		return func(m, v []reg.VecVirtual) Op {
			for _, v := range v {
				VMAXPS(least, v, v)
				VMINPS(alpha, v, v)
			}
			return g.Op(VADDPS, g.Op(VANDPS, m[0], magnitude), g.Op(VANDPS, m[1], magnitude))
		}
	})
}

func (g generator) relaxL2() {
	g.relax("relaxL2", func(alpha Op) shrinker {
		return func(m, v []reg.VecVirtual) Op {
			share := g.Op(VDIVPS, alpha, g.Op(VMAXPS, g.root(g.square(v[0], v[1])), alpha))
			for _, v := range v {
				VMULPS(share, v, v)
			}
			return g.root(g.square(m[0], m[1]))
		}
	})
}

// elementwise emits dst = value(rows), where dst is the first of the rows.
func (g generator) elementwise(name, signature string, names []string, value func(rows []row) Op) {
	g.Func(name, signature)
	g.each(names, func(rows []row) func() {
		return func() { VMOVUPS(value(rows), rows[0]) }
	})
	avovec.Return()
}

func (g generator) shortfall() {
	g.elementwise("shortfall", "func(dst, surplus, left, y, above []float32)", []string{"dst", "surplus", "left", "y", "above"}, func(r []row) Op {
		across, down := g.Op(VSUBPS, g.Load(r[2].Offset(4)), r[2]), g.Op(VSUBPS, g.Load(r[3]), r[4])
		return g.Op(VSUBPS, g.Load(r[1]), g.Op(VADDPS, across, down))
	})
}

func (g generator) eliminate() {
	g.elementwise("eliminate", "func(dst, previous, pivots []float32)", []string{"dst", "previous", "pivots"}, func(r []row) Op {
		return g.Op(VMULPS, g.Op(VADDPS, g.Load(r[0]), r[1]), r[2])
	})
}

func (g generator) multiplyAdd() {
	g.elementwise("multiplyAdd", "func(dst, a, b []float32)", []string{"dst", "a", "b"}, func(r []row) Op {
		sum := g.Load(r[0])
		VFMADD231PS(r[2], g.Load(r[1]), sum)
		return sum
	})
}

func (g generator) envelop() {
	g.Func("envelop", "func(dst, src []float32, step, count int, scale float32)")
	dst, src, step, count := avovec.Base("dst"), avovec.Base("src"), avovec.Int("step"), avovec.Int("count")
	SHLQ(Imm(2), step)
	scale, quarter := g.Param("scale"), g.Const(offsets/2)
	var ceilings []reg.VecVirtual
	for range vectorBytes / g.Bytes {
		ceilings = append(ceilings, g.Const(1e30))
	}
	lower := func(value func(offset int) Op) {
		for part, ceiling := range ceilings {
			VMINPS(value(part*g.Bytes), ceiling, ceiling)
			VMOVUPS(ceiling, avovec.At(dst, part*g.Bytes))
			VADDPS(quarter, ceiling, ceiling)
		}
	}
	avovec.Repeat("forth", avovec.Copy(count), func() {
		lower(func(offset int) Op { return g.Floor(g.Op(VMULPS, scale, avovec.At(src, offset))) })
		ADDQ(step, dst)
		ADDQ(step, src)
	})
	avovec.Repeat("back", count, func() {
		SUBQ(step, dst)
		lower(func(offset int) Op { return avovec.At(dst, offset) })
	})
	avovec.Return()
}

func (g generator) roundings() {
	g.Func("roundings", "func(quarters, surplus []float32, colours *[16]float32, sums *[8][16]float32)")
	sums, keep := g.accumulators("sums", offsets)
	colour, fraction := g.Load(avovec.At(avovec.Int("colours"), 0)), g.Const(1.0/offsets)
	shared := g.Zeros(1)[0] // what the colours add to every sum
	g.each([]string{"quarters", "surplus"}, func(rows []row) func() {
		return func() {
			v, surplus := g.Load(rows[0]), g.Load(rows[1])
			VFMSUB213PS(colour, fraction, v)
			VFMADD231PS(colour, surplus, shared)
			for _, sum := range sums {
				VFMADD231PS(g.Floor(v), surplus, sum)
				VADDPS(fraction, v, v)
			}
		}
	})
	for _, sum := range sums {
		VADDPS(shared, sum, sum)
	}
	keep()
	avovec.Return()
}

func (g generator) push() {
	g.Func("push", "func(x, y, base, repair []float32, below int, steepest *[16]float32)")
	steepest, keep := g.accumulators("steepest", 1)
	one, rate, momentum := g.Const(1), g.Const(flattenRate), g.Const(flattenMomentum)
	g.each([]string{"x", "y", "base", "repair"}, func(rows []row) func() {
		base, repair := g.gradient(rows[2]), g.gradient(rows[3])
		return func() {
			bx, by := base()
			rx, ry := repair()
			slope := []Op{g.Op(VADDPS, bx, rx), g.Op(VADDPS, by, ry)}
			square := g.Op(VMAXPS, g.square(slope[0], slope[1]), one)
			VMAXPS(square, steepest[0], steepest[0])
			excess := g.Op(VSUBPS, rate, g.Op(VDIVPS, rate, g.root(square)))
			for axis, s := range slope {
				v := g.Op(VMULPS, momentum, rows[axis])
				VFNMADD231PS(s, excess, v)
				VMOVUPS(v, rows[axis])
			}
		}
	})
	keep()
	avovec.Return()
}
