package patch

import (
	"github.com/proxproj/proxproj/internal/inpaint/lanes"
	"github.com/proxproj/proxproj/internal/machine/simd"
)

// An arena hands out the large buffers of one round, and the same memory again
// in the next: fresh pages cost as much as an iteration.
type arena struct {
	blocks      [][]float32
	block, used int
}

// arenaBlock is the least that is allocated at once. The runtime puts a block of
// this size on a page boundary, so buffers start on cache lines.
const arenaBlock = 1 << 20

func (a *arena) reset() { a.block, a.used = 0, 0 }

// take returns n stale values, followed by the slack that a lanes.Window needs.
func (a *arena) take(n int) []float32 {
	n = simd.Pad(n, lanes.Width) + lanes.Width
	for a.block < len(a.blocks) && a.used+n > len(a.blocks[a.block]) {
		a.block, a.used = a.block+1, 0
	}
	if a.block == len(a.blocks) {
		a.blocks = append(a.blocks, make([]float32, max(n, arenaBlock)))
	}
	a.used += n
	return a.blocks[a.block][a.used-n : a.used : a.used]
}
