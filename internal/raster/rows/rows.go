// Package rows holds the loops over rows of samples on which video analysis spends
// its time. Each has an AVX2 kernel, which takes the whole vectors and is 5 or more
// times as fast as the Go loop that takes the rest (BenchmarkKernels). The two
// round alike.
package rows

import "github.com/proxproj/proxproj/internal/machine/simd"

//go:generate go run ./asm -out kernels_amd64.s -stubs stubs_amd64.go -pkg rows

// vector holds the kernels, which check no lengths.
var vector struct {
	mix, addMix  func(dst, weights, src []float32, stride int)
	addScaled    func(dst []float32, weight float32, src []float32)
	addProducts  func(dst, a, b []float32)
	zeroBeyond   func(dst, sizes, limits []float32)
	widen        func(dst []float32, src []uint8)
	narrow       func(dst []uint8, src []float32)
	split        func(dst []float32, stride int, src []float32)
	smooth       func(dst, a, b, c []float32, scale float32)
	half         func(dst, top, bottom []uint8)
	add          func(sums []uint16, src []uint8)
	addDistances func(sums []uint16, a, b []uint8)
	interpolate  func(dst, src []uint8, stride int, u, v, du, dv int64)
	follow       func(dst, src, flow []float32, width int, y, right, bottom float32)
	least        func(dst, src []float32)
	order        func(low, high []float32)
	orderBytes   func(low, high []uint8)
}

// Mix sets dst to the weighted sum of rows of src, which begin stride apart. There
// is at least one.
func Mix(dst, weights, src []float32, stride int) {
	n := simd.Whole(len(dst), 32)
	if n > 0 {
		vector.mix(dst[:n], weights, src[:(len(weights)-1)*stride+n], stride)
	}
	clear(dst[n:])
	AddMix(dst[n:], weights, src[n:], stride)
}

// AddMix adds that sum to dst.
func AddMix(dst, weights, src []float32, stride int) {
	n := simd.Whole(len(dst), 32)
	if n > 0 {
		vector.addMix(dst[:n], weights, src[:(len(weights)-1)*stride+n], stride)
	}
	for k := 0; n < len(dst) && k < len(weights); k++ {
		AddScaled(dst[n:], weights[k], src[k*stride+n:])
	}
}

// AddScaled adds weight times src to dst. The installed BLAS would round in ways
// that differ between the machines that share a recording.
func AddScaled(dst []float32, weight float32, src []float32) {
	n := simd.Whole(len(dst), 8)
	if n > 0 {
		vector.addScaled(dst[:n], weight, src[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] += float32(weight * src[i]) // the conversion forbids fusing
	}
}

// AddProducts adds a times b to dst.
func AddProducts(dst, a, b []float32) {
	n := simd.Whole(len(dst), 8)
	if n > 0 {
		vector.addProducts(dst[:n], a[:n], b[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] += float32(a[i] * b[i])
	}
}

// ZeroBeyond clears dst where sizes exceed limits.
func ZeroBeyond(dst, sizes, limits []float32) {
	n := simd.Whole(len(dst), 8)
	if n > 0 {
		vector.zeroBeyond(dst[:n], sizes[:n], limits[:n])
	}
	for i := n; i < len(dst); i++ {
		if sizes[i] > limits[i] {
			dst[i] = 0
		}
	}
}

// Widen sets dst to the values of src.
func Widen(dst []float32, src []uint8) {
	n := simd.Whole(len(dst), 16)
	if n > 0 {
		vector.widen(dst[:n], src[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = float32(src[i])
	}
}

// Narrow sets dst to the nearest bytes to src.
func Narrow(dst []uint8, src []float32) {
	n := simd.Whole(len(dst), 8)
	if n > 0 {
		vector.narrow(dst[:n], src[:n])
	}
	for i := n; i < len(dst); i++ {
		dst[i] = uint8(min(max(int32(src[i]+0.5), 0), 255))
	}
}

// Split sets four rows of dst, which begin stride apart, to the three interleaved
// channels of src and to their sum.
func Split(dst []float32, stride int, src []float32) {
	n := simd.Whole(len(src)/3, 8)
	if n > 0 {
		vector.split(dst[:3*stride+n][:n], stride, src)
	}
	for i := n; i < len(src)/3; i++ {
		a, b, c := src[3*i], src[3*i+1], src[3*i+2]
		dst[i], dst[stride+i], dst[2*stride+i], dst[3*stride+i] = a, b, c, a+b+c
	}
}

// Smooth sets dst to scale (a + 2 b + c).
func Smooth[T float32 | float64](dst, a, b, c []T, scale T) {
	n := 0
	if kernel, ok := any(vector.smooth).(func(dst, a, b, c []T, scale T)); ok { // for float32
		if n = simd.Whole(len(dst), 8); n > 0 {
			kernel(dst[:n], a[:n], b[:n], c[:n], scale)
		}
	}
	for i := n; i < len(dst); i++ {
		dst[i] = (a[i] + 2*b[i] + c[i]) * scale
	}
}

// Half sets dst to the means of blocks of 2x2 pixels of three channels. An odd
// last pixel counts twice.
func Half(dst, top, bottom []uint8) {
	// The kernel makes four pixels at a time, and runs over into the next two.
	n := 3 * simd.Whole(max(len(top)/6-2, 0), 4)
	if n > 0 {
		vector.half(dst[:n+4][:n], top, bottom[:len(top)])
	}
	for ; n < len(dst); n += 3 {
		l, r := 2*n, min(2*n+3, len(top)-3)
		for c := range 3 {
			dst[n+c] = uint8((uint(top[l+c]) + uint(top[r+c]) + uint(bottom[l+c]) + uint(bottom[r+c]) + 2) / 4)
		}
	}
}

// Add adds src to sums.
func Add(sums []uint16, src []uint8) {
	n := simd.Whole(len(sums), 16)
	if n > 0 {
		vector.add(sums[:n], src[:n])
	}
	for i := n; i < len(sums); i++ {
		sums[i] += uint16(src[i])
	}
}

// AddDistances adds |a - b| to sums.
func AddDistances(sums []uint16, a, b []uint8) {
	n := simd.Whole(len(sums), 16)
	if n > 0 {
		vector.addDistances(sums[:n], a[:n], b[:n])
	}
	for i := n; i < len(sums); i++ {
		sums[i] += uint16(max(a[i], b[i]) - min(a[i], b[i]))
	}
}
