package kernel

import "golang.org/x/sys/cpu"

func vectorForms() []forms {
	var list []forms
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		list = append(list, forms{"AVX-512", mulAVX512, startAVX512, reflectAVX512, updateAVX512, tailsAVX512})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA { // every such processor also has F16C
		list = append(list, forms{"AVX2", mulAVX2, startAVX2, reflectAVX2, updateAVX2, tailsAVX2})
	}
	return list
}
