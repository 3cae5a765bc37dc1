// Command asm generates the vector kernels of package dct. Each has a twin in
// Go, which says what it computes.
package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // instructions read best bare
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

const vectorBytes = 64

type generator struct{ avovec.ISA }

func main() {
	for _, isa := range avovec.All {
		g := generator{isa}
		for radix := 2; radix <= 4; radix++ {
			g.pass("split", radix)
			g.pass("merge", radix)
		}
		g.mix()
		g.gather()
		g.scatter()
	}
	Generate()
}

// A number is a complex number in each lane.
type number struct{ re, im Op }

func (g generator) add(a, b number) number {
	return number{g.Op(VADDPS, a.re, b.re), g.Op(VADDPS, a.im, b.im)}
}

func (g generator) sub(a, b number) number {
	return number{g.Op(VSUBPS, a.re, b.re), g.Op(VSUBPS, a.im, b.im)}
}

// cross returns a - ib and a + ib.
func (g generator) cross(a, b number) (minus, plus number) {
	minus.re, plus.re = g.Op(VADDPS, a.re, b.im), g.Op(VSUBPS, a.re, b.im)
	minus.im, plus.im = g.Op(VSUBPS, a.im, b.re), g.Op(VADDPS, a.im, b.re)
	return minus, plus
}

func (g generator) times(a, w number) number {
	re, im := g.Op(VMULPS, a.re, w.re), g.Op(VMULPS, a.im, w.re)
	VFNMADD231PS(a.im, w.im, re)
	VFMADD231PS(a.re, w.im, im)
	return number{re, im}
}

// fourier returns the transform of two, three or four numbers.
func (g generator) fourier(x []number) []number {
	switch len(x) {
	case 2:
		return []number{g.add(x[0], x[1]), g.sub(x[0], x[1])}
	case 3:
		sum, diff := g.add(x[1], x[2]), g.sub(x[1], x[2])
		first, half, sine := g.add(x[0], sum), g.Const(0.5), g.Const(float32(math.Sqrt(0.75)))
		VFNMADD231PS(sum.re, half, x[0].re)
		VFNMADD231PS(sum.im, half, x[0].im)
		second, third := g.cross(x[0], number{g.Op(VMULPS, diff.re, sine), g.Op(VMULPS, diff.im, sine)})
		return []number{first, second, third}
	}
	even, odd := g.fourier([]number{x[0], x[2]}), g.fourier([]number{x[1], x[3]})
	outer := g.fourier([]number{even[0], odd[0]})
	second, fourth := g.cross(even[1], odd[1])
	return []number{outer[0], second, outer[1], fourth}
}

// pass emits split or merge. Exchanging the real and imaginary parts on the way
// in and out conjugates an operation, so the two share their arithmetic.
func (g generator) pass(name string, radix int) {
	g.Func(fmt.Sprint(name, radix), "func(v [][16]float32, twiddles []float32, span int)")
	at, end, twiddles, span := avovec.Base("v"), avovec.Len("v"), avovec.Base("twiddles"), avovec.Int("span")
	SHLQ(Imm(6), end)
	ADDQ(at, end)
	step, thrice := avovec.Copy(span), GP64()
	SHLQ(Imm(7), step)
	LEAQ(Mem{Base: step, Index: step, Scale: 2}, thrice)
	re, im := 0, vectorBytes
	if name == "merge" {
		re, im = im, re
	}

	runs := []Mem{{Base: at}, {Base: at, Index: step, Scale: 1}, {Base: at, Index: step, Scale: 2}, {Base: at, Index: thrice, Scale: 1}}
	butterfly := func(twiddle func(x []number)) {
		for part := 0; part < vectorBytes; part += g.Bytes {
			x := make([]number, radix)
			for q := range x {
				x[q] = number{g.Load(runs[q].Offset(part + re)), g.Load(runs[q].Offset(part + im))}
			}
			if name == "merge" {
				twiddle(x)
			}
			if x = g.fourier(x); name == "split" {
				twiddle(x)
			}
			for q := range x {
				VMOVUPS(x[q].re, runs[q].Offset(part+re))
				VMOVUPS(x[q].im, runs[q].Offset(part+im))
			}
		}
		ADDQ(U32(2*vectorBytes), at)
	}

	Label("block")
	butterfly(func([]number) {}) // the first twiddles are all 1
	left, w := avovec.Copy(span), avovec.Copy(twiddles)
	DECQ(left)
	JZ(LabelRef("next"))
	avovec.Repeat("element", left, func() {
		ADDQ(Imm(uint64(8*(radix-1))), w)
		butterfly(func(x []number) {
			for q := 1; q < radix; q++ {
				x[q] = g.times(x[q], number{g.Spread(avovec.At(w, 8*q-8)), g.Spread(avovec.At(w, 8*q-4))})
			}
		})
	})
	Label("next")
	LEAQ(runs[radix-1], at)
	CMPQ(at, end)
	JB(LabelRef("block"))
	avovec.Return()
}

