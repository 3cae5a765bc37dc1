package emd

import (
	"math"
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/floats"
)

// A certificate is a level's potential after the mending of [Problem.Certify].
// It stays as it is while the iteration goes on.
type certificate struct {
	trial  plane // Manhattan: the envelope, in quarters. Euclidean: the potential
	offset int   // Manhattan: the best rounding

	repair, pushX, pushY plane // Euclidean: what flatten adds, and its momentum

	unscaled float64 // Euclidean: the bound, were the slope not above 1

	partial [][offsets]vector // for each strip
	mending struct{ down, across, reset, push, spread, value func(share, i int) }
}

func (l *level) bindCertificate() {
	l.partial = make([][offsets]vector, l.strips())
	m := &l.mending
	m.down, m.across = l.envelopDown, l.envelopAcross
	m.reset, m.push, m.spread, m.value = l.resetRepair, l.pushStrip, l.spreadPush, l.repairedValue
}

// certify makes a certificate of the potential and estimates its bound.
func (l *level) certify() float64 {
	if l.euclidean {
		return l.certifyEuclidean()
	}
	l.crew.For(l.width/lanes, l.mending.down)
	l.crew.For(l.strips(), l.mending.across)
	var bounds [offsets]float64
	for s := range l.partial {
		for k := range bounds {
			bounds[k] += 2 * total(&l.partial[s][k])
		}
	}
	l.offset = floats.MaxIdx(bounds[:])
	return bounds[l.offset]
}

func (l *level) envelopDown(_, v int) {
	l.envelop(l.from(l.trial, 0)[v*lanes:], l.from(l.potential, 0)[v*lanes:], l.stride, l.rows, quarter)
}

// halfColours is the chessboard's two kinds of row.
var halfColours = [2]vector{
	{1: .5, 3: .5, 5: .5, 7: .5, 9: .5, 11: .5, 13: .5, 15: .5},
	{0: .5, 2: .5, 4: .5, 6: .5, 8: .5, 10: .5, 12: .5, 14: .5},
}

// envelopAcross finishes a strip's envelope and tries its roundings.
func (l *level) envelopAcross(share, s int) {
	first, end := l.strip(s)
	l.cosine.Apply(l.from(l.trial, first), l.stride, l.scratch[share], func(columns []vector) {
		flat := unsafe.Slice(&columns[0][0], lanes*len(columns))
		l.envelop(flat, flat, lanes, len(columns), 1)
	})
	l.partial[s] = [offsets]vector{}
	for i := first; i < end; i++ {
		l.roundings(l.row(l.trial, i), l.row(l.surplus, i), &halfColours[i&1], &l.partial[s])
	}
}

func (l *level) certifyEuclidean() float64 {
	l.crew.For(l.strips(), l.mending.reset)
	for range flattenSteps {
		l.crew.For(l.strips(), l.mending.push)
		l.crew.For(l.strips(), l.mending.spread)
	}
	l.crew.For(l.strips(), l.mending.push) // for the slope
	l.crew.For(l.strips(), l.mending.value)
	value, steepest := 0.0, float32(1)
	for s := range l.partial {
		steepest = max(steepest, slices.Max(l.partial[s][0][:]))
		value += total(&l.partial[s][1])
	}
	l.unscaled = value
	return value / math.Sqrt(float64(steepest))
}

func (l *level) resetRepair(_, s int) {
	first, end := l.strip(s)
	cells := (end - first) * l.stride
	copy(l.from(l.trial, first), l.from(l.potential, first)[:cells])
	for _, p := range [...]plane{l.repair, l.pushX, l.pushY} {
		clear(l.from(p, first)[:cells])
	}
}

func (l *level) pushStrip(_, s int) {
	l.partial[s][0] = vector{}
	for i, end := l.strip(s); i < end; i++ {
		l.push(l.row(l.pushX, i), l.row(l.pushY, i), l.from(l.trial, i), l.from(l.repair, i), l.below(i), &l.partial[s][0])
	}
}

func (l *level) spreadPush(_, s int) {
	for i, end := l.strip(s); i < end; i++ {
		l.subtractDivergence(l.repair, l.repair, l.pushX, l.pushY, i)
		l.mirror(l.repair, i)
	}
}

func (l *level) repairedValue(_, s int) {
	var value float64
	for i, end := l.strip(s); i < end; i++ {
		base, repair := l.row(l.trial, i), l.row(l.repair, i)
		for j, surplus := range l.row(l.surplus, i) {
			value += float64(surplus) * (float64(base[j]) + float64(repair[j]))
		}
	}
	l.partial[s][1] = vector{float32(value)}
}

// certified stores row i of the certificate's potential, without the widening.
func (l *level) certified(dst []float64, i int) {
	trial := l.row(l.trial, i)
	if l.euclidean {
		for j, repair := range l.row(l.repair, i)[:l.cols] {
			dst[j] = float64(trial[j]) + float64(repair)
		}
		return
	}
	for j, quarters := range trial[:l.cols] {
		colour := (i + j) & 1
		dst[j] = float64(2*((int(quarters)+l.offset-quarter*colour)>>offsetBits) + colour)
	}
}
