// Command asm generates the AVX2 and AVX-512 kernels of package spcp. Their scalar
// twins there say what each one computes.
package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/proxproj/proxproj/internal/machine/avovec"
)

// isa is an instruction set to write the kernels in.
type isa struct{ avovec.ISA }

func main() {
	build.Package("github.com/proxproj/proxproj/internal/engine/spcp")
	for _, set := range avovec.All {
		s := isa{set}
		s.mul()
		s.start()
		s.reflect()
		s.update()
		s.tails()
	}
	build.Generate()
}

func (s isa) lanes() uint64 { return uint64(s.Bytes / 4) }
