// Package kernel holds the vector loops of the fast SPCP iteration.
//
// Each has a plain Go form, which defines it and serves any processor, and
// AVX2 and AVX-512 forms that are chosen at run time.
package kernel

//go:generate go run ./asm -out kernel_amd64.s -stubs stubs_amd64.go -pkg kernel

// Lanes is the multiple in which every kernel takes its rows.
const Lanes = 16

// forms is one implementation of all the kernels.
type forms struct {
	name    string
	mul     func(c *float32, cRow int, a *float32, aRow, aCol int, b *float32, bRow, depth, cols int)
	start   func(row *Row, low []float32, t, gain float32, sums *Sums)
	reflect func(row *Row, w []float32, mu float32)
	update  func(row *Row, low []float32, mu, threshold, relaxation float32, sums *Sums)
	tails   func(row *Row, low []float32, t float32, sums *Sums)
}

// available lists the forms that this processor runs, the quickest first.
var (
	available = append(vectorForms(), forms{"none", nil, startPlain, reflectPlain, updatePlain, tailsPlain})
	chosen    = available[0]
)

// Instructions names the vector instructions in use: "AVX-512", "AVX2" or "none".
func Instructions() string { return chosen.name }
