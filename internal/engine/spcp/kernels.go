package spcp

import (
	"github.com/x448/float16"

	"github.com/proxproj/proxproj/internal/machine/simd"
)

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg spcp

// lanes is the multiple in which every kernel takes its rows.
const lanes = 16

// kernels are the loops that have versions in assembly, which check no lengths.
// The scalar twin of each says what it computes.
type kernels struct {
	mul     func(c *float32, cRow int, a *float32, aRow, aCol int, b *float32, bRow, depth, cols int)
	start   func(row *stretch, low []float32, t, gain float32, sums *laneSums)
	reflect func(row *stretch, w []float32, mu float32)
	update  func(row *stretch, low []float32, mu, threshold, relaxation float32, sums *laneSums)
	tails   func(row *stretch, low []float32, t float32, sums *laneSums)
}

var (
	kernelSets = [simd.AVX512 + 1]kernels{simd.None: {nil, startScalar, reflectScalar, updateScalar, tailsScalar}}
	chosen     = &kernelSets[simd.Best]
)

// A stretch is a part of one frame, with the state of PP-SPCP for it. The
// paper's Z_L is not stored: it is R + M - Z_S.
//
// The state is kept in half precision, which halves the memory and its traffic.
// Both parts are about the size of the noise wherever nothing moves, so their
// rounding is some thousandth of it.
type stretch struct {
	M       []uint8
	Missing []bool            // where S costs nothing, so that M does not count
	R       []float16.Float16 // Z_L + Z_S - M
	ZS      []float16.Float16
}

// laneSums are running totals, one for each lane. Being float32, they should be
// read and cleared every few thousand samples.
type laneSums [numSums][lanes]float32

// The indices of [Totals]. E is M - L on the known samples.
const (
	SumR2     = iota // R²
	SumUpdate        // (prox(2X - Z) - X)²
	SumInside        // min(|E|, t)², the square of |L + S - M| for S = shrink(E, t)
	SumBeyond        // max(|E| - t, 0), which is |S|₁
	SumCount         // 1 where |E| > t
	numSums
)

// limit is t for a known sample, and 0 for a missing one.
func (row *stretch) limit(i int, t float32) float32 {
	if row.Missing[i] {
		return 0
	}
	return t
}

func clip(v, t float32) float32 { return min(max(v, -t), t) }

// startScalar sets the state to Z = X - gain (C, C) for X = (low, M - low - C),
// where C is E clipped to ±t. At the solution the dual variable has that shape.
// It adds to SumR2.
func startScalar(row *stretch, low []float32, t, gain float32, sums *laneSums) {
	for i, l := range low {
		e := float32(row.M[i]) - l
		c := clip(e, row.limit(i, t))
		r := -(1 + 2*gain) * c
		row.R[i], row.ZS[i] = float16.Fromfloat32(r), float16.Fromfloat32(e-(1+gain)*c)
		sums[SumR2][i%lanes] += r * r
	}
}

// reflectScalar stores 2 X_L - Z_L in w, where X = Z - mu (R, R) is the projection.
func reflectScalar(row *stretch, w []float32, mu float32) {
	for i, m := range row.M {
		w[i] = float32(m) - row.ZS[i].Float32() + (1-2*mu)*row.R[i].Float32()
	}
}

// updateScalar does Z += relaxation (prox(2X - Z) - X), given low, the prox of the
// low-rank half. It adds to SumR2 and SumUpdate.
func updateScalar(row *stretch, low []float32, mu, threshold, relaxation float32, sums *laneSums) {
	for i, l := range low {
		r, zs := row.R[i].Float32(), row.ZS[i].Float32()
		xl, xs := r+float32(row.M[i])-zs-mu*r, zs-mu*r
		v := 2*xs - zs
		dl, ds := l-xl, v-clip(v, row.limit(i, threshold))-xs
		r += relaxation * (dl + ds)
		row.R[i], row.ZS[i] = float16.Fromfloat32(r), float16.Fromfloat32(zs+relaxation*ds)
		sums[SumR2][i%lanes] += r * r
		sums[SumUpdate][i%lanes] += dl*dl + ds*ds
	}
}

// tailsScalar adds to SumInside, SumBeyond and SumCount for L = low.
func tailsScalar(row *stretch, low []float32, t float32, sums *laneSums) {
	for i, l := range low {
		e := float32(row.M[i]) - l
		e = row.limit(i, max(e, -e))
		inside := min(e, t)
		sums[SumInside][i%lanes] += inside * inside
		if e > t {
			sums[SumBeyond][i%lanes] += e - t
			sums[SumCount][i%lanes]++
		}
	}
}
