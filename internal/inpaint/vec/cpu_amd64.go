package vec

import "golang.org/x/sys/cpu"

// supported lists the sets that the processor can run, the best last.
func supported() (sets []*kernels) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, &kernels{
			combineAVX2, dotAVX2, stencilAVX2,
			cutAVX2, pasteAVX2, distancesAVX2, reflectAVX2, gramAVX2, mulAddAVX2,
			laneProductAVX2, laneMulVecAVX2, laneOuterAVX2, laneSweepAVX2,
		})
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		sets = append(sets, &kernels{
			combineAVX512, dotAVX512, stencilAVX512,
			cutAVX512, pasteAVX512, distancesAVX512, reflectAVX512, gramAVX512, mulAddAVX512,
			laneProductAVX512, laneMulVecAVX512, laneOuterAVX512, laneSweepAVX512,
		})
	}
	return sets
}
