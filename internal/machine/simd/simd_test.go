package simd

import (
	"testing"

	"golang.org/x/sys/cpu"
)

func TestALevelNeedsEveryExtensionThatItsKernelsUse(t *testing.T) {
	x, saved := &cpu.X86, cpu.X86
	defer func() { cpu.X86 = saved }()
	extensions := map[string]struct {
		has     *bool
		without Level
	}{
		"AVX2": {&x.HasAVX2, None}, "FMA": {&x.HasFMA, None}, "F16C": {&x.HasF16C, None},
		"AVX512F": {&x.HasAVX512F, AVX2}, "AVX512DQ": {&x.HasAVX512DQ, AVX2}, "AVX512VL": {&x.HasAVX512VL, AVX2},
		"a flag that no kernel uses": {&x.HasAES, AVX512},
	}
	for lacking, c := range extensions {
		for name, e := range extensions {
			*e.has = name != lacking
		}
		if got := probe(); got != c.without {
			t.Errorf("without %s the level is %v, want %v", lacking, got, c.without)
		}
	}
}