// slot returns the address of the vector whose index is the int32 at m.
func slot(v reg.Register, m Mem) Mem {
	index := GP64()
	MOVLQSX(m, index)
	SHLQ(Imm(6), index)
	return Mem{Base: v, Index: index, Scale: 1}
}

func (g generator) mix() {
	const matrix, size = 8, 8 + 16*4 // the layout of an untangling
	g.Func("mix", "func(v [][16]float32, steps *int32, count int)")
	v, steps := avovec.Base("v"), avovec.Int("steps")
	avovec.Repeat("step", avovec.Int("count"), func() {
		a, b := slot(v, avovec.At(steps, 0)), slot(v, avovec.At(steps, 4))
		places := []Mem{a, a.Offset(vectorBytes), b, b.Offset(vectorBytes)}
		x := make([][4]Op, vectorBytes/g.Bytes) // a vector's registers share each entry of the matrix
		for part := range x {
			for j, place := range places {
				x[part][j] = g.Load(place.Offset(part * g.Bytes))
			}
		}
		for i, place := range places {
			sums := make([]Op, len(x))
			for j := range places {
				entry := g.Spread(avovec.At(steps, matrix+16*i+4*j))
				for part := range x {
					if j == 0 {
						sums[part] = g.Op(VMULPS, x[part][j], entry)
					} else {
						VFMADD231PS(entry, x[part][j], sums[part])
					}
				}
			}
			for part, sum := range sums {
				VMOVUPS(sum, place.Offset(part*g.Bytes))
			}
		}
		ADDQ(Imm(size), steps)
	})
	avovec.Return()
}

// transpose transposes the 4x4 block in each 128-bit lane of four registers.
func (g generator) transpose(x [4]reg.VecVirtual) [4]reg.VecVirtual {
	a, b := g.Op(VUNPCKLPS, x[0], x[1]), g.Op(VUNPCKHPS, x[0], x[1])
	c, d := g.Op(VUNPCKLPS, x[2], x[3]), g.Op(VUNPCKHPS, x[2], x[3])
	return [4]reg.VecVirtual{g.Op(VUNPCKLPD, a, c), g.Op(VUNPCKHPD, a, c), g.Op(VUNPCKLPD, b, d), g.Op(VUNPCKHPD, b, d)}
}

// columns loops over a strip four columns at a time. It gives body the address
// of those columns in any row, and that of each column's vector.
func (g generator) columns(name string, body func(row func(i int) Mem, vectors [4]Mem)) {
	g.Func(name, "func(v [][16]float32, rows []float32, stride int, slots []int32)")
	v, slots, count, stride, thrice := avovec.Base("v"), avovec.Base("slots"), avovec.Len("slots"), avovec.Int("stride"), GP64()
	SHRQ(Imm(2), count)
	SHLQ(Imm(2), stride)
	LEAQ(Mem{Base: stride, Index: stride, Scale: 2}, thrice)
	quarters := []reg.Register{avovec.Base("rows"), GP64(), GP64(), GP64()}
	for q := 1; q < 4; q++ {
		LEAQ(Mem{Base: quarters[q-1], Index: stride, Scale: 4}, quarters[q])
	}
	avovec.Repeat("columns", count, func() {
		var vectors [4]Mem
		for j := range vectors {
			vectors[j] = slot(v, avovec.At(slots, 4*j))
		}
		body(func(i int) Mem {
			at := quarters[i/4]
			return []Mem{{Base: at}, {Base: at, Index: stride, Scale: 1}, {Base: at, Index: stride, Scale: 2}, {Base: at, Index: thrice, Scale: 1}}[i%4]
		}, vectors)
		for _, pointer := range append(quarters, slots) {
			ADDQ(Imm(16), pointer)
		}
	})
	avovec.Return()
}

func (g generator) gather() {
	g.columns("gather", func(row func(int) Mem, vectors [4]Mem) {
		for part := 0; part < vectorBytes; part += g.Bytes {
			var x [4]reg.VecVirtual
			for i := range x {
				x[i] = g.New()
				VMOVUPS(row(part/4+i), x[i].AsX())
				VINSERTF128(Imm(1), row(part/4+i+4), x[i].AsY(), x[i].AsY())
				for lane := 2; lane < g.Bytes/16; lane++ {
					VINSERTF32X4(Imm(uint64(lane)), row(i+4*lane), x[i], x[i])
				}
			}
			for j, column := range g.transpose(x) {
				VMOVUPS(column, vectors[j].Offset(part))
			}
		}
	})
}

func (g generator) scatter() {
	g.columns("scatter", func(row func(int) Mem, vectors [4]Mem) {
		for part := 0; part < vectorBytes; part += g.Bytes {
			var x [4]reg.VecVirtual
			for j := range x {
				x[j] = g.Load(vectors[j].Offset(part))
			}
			for i, four := range g.transpose(x) {
				VMOVUPS(four.AsX(), row(part/4+i))
				VEXTRACTF128(Imm(1), four.AsY(), row(part/4+i+4))
				for lane := 2; lane < g.Bytes/16; lane++ {
					VEXTRACTF32X4(Imm(uint64(lane)), four, row(i+4*lane))
				}
			}
		}
	})
}
