package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // reads as assembly
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // reads as assembly
	"github.com/mmcloughlin/avo/reg"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// The indices of spcp.Totals. The package is not imported, so that it need not
// compile for its assembly to be made.
const (
	sumR2 = iota
	sumUpdate
	sumInside
	sumBeyond
	sumCount
)

// loop is a pass over a stretch and a float32 slice of the same length.
type loop struct {
	isa

	i, n                 reg.Register
	m, missing, r, zs, x Mem
	sums                 []func()
}

func (s isa) begin(name, slice, rest string) *loop {
	s.Func(name, "func(row *stretch, "+slice+" []float32, "+rest+")")
	l := &loop{isa: s, i: GP64(), n: Load(Param(slice).Len(), GP64())}
	XORQ(l.i, l.i)
	row := Dereference(Param("row"))
	field := func(name string, size uint8) Mem {
		return Mem{Base: Load(row.Field(name).Base(), GP64()), Index: l.i, Scale: size}
	}
	l.m, l.missing, l.r, l.zs = field("M", 1), field("Missing", 1), field("R", 2), field("ZS", 2)
	l.x = Mem{Base: Load(Param(slice).Base(), GP64()), Index: l.i, Scale: 4}
	return l
}

// sum returns a vector that is added to one of the sums when the loop ends.
func (l *loop) sum(index int) reg.VecVirtual {
	v := l.Const(0)
	l.sums = append(l.sums, func() {
		total := Mem{Base: avovec.Int("sums"), Disp: 64 * index}
		VMOVUPS(l.Op(VADDPS, v, total), total)
	})
	return v
}

func (l *loop) end() {
	ADDQ(Imm(l.lanes()), l.i)
	CMPQ(l.i, l.n)
	JLT(LabelRef("loop"))
	for _, store := range l.sums {
		store()
	}
	avovec.Return()
}

// prefetch asks for the next stretch of a frame. The frames of a tile lie far
// apart, and are too many for the processor to follow by itself.
func (l *loop) prefetch(from Mem) {
	next := GP64()
	LEAQ(from, next)
	PREFETCHT1(Mem{Base: next, Index: l.n, Scale: 1})
}

func (l *loop) halves(from Mem) reg.VecVirtual {
	v := l.New()
	VCVTPH2PS(from, v)
	return v
}

func (l *loop) storeHalves(v Op, to Mem) { VCVTPS2PH(Imm(0), v, to) } // 0 rounds to nearest

// limit is t - t missing.
func (l *loop) limit(t Op) reg.VecVirtual {
	v := l.Floats(l.missing)
	VFNMADD213PS(t, t, v)
	return v
}

func (l *loop) clip(v, t, zero Op) reg.VecVirtual {
	return l.Op(VMINPS, l.Op(VMAXPS, v, l.Op(VSUBPS, zero, t)), t)
}

func (s isa) start() {
	l := s.begin("start", "low", "t, gain float32, sums *laneSums")
	t, gain, zero, r2 := l.Param("t"), l.Param("gain"), l.Const(0), l.sum(sumR2)
	forZS := l.Op(VSUBPS, l.Const(-1), gain)
	forR := l.Op(VSUBPS, forZS, gain)
	Label("loop")
	l.prefetch(l.m)
	e := l.Op(VSUBPS, l.Floats(l.m), l.x)
	c := l.clip(e, l.limit(t), zero)
	r := l.Op(VMULPS, forR, c)
	VFMADD231PS(c, forZS, e)
	l.storeHalves(r, l.r)
	l.storeHalves(e, l.zs)
	VFMADD231PS(r, r, r2)
	l.end()
}

func (s isa) reflect() {
	l := s.begin("reflect", "w", "mu float32")
	factor := l.Const(1)
	VFNMADD231PS(l.Param("mu"), l.Const(2), factor)
	Label("loop")
	l.prefetch(l.m)
	// The state is in order, but the processor stops looking ahead at each page.
	const ahead = 4096
	PREFETCHT0(l.r.Offset(ahead))
	PREFETCHT0(l.zs.Offset(ahead))
	w := l.Op(VSUBPS, l.Floats(l.m), l.halves(l.zs))
	VFMADD231PS(l.halves(l.r), factor, w)
	VMOVUPS(w, l.x)
	l.end()
}

func (s isa) update() {
	l := s.begin("update", "low", "mu, threshold, relaxation float32, sums *laneSums")
	mu, threshold, relaxation, zero := l.Param("mu"), l.Param("threshold"), l.Param("relaxation"), l.Const(0)
	r2, update := l.sum(sumR2), l.sum(sumUpdate)
	Label("loop")
	r, zs := l.halves(l.r), l.halves(l.zs)
	muR := l.Op(VMULPS, r, mu)
	v := l.Op(VSUBPS, l.Op(VSUBPS, zs, muR), muR)
	minusDS := l.Op(VADDPS, l.clip(v, l.limit(threshold), zero), muR)
	xl := l.Op(VADDPS, l.Op(VSUBPS, r, muR), l.Op(VSUBPS, l.Floats(l.m), zs))
	minusDL := l.Op(VSUBPS, xl, l.x)
	VFNMADD231PS(l.Op(VADDPS, minusDS, minusDL), relaxation, r)
	VFNMADD231PS(minusDS, relaxation, zs)
	l.storeHalves(r, l.r)
	l.storeHalves(zs, l.zs)
	VFMADD231PS(r, r, r2)
	square := l.Op(VMULPS, minusDL, minusDL)
	VFMADD231PS(minusDS, minusDS, square)
	VADDPS(square, update, update)
	l.end()
}

func (s isa) tails() {
	l := s.begin("tails", "low", "t float32, sums *laneSums")
	t, zero, one, huge := l.Param("t"), l.Const(0), l.Const(1), l.Const(1e30)
	inside, beyond, count := l.sum(sumInside), l.sum(sumBeyond), l.sum(sumCount)
	Label("loop")
	l.prefetch(l.m)
	e := l.Op(VSUBPS, l.Floats(l.m), l.x)
	e = l.limit(l.Op(VMAXPS, l.Op(VSUBPS, zero, e), e))
	clipped := l.Op(VMINPS, t, e)
	excess := l.Op(VSUBPS, e, clipped)
	VFMADD231PS(clipped, clipped, inside)
	VADDPS(excess, beyond, beyond)
	VADDPS(l.Op(VMINPS, l.Op(VMULPS, huge, excess), one), count, count)
	l.end()
}
