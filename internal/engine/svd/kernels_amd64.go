package svd

import "github.com/proxproj/proxproj/internal/machine/simd"

func init() {
	kernelSets[simd.AVX2] = kernels{tileAVX2, rotateAVX2, dotAVX2, axpyAVX2}
	kernelSets[simd.AVX512] = kernelSets[simd.AVX2]
}
