package pp

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// GroupL2 is the sum of the Euclidean norms of consecutive groups of entries.
// It makes whole groups zero, as [L1] does single entries.
type GroupL2 struct {
	// Size is the length of each group. It must divide the length of x.
	Size int
}

// Value implements [Function].
func (f GroupL2) Value(x []float64) float64 {
	var sum float64
	for i := 0; i < len(x); i += f.Size {
		sum += floats.Norm(x[i:i+f.Size], 2)
	}
	return sum
}

// Prox implements [Function]. It shortens each group by alpha.
func (f GroupL2) Prox(dst, x []float64, alpha float64) {
	for i := 0; i < len(x); i += f.Size {
		group, factor := x[i:i+f.Size], 0.0
		if norm := floats.Norm(group, 2); norm > alpha {
			factor = 1 - alpha/norm
		}
		floats.ScaleTo(dst[i:i+f.Size], factor, group)
	}
}

func (f GroupL2) check(dim int) error {
	if f.Size <= 0 || dim%f.Size != 0 {
		return fmt.Errorf("pp: GroupL2 cannot cut %d entries into groups of %d", dim, f.Size)
	}
	return nil
}
