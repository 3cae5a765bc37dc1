// Package simd says which vector instructions the processor has, and holds the
// helpers that the vector kernels and their scalar twins share.
package simd

import (
	"math"

	"golang.org/x/sys/cpu"
)

// A Level is a set of instructions that kernels are written in. A processor that
// runs one also runs those below it.
type Level int

// The levels, from the slowest.
const (
	None   Level = iota // only the Go loops
	AVX2                // with FMA, and F16C for half precision
	AVX512              // with the DQ and VL extensions
)

// Best is the highest level that this processor runs. GODEBUG=cpu.avx512f=off
// and cpu.avx2=off lower it.
var Best = probe()

func probe() Level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasF16C:
		return None
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512VL:
		return AVX2
	}
	return AVX512
}

func (l Level) String() string { return [...]string{"none", "AVX2", "AVX-512"}[l] }

// Pad rounds n up to a multiple of unit.
func Pad(n, unit int) int { return (n + unit - 1) / unit * unit }

// Abs returns |v|, without a branch or a trip through float64.
func Abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// Sqrt returns the square root of v. It compiles to one instruction.
func Sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }

// Whole returns how many of n values an AVX2 kernel takes, if it takes them so many
// at a time. Its scalar twin does the rest, and all of them on other processors.
func Whole(n, lanes int) int {
	if Best < AVX2 {
		return 0
	}
	return n - n%lanes
}
