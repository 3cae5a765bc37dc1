package emd

import "github.com/proxproj/proxproj/internal/machine/simd"

func init() {
	kernelSets[simd.AVX2] = kernels{
		relaxL1AVX2, relaxL2AVX2, shortfallAVX2, eliminateAVX2, multiplyAddAVX2, envelopAVX2, roundingsAVX2, pushAVX2,
	}
	kernelSets[simd.AVX512] = kernels{
		relaxL1AVX512, relaxL2AVX512, shortfallAVX512, eliminateAVX512, multiplyAddAVX512, envelopAVX512, roundingsAVX512, pushAVX512,
	}
}
