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
	trial  plane   // Manhattan: the envelope, in quarters. Euclidean: the potential
	offset int     // Manhattan: the best rounding
	repair plane   // Euclidean: what flatten adds
	lower  float64 // the estimate of its bound

	partial [][offsets]vector // for each strip
	mending struct{ down, across, fork, reset, push, spread, value func(share, i int) }
}

func (l *level) bindCertificate() {
	l.partial = make([][offsets]vector, l.strips())
	m := &l.mending
	m.down, m.across = l.envelopDown, l.envelopAcross
	m.fork, m.reset, m.push, m.spread, m.value = l.fork, l.resetRepair, l.pushStrip, l.spreadPush, l.repairedValue
}

// certify makes a certificate of the potential.
func (l *level) certify() {
	if l.euclidean {
		l.certifyEuclidean()
		return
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
	l.lower = bounds[l.offset]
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

// certifyEuclidean ends a side run and takes its potential, or else the main one.
// It works in the side's planes: the repair in correction, and its momentum in x
// and y. The result replaces the certificate only if it is better.
func (l *level) certifyEuclidean() {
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
	if lower := value / math.Sqrt(float64(steepest)); lower > l.lower {
		l.lower = lower
		l.trial, l.side.potential = l.side.potential, l.trial
		l.repair, l.side.correction = l.side.correction, l.repair
	}
	l.left = 0
}

func (l *level) resetRepair(_, s int) {
	if l.left == 0 {
		copy(l.band(l.side.potential, s), l.band(l.potential, s))
	}
	for _, p := range [...]plane{l.side.x, l.side.y, l.side.correction} {
		clear(l.band(p, s))
	}
}

func (l *level) pushStrip(_, s int) {
	l.partial[s][0] = vector{}
	for i, end := l.strip(s); i < end; i++ {
		l.push(l.row(l.side.x, i), l.row(l.side.y, i), l.from(l.side.potential, i), l.from(l.side.correction, i), l.below(i), &l.partial[s][0])
	}
}

func (l *level) spreadPush(_, s int) {
	for i, end := l.strip(s); i < end; i++ {
		l.subtractDivergence(l.side.correction, l.side.correction, l.side.x, l.side.y, i)
		l.mirror(l.side.correction, i)
	}
}

func (l *level) repairedValue(_, s int) {
	var value float64
	for i, end := l.strip(s); i < end; i++ {
		base, repair := l.row(l.side.potential, i), l.row(l.side.correction, i)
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
