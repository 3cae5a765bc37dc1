package emd

import "golang.org/x/sys/cpu"

// available returns the kernels that this processor can run, fastest first.
func available() []kernels {
	var sets []kernels
	if cpu.X86.HasAVX512F {
		sets = append(sets, kernels{
			relaxL1AVX512, relaxL2AVX512, shortfallAVX512, eliminateAVX512,
			multiplyAddAVX512, envelopAVX512, roundingsAVX512, pushAVX512,
		})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, kernels{
			relaxL1AVX2, relaxL2AVX2, shortfallAVX2, eliminateAVX2,
			multiplyAddAVX2, envelopAVX2, roundingsAVX2, pushAVX2,
		})
	}
	return append(sets, portable)
}
