package mincut

import "github.com/proxproj/proxproj/internal/machine/simd"

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg mincut

const lanes = 16

// vector holds the AVX2 twins of the loops below. They check no lengths.
var vector struct {
	pass      func(from, to, forth, back []int16)
	markRoots func(dst []uint8, excess []int16)
	markOpen  func(dst []uint8, from, to, forth []int16)
}

// pass sends the excess of some pixels to others, as far as the capacities forth
// allow.
func pass(from, to, forth, back []int16) {
	n := simd.Whole(len(from), lanes)
	if n > 0 {
		vector.pass(from[:n], to[:n], forth[:n], back[:n])
	}
	for i := n; i < len(from); i++ {
		flow := min(max(from[i], 0), forth[i])
		from[i], to[i], forth[i], back[i] = from[i]-flow, to[i]+flow, forth[i]-flow, back[i]+flow
	}
}

// markRoots sets dst to root where there is excess, and to none elsewhere.
func markRoots(dst []uint8, excess []int16) {
	n := simd.Whole(len(dst), lanes)
	if n > 0 {
		vector.markRoots(dst[:n], excess[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = uint8(min(max(excess[i], none), root))
	}
}

// markOpen sets dst to 1 where a pixel with excess can send some to one without.
func markOpen(dst []uint8, from, to, forth []int16) {
	n := simd.Whole(len(dst), lanes)
	if n > 0 {
		vector.markOpen(dst[:n], from[:n], to[:n], forth[:n])
	}
	for i := n; i < len(dst); i++ {
		if from[i] > 0 && forth[i] > 0 && to[i] <= 0 {
			dst[i] = 1
		}
	}
}
