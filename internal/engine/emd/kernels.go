package emd

import (
	"math"

	"github.com/proxproj/proxproj/internal/engine/dct"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg emd

const lanes = dct.Lanes

// A vector holds partial sums, one for each lane.
type vector = [lanes]float32

// kernels are the float32 loops, each with a version in assembly. The length of
// a kernel's first slice is a multiple of lanes. A slice whose gradient is taken
// starts at the same cell, but reaches on: its entry j+1 is the cell to the
// right, and j+below the cell underneath.
type kernels struct {
	relaxL1, relaxL2 func(x, y, correction, potential []float32, below int, alpha, relaxation float32, sums *[4]vector)
	shortfall        func(dst, surplus, left, y, above []float32)
	eliminate        func(dst, previous, pivots []float32)
	multiplyAdd      func(dst, a, b []float32)
	envelop          func(dst, src []float32, step, count int, scale float32)
	roundings        func(quarters, surplus []float32, colours *vector, sums *[offsets]vector)
	push             func(x, y, base, repair []float32, below int, steepest *vector)
}

var kernelSets = [simd.AVX512 + 1]kernels{simd.None: {relaxL1, relaxL2, shortfall, eliminate, multiplyAdd, envelop, roundings, push}}

// The sums that relaxL1 and relaxL2 add to.
const (
	sumCost       = iota // of the flux before the update
	sumEnergy            // its squares
	sumUpdate            // the squares of the update
	sumCorrection        // the squares of ∇correction
)

// relaxL1 finishes one projection, m = (x, y) - ∇correction, and takes the prox
// step of the next iteration:
//
//	(x, y) ← m + relaxation (shrink(m - alpha ∇potential, alpha) - m)
func relaxL1(x, y, correction, potential []float32, below int, alpha, relaxation float32, sums *[4]vector) {
	for _, axis := range [2]struct {
		flux []float32
		next int
	}{{x, 1}, {y[:len(x)], below}} {
		var cost, energy, change, corrected float32
		for j, w := range axis.flux {
			c := correction[j+axis.next] - correction[j]
			m := w - c
			pull := alpha * (potential[j+axis.next] - potential[j])
			update := -relaxation * (pull + min(max(m-pull, -alpha), alpha))
			axis.flux[j] = m + update
			cost, energy, change, corrected = cost+simd.Abs(m), energy+m*m, change+update*update, corrected+c*c
		}
		sums[sumCost][0] += cost
		sums[sumEnergy][0] += energy
		sums[sumUpdate][0] += change
		sums[sumCorrection][0] += corrected
	}
}

// relaxL2 is relaxL1 with the shrinking of each cell's pair as one.
func relaxL2(x, y, correction, potential []float32, below int, alpha, relaxation float32, sums *[4]vector) {
	var cost, energy, change, corrected float32
	for j := range x {
		cx, cy := correction[j+1]-correction[j], correction[j+below]-correction[j]
		mx, my := x[j]-cx, y[j]-cy
		px, py := alpha*(potential[j+1]-potential[j]), alpha*(potential[j+below]-potential[j])
		vx, vy := mx-px, my-py
		share := alpha / max(simd.Sqrt(vx*vx+vy*vy), alpha)
		ux, uy := -relaxation*(px+share*vx), -relaxation*(py+share*vy)
		x[j], y[j] = mx+ux, my+uy
		cost, energy = cost+simd.Sqrt(mx*mx+my*my), energy+mx*mx+my*my
		change, corrected = change+ux*ux+uy*uy, corrected+cx*cx+cy*cy
	}
	sums[sumCost][0] += cost
	sums[sumEnergy][0] += energy
	sums[sumUpdate][0] += change
	sums[sumCorrection][0] += corrected
}

// shortfall stores the surplus minus the divergence. left starts one cell
// before the row of horizontal flux, and above is the vertical flux a row up.
func shortfall(dst, surplus, left, y, above []float32) {
	for j := range dst {
		dst[j] = surplus[j] - ((left[j+1] - left[j]) + (y[j] - above[j]))
	}
}

// eliminate is a step of the forward half of Thomas's algorithm.
func eliminate(dst, previous, pivots []float32) {
	for j := range dst {
		dst[j] = (dst[j] + previous[j]) * pivots[j]
	}
}

func multiplyAdd(dst, a, b []float32) {
	for j := range dst {
		dst[j] += a[j] * b[j]
	}
}

// quarter is a slope of 1 in the whole numbers that envelop and roundings use.
// They lose nothing, since the offsets of a rounding are 2/offsets apart.
const quarter = offsets / 2

// envelop is the distance transform of count vectors that lie step apart: dst
// becomes the highest sequence below floor(scale src) whose neighbours differ
// by at most quarter.
func envelop(dst, src []float32, step, count int, scale float32) {
	for i := range count {
		for at := i * step; at < i*step+lanes; at++ {
			if dst[at] = floor(scale * src[at]); i > 0 {
				dst[at] = min(dst[at], dst[at-step]+quarter)
			}
		}
	}
	for i := count - 2; i >= 0; i-- {
		for at := i * step; at < i*step+lanes; at++ {
			dst[at] = min(dst[at], dst[at+step]+quarter)
		}
	}
}

func floor(v float32) float32 { return float32(math.Floor(float64(v))) }

// roundings adds up half the bound that each offset of [Problem.round] gives.
// The colours are those of the chessboard, halved.
func roundings(quarters, surplus []float32, colours *vector, sums *[offsets]vector) {
	for j, q := range quarters {
		colour := colours[j%lanes]
		for k := range sums {
			sums[k][j%lanes] += surplus[j] * (floor((q+float32(k))/offsets-colour) + colour)
		}
	}
}

// push is the first half of a step of [Problem.flatten], for the potential
// base + repair, whose sum float32 could not hold. It also keeps the largest
// squared slope.
func push(x, y, base, repair []float32, below int, steepest *vector) {
	for j := range x {
		gx := (base[j+1] - base[j]) + (repair[j+1] - repair[j])
		gy := (base[j+below] - base[j]) + (repair[j+below] - repair[j])
		var excess float32
		if square := gx*gx + gy*gy; square > 1 {
			steepest[0] = max(steepest[0], square)
			excess = flattenRate - flattenRate/simd.Sqrt(square)
		}
		x[j], y[j] = flattenMomentum*x[j]-excess*gx, flattenMomentum*y[j]-excess*gy
	}
}
