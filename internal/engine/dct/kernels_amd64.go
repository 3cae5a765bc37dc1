package dct

import "github.com/proxproj/proxproj/internal/machine/simd"

func init() {
	kernelSets[simd.AVX2] = kernels[float32]{
		byRadix(split2AVX2, split3AVX2, split4AVX2), byRadix(merge2AVX2, merge3AVX2, merge4AVX2),
		byAddress(mixAVX2), gatherAVX2, scatterAVX2,
	}
	kernelSets[simd.AVX512] = kernels[float32]{
		byRadix(split2AVX512, split3AVX512, split4AVX512), byRadix(merge2AVX512, merge3AVX512, merge4AVX512),
		byAddress(mixAVX512), gatherAVX512, scatterAVX512,
	}
}

func byRadix(from2 ...func(v []Vector[float32], twiddles []float32, span int)) func(pass[float32], []Vector[float32]) {
	return func(p pass[float32], v []Vector[float32]) { from2[p.radix-2](v, p.twiddles, p.span) }
}

func byAddress(mix func(v []Vector[float32], steps *int32, count int)) func([]Vector[float32], []untangling[float32]) {
	return func(v []Vector[float32], steps []untangling[float32]) { mix(v, &steps[0].a, len(steps)) }
}
