package lanes

import "github.com/proxproj/proxproj/internal/machine/simd"

func init() {
	kernelSets[simd.AVX2] = &kernels{
		combineAVX2, dotAVX2, stencilAVX2,
		cutAVX2, pasteAVX2, distancesAVX2, compareAVX2, reflectAVX2, gramAVX2, mulAddAVX2,
		laneProductAVX2, laneMulVecAVX2, laneOuterAVX2, laneSweepAVX2,
	}
	kernelSets[simd.AVX512] = &kernels{
		combineAVX512, dotAVX512, stencilAVX512,
		cutAVX512, pasteAVX512, distancesAVX512, compareAVX512, reflectAVX512, gramAVX512, mulAddAVX512,
		laneProductAVX512, laneMulVecAVX512, laneOuterAVX512, laneSweepAVX512,
	}
	fast = kernelSets[simd.Best]
}
