package spcp

import "github.com/proxproj/proxproj/internal/machine/simd"

func init() {
	kernelSets[simd.AVX2] = kernels{mulAVX2, startAVX2, reflectAVX2, updateAVX2, tailsAVX2}
	kernelSets[simd.AVX512] = kernels{mulAVX512, startAVX512, reflectAVX512, updateAVX512, tailsAVX512}
}
